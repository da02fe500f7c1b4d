"""One HTML file that flies a flock or a lesson in a browser."""
