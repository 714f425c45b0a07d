"""Draws results as plotly figures, which are built as plain dicts."""
