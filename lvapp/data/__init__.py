"""Users' files → time series. Bytes become rows, rows tables, and columns a `Dataset`."""
