"""Advances a system in time: the driver, its events, and the solution that it returns."""
