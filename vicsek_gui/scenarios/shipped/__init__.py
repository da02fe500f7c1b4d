"""The presets and lessons that come with the program, with a folder for each heading in the menus."""
