"""Rewrites the equations of links from earlier releases, so that they keep their meaning.

Those releases took four spellings in a link literally. The reader now asks about the first two,
and takes the other two for something likelier.

    In the link       Meant                     Rewritten as
    e^2x              exp(2) times x            e^(2) x
    x(2)              x times 2                 x*(2)
    x' = a (2)        a times 2                 x' = a ((2))
    Na' = -kNa        one variable, Na          dNa/dt = -kNa

The app no longer writes any of them into a link, so a new link passes through unchanged.
"""

from functools import lru_cache

from lvapp.equations import normalised, read
from lvapp.equations.grammar import MAX_SIZE
from lvapp.equations.source import Doubt
from lvapp.equations.xpp import is_xpp


@lru_cache(64)
def migrated(equations: str, given: frozenset[str]) -> str:
    """Return equations that the reader reads as the release that wrote them did.

    `given` holds the names of the link's parameters. Bad text may raise InputError.
    """
    if is_xpp(equations) or normalised(equations, given).discrete:  # no earlier release read these
        return equations
    for _ in range(MAX_SIZE):  # each pass settles one place, and no text has more
        if not (literal := _with_one_place_settled(equations, given)):
            break
        equations = literal
    return equations


def _with_one_place_settled(equations: str, given: frozenset[str]) -> str | None:
    """Return the text with its first such spelling rewritten, or None if it has none."""
    if literals := normalised(equations, given).literals:
        return literals[0]
    try:
        read(equations, given)
    except Doubt as doubt:
        return doubt.literal
    return None
