"""The Fit view. The browser holds the file, the data and the search, and sends them as needed.

`reading.read_source` turns the file into data. `running.advance` is then called again and again,
and takes the fit a few steps further each time. `results.show_fit` shows what it has found.
"""
