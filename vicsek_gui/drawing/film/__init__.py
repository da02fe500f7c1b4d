"""The frames of a video: the flocks from edge to edge, with text and a small chart over them."""
