"""Puts the results of an analysis into words, tables and mathematical notation."""
