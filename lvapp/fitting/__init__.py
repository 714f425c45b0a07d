"""A fit from data to results: its settings, its stages, and simulated data to try it on."""
