"""From a snapshot to pixels, for the window and for video alike."""
