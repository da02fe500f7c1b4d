"""Checking one value as a person wrote it, and saying what is wrong with it."""
