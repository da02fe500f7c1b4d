"""Lessons, presenting, and seeing the rule of one bird."""
