"""A user's code as a thing to name, hash, load and blame. It knows no bird."""
