"""Neighbour searches. Each applies a function to every bird, and knows no rule."""
