"""What the process sees to before a window opens."""
