"""The storyboard: pages kept from the screen, to present, film or print."""
