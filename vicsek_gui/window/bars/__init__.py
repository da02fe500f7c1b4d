"""The toolbar above the flock, and the status line below it."""
