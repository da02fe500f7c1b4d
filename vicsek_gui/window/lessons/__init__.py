"""A lesson's pages, and the points that students collect."""
