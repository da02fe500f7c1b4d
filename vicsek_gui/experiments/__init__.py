"""Sweeps and their statistics. No Qt."""
