"""The Dash page: its layout, its callbacks, and a module or a folder for each view."""
