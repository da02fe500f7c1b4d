"""Users' rules within a step: what they are given, and what becomes of their answers."""
