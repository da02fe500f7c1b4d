"""What is laid over a scene: keys, charts and one bird's rule."""
