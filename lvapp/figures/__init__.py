"""Results as plotly figures, in plain dicts."""
