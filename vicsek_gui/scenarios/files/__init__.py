"""Reading and writing the files of scenarios and lessons."""
