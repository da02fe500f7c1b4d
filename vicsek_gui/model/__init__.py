"""The Vicsek model: parameters, neighbour search, rules and measures. No Qt, no files."""
