"""Rules that users write in NumPy: how they are defined, and how they run within a step."""
