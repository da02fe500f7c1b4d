"""Parameters, seed and timeline as files, and their exact replay."""
