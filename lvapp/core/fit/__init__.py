"""Least squares on solved trajectories, for one or two species."""
