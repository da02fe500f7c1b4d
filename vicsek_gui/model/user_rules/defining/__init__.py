"""`@rule`, and how a user's code is hashed, loaded and pickled, and its errors reported."""
