"""The chart against time, which also rewinds the run."""
