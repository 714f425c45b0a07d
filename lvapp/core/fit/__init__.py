"""Fits a model of one or two species to counts, by least squares on its solved trajectories."""
