"""The process and its host: stopping, priority, progress and system libraries."""
