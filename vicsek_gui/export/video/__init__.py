"""MP4, WebM, GIF and numbered frames."""
