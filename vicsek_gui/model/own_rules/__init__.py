"""Users' own rules within a step: what they are shown, and what becomes of their answers."""
