"""What a sweep found, as tables: in memory, on disk and in words."""
