"""The thread that steps the flocks, and the frames that it hands to the window."""
