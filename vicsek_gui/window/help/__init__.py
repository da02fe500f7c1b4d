"""The Help menu's dialogs, and the one for an unexpected error."""
