"""Who is near whom. A search runs a function for every bird, and knows no rule."""
