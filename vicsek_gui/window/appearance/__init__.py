"""The theme, presenting, and what the window remembers of its looks."""
