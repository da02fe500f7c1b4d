"""Undo and Redo: one history for the flock and the storyboard."""
