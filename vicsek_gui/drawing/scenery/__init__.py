"""All that is in the world besides the flock."""
