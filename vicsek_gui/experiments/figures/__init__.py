"""Tables arranged for drawing, in the window and in figures for a report."""
