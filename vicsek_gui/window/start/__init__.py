"""Process set-up and checks before a window opens."""
