"""The subcommands of `vicsek`, one to a module."""
