"""The picture of the flock, and what the pointer does in it."""
