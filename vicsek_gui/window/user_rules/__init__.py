"""A user's own rules in the window: their file, and their sliders."""
