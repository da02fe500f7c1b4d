"""Starting from given birds: a table, a trajectory, or a flock handed over from Python."""
