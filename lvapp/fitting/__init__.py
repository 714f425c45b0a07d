"""Fitting a model to data: the task, its stages, its results, and simulated data to try it on."""
