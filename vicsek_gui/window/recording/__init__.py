"""Record, and the exports of video, pictures and data."""
