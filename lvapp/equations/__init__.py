"""Reads typed or pasted equations into expression trees. No text is ever run.

`scripts`, `printed` and `derivatives` rewrite the text into one notation. `statements` cuts it into
equations, values and named parts, such as T = 1 − x − y. `words` and `tokens` turn letters into
names and functions, `grammar` makes the trees, and `assembly` solves for each rate.
"""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from lvapp.equations.assembly import Assembly
from lvapp.equations.derivatives import with_primes
from lvapp.equations.names import label
from lvapp.equations.printed import from_print
from lvapp.equations.scripts import from_mathematica, from_programs, without_comments
from lvapp.equations.source import Source
from lvapp.equations.statements import statements_of, without_equation_numbers
from lvapp.errors import InputError

MAX_LENGTH = 1500


@dataclass(frozen=True)
class Reading:
    """The system that a text describes, with what the user should know of how it was read."""

    rates: Mapping[str, ast.expr]
    """The right side of each variable's equation, in the order of the equations."""
    values: Mapping[str, float]
    """The values that lines such as r = 0.5 give to parameters."""
    starts: tuple[tuple[float, ...], ...]
    lines: tuple[str, ...]
    """The equations and their named parts, as they were typed."""
    notes: tuple[str, ...]
    """Sentences for the user, wherever the text could have meant something else."""
    guessed: bool
    """Whether the reader chose a likely meaning over the literal one. See `Source.guess`."""


def normalised(text: str, given: frozenset[str]) -> Source:
    """Return the text in the reader's one notation, with primes for its derivatives."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"The equations are too long: the limit is {MAX_LENGTH} characters.")
    source = from_programs(from_print(from_mathematica(without_comments(Source.of(text)))))
    return without_equation_numbers(with_primes(source, given))


@lru_cache(128)
def read(text: str, given: frozenset[str] = frozenset()) -> Reading:
    """Return the system that a text describes, or raise InputError.

    The `given` names are parameters, even if they look like something else, as x2 does.
    """
    statements = statements_of(normalised(text, given))
    assembly, source = Assembly(statements, given), statements.source
    rates = assembly.rates()
    parts = [statements.named[name] for name in assembly.known.parts & assembly.used]
    places = {source.place(line.whole) for line in (*statements.equations.values(), *parts)}
    values, starts = assembly.values(), assembly.starts()
    if unused := assembly.unused():
        source.note(f"No rate uses {', '.join(map(label, unused))}.")
    lines = tuple(" ".join(text[slice(*place)].split()) for place in sorted(places))
    return Reading(rates, values, tuple(starts), lines, tuple(source.notes), bool(source.literals))


@cache
def parse(declared: str) -> ast.expr:
    """Return the tree of one of the app's own expressions, such as "K1/a12"."""
    return read(f"dit/dt = {declared}").rates["it"]
