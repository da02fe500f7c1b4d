"""Lanes, vectors, elementary functions, random numbers, compiling and threads. No physics."""
