"""The two ways to run `step.py` on a state: compiled, or interpreted in NumPy."""
