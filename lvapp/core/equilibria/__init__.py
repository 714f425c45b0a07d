"""Finds and classifies the points at rest."""
