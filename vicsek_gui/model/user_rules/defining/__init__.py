"""`@rule`, and how a user's code is hashed, loaded, pickled and blamed. It knows no bird."""
