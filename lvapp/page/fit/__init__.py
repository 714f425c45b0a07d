"""The Fit view. The page holds the file, the data and the search, and brings them to each call.

source → `reading.read_source` → data → `running.advance`, again and again → `results.show_fit`
"""
