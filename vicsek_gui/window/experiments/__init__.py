"""The Experiments view: sweeps beside the live flock."""
