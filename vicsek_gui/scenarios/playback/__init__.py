"""Playing a scenario, and rewinding it."""
