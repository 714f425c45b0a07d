"""Reads users' files. Every sheet, row and column is used, or a note says that it was not.

`reader.read_data` takes a file through these stages, and stops at the first `choices.Question`:

    bytes ─files→ cells ─tables→ columns ─series→ series ─roles→ species ─counts→ Dataset

`series` finds the time with `times`, and the columns that split the rows with `labels`.
"""
