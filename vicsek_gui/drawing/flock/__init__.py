"""The birds and their trails."""
