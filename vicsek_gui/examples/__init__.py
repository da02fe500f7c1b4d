"""Rules as a user would write them. Each file can be copied, and passed to `--rules`."""
