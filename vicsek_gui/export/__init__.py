"""Video, pictures, trajectories and tables."""
