"""Decides what to show: the axes, the visible equilibria, drag handles, and default values."""
