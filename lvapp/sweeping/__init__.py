"""The Sweep view's settings, and its results for a scenario."""
