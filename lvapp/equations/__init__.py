"""Reads typed or pasted equations into expression trees. No text is ever run.

`scripts`, `printed` and `derivatives` rewrite the text into one notation, as `recurrences` and
`differences` do for a map. `statements` cuts it into equations, values and named parts, such as
T = 1 − x − y. `words` and `tokens` turn letters into names and functions, `grammar` makes the
trees, and `assembly` solves for each rate. An XPPAUT file is first translated by `xpp`.
"""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lvapp.equations.algebra import constant, substituted
from lvapp.equations.assembly import Assembly
from lvapp.equations.derivatives import with_primes
from lvapp.equations.differences import with_steps
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.names import label
from lvapp.equations.printed import from_print
from lvapp.equations.recurrences import as_recurrences
from lvapp.equations.scripts import from_mathematica, from_programs, without_comments
from lvapp.equations.source import Doubt, Source, Span
from lvapp.equations.statements import statements_of, without_equation_numbers
from lvapp.equations.xpp import is_xpp, translated
from lvapp.errors import InputError

MAX_LENGTH = 4000
MAX_WORD = 250
MAX_PARTS = 24
"""The most named parts that are tried as quantities to plot."""


@dataclass(frozen=True)
class Reading:
    """The system that a text describes, with what the user should know of how it was read."""

    rates: Mapping[str, ast.expr]
    """The right side of each variable's equation, in the order of the equations."""
    values: Mapping[str, float]
    """The values that lines such as r = 0.5 give to parameters."""
    starts: tuple[tuple[float, ...], ...]
    start_times: tuple[float, ...]
    """The time of each start."""
    time: str
    """What the text calls the independent variable. In the trees it is always `TIME`."""
    parts: Mapping[str, ast.expr]
    """The named parts that vary, such as N = S + I + R, whether or not a rate uses them."""
    lines: tuple[str, ...]
    """The equations and their named parts, as they were typed."""
    notes: tuple[str, ...]
    """Sentences for the user, wherever the text could have meant something else."""
    guessed: bool
    """Whether the reader chose a likely meaning over the literal one. See `Source.guess`."""
    duration: float | None = None
    """The time at which the run ends, which only an XPPAUT file states."""
    discrete: bool = False
    """Whether it is a map. Each of the `rates` is then a variable's change in one step."""


def normalised(text: str, given: frozenset[str]) -> Source:
    """Return the text in the reader's one notation, with primes for its derivatives."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"The equations are too long: the limit is {MAX_LENGTH} characters.")
    source = from_print(from_mathematica(without_comments(Source.of(text))))
    if word := source.has(rf"(?<!\w)\w{{{MAX_WORD + 1},}}"):
        source.refuse(word.span(), f"this word is too long. The limit is {MAX_WORD} characters")

    def has_rates() -> bool:
        try:
            return "'" in with_primes(from_programs(source.quiet()), given).text
        except Doubt:
            return True

    if found := as_recurrences(source, has_rates):
        return without_equation_numbers(from_programs(with_steps(*found, given)))
    return without_equation_numbers(with_primes(from_programs(source), given))


@lru_cache(128)
def read(text: str, given: frozenset[str] = frozenset()) -> Reading:
    """Return the system that a text describes, or raise InputError.

    The `given` names are parameters, even if they look like something else, as x2 does.
    """
    return _read_xpp(text, given) if is_xpp(text) else _read_typed(text, given)


def _read_xpp(text: str, given: frozenset[str]) -> Reading:
    """Read the translation of an XPPAUT file, and point any error at the file's own line."""
    file = translated(text, given)
    try:
        reading = _read_typed(file.text, frozenset())
    except Doubt as doubt:
        file.source_at(doubt.place[0] if doubt.place else 0).refuse(doubt.trouble)
    return replace(reading, notes=(*file.notes, *reading.notes), duration=file.duration)


def _read_typed(text: str, given: frozenset[str]) -> Reading:
    statements = statements_of(normalised(text, given))
    assembly, source = Assembly(statements, given), statements.source
    rates = assembly.rates()
    values, starts = assembly.values(), assembly.starts()
    timed = TIME in assembly.used - {*rates} or source.time != TIME
    times = assembly.start_times(len(starts), timed)
    parts, needed = _parts(assembly, rates)
    kept = [statements.named[name] for name in needed | (assembly.known.parts & assembly.used)]
    places = {_typed_place(source, line.whole) for line in (*statements.equations.values(), *kept)}
    if sliders := list(dict.fromkeys(source.sliders)):
        listed = " and ".join(filter(None, (", ".join(sliders[:-1]), sliders[-1])))
        verb = "are parameters" if sliders[1:] else "is a parameter"
        source.note(f"{listed} {verb} here, with a slider.")
    if unused := [name for name in assembly.unused() if name not in needed]:
        source.note(f"No rate uses {', '.join(map(label, unused))}.")
    return Reading(
        rates,
        values,
        tuple(starts),
        tuple(times),
        source.time,
        parts,
        lines=tuple(" ".join(text[slice(*place)].split()) for place in sorted(places)),
        notes=tuple(source.notes),
        guessed=bool(source.literals),
        discrete=source.discrete,
    )


def _typed_place(source: Source, line: Span) -> Span:
    """Return where a line was typed, with any last index such as [t], which is now a space."""
    place, longer = source.place(line), source.place((line[0], line[1] + 1))
    spaced = source.discrete and source.text[line[1] :].startswith(" ")
    return longer if spaced and re.match(r"[\w\[({]", source.typed[place[1] :]) else place


def _parts(
    assembly: Assembly, rates: Mapping[str, ast.expr]
) -> tuple[dict[str, ast.expr], set[str]]:
    """Return the named parts that can be plotted, and the names whose lines they need.

    Such a part depends on a variable or the time, and has no parameter that lacks a value. A value
    that no rate uses is written into it. Any other line of a pasted program is passed over.
    """
    statements, parts, needed = assembly.statements, {}, set[str]()
    in_rates = {name for rate in rates.values() for name in names_in(rate)}
    quiet = replace(statements, source=statements.source.quiet())
    for name in [name for name in statements.named if name in assembly.known.parts][:MAX_PARTS]:
        alone = Assembly(quiet, assembly.known.given)
        with suppress(InputError):
            tree = alone.part(name)
            own = {n: constant(value) for n, value in alone.values().items() if n not in in_rates}
            used = {*names_in(tree)} - {*own}
            if used & {*rates, TIME} and used <= {*rates, *in_rates, TIME}:
                parts[name] = substituted(tree, own)
                needed |= {*own} | (alone.known.parts & alone.used)
    return parts, needed


@cache
def parse(declared: str) -> ast.expr:
    """Return the tree of one of the app's own expressions, such as "K1/a12"."""
    return read(f"dit/dt = {declared}").rates["it"]
