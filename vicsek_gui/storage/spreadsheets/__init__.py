"""Tables as CSV or .xlsx. Every table of ours is written here, and every user's table read."""
