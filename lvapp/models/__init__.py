"""Declares models, and derives from them the systems that the mathematics works on.

A `Model` has equations and parameters. `structure.system_of` gives it values, to make a `System`.
"""
