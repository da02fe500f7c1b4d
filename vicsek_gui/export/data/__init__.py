"""Tables, trajectories and curves."""
