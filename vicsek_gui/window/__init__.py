"""The main window, its simulation thread, controls and charts."""
