"""Reading and writing files of any kind, so that nothing is lost."""
