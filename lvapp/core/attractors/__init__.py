"""Finds limit cycles, chaos, and the borders between basins."""
