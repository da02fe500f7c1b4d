"""What every part is built from: small widgets, the style sheet and the icons."""
