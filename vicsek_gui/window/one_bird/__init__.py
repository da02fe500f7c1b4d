"""Following one bird, and seeing its rule."""
