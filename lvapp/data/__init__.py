"""Reads users' files. Every sheet, row and column is used, or a note says that it was not.

`reader.read_data` takes a file through these stages, with a module named on each arrow. It stops
at the first ambiguity, which is raised as a `choices.Question` for the user to answer.

    bytes ─files→ cells ─tables→ columns ─series→ series ─roles→ species ─counts→ Dataset

`series` uses `times` to find the time column, and `labels` to find the columns that group the rows.
"""
