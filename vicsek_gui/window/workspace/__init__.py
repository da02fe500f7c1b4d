"""The middle of the window: where each part stands, and the notice that floats over them."""
