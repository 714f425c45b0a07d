"""Supplies the teaching activities: lessons, generated problems and the marking of predictions."""
