"""The Help menu's leaflets, and the one for an unexpected error."""
