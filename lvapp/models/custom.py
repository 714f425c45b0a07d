"""Makes a model from a user's own equations."""

import ast
import re
from collections.abc import Iterable
from functools import lru_cache

from lvapp.equations import Reading, read
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.names import LAG, RESERVED
from lvapp.equations.writing import system_text
from lvapp.errors import InputError
from lvapp.models.model import CUSTOM, SHARED, Domain, Model, Parameter, Preset

MAX_PARAMETERS = 40

_FIRST_START = (0.5, 0.4, 0.3, 0.2, 0.6, 0.7, 0.8, 0.9)

EXAMPLES = {
    "x' = x(3 − x − 2y); y' = y(2 − x − y)": Preset(
        "Rabbits and sheep",
        "Two grazers on one pasture. Whichever gains the upper hand excludes the other.",
        (),
        ((0.3, 0.2), (0.3, 0.7), (3, 1.8), (2.2, 2.2)),
        20,
        (0, 3.5, 0, 2.5),
        claims={
            "basis": "Algebra: each is stable alone, and the nullclines meet at a saddle.",
            "regime": "founder control",
            "equilibria": [{"at": [1, 1], "kind": "saddle"}],
        },
    ),
    "x'' + c x' − x + x³ = 0": Preset(
        "Double well",
        "An equation of second order. Friction brings a ball to rest in one of two hollows.",
        (0.25,),
        ((-1.4, 0), (0, 1.2)),
        40,
        (-2, 2, -1.5, 1.5),
        claims={
            "basis": "Algebra: x³ = x at rest, and c² < 8.",
            "equilibria": [{"at": [x, 0], "kind": "stable spiral"} for x in (-1, 1)],
        },
    ),
    "S' = ωR − βSI; I' = βSI − γI; R = 1 − S − I": Preset(
        "Waning immunity",
        "R has no prime, so it names a part. As immunity wanes, the disease settles in.",
        (0.05, 1.5, 0.5),
        ((0.99, 0.01),),
        80,
        (0, 1.1, 0, 0.4),
        claims={
            "basis": "Algebra: S* = γ/β, and I* = ω(1 − S*)/(ω + γ).",
            "ends": [[1 / 3, 2 / 33]],
        },
    ),
    "x[n+1] = 1 − a x[n]² + y[n]; y[n+1] = b x[n]": Preset(
        "Hénon map",
        "Steps in square brackets make a map. This one folds the plane onto a strange attractor.",
        (1.4, 0.3),
        ((0, 0),),
        500,
        (-1.5, 1.5, -0.5, 0.5),
        claims={
            "basis": "The published Lyapunov exponent of Hénon’s attractor.",
            "tolerance": 0.1,
            "exponent": 0.419,
        },
    ),
}
"""Equations that show how to type, each with its example."""


@lru_cache(64)
def custom_model(equations: str, given: frozenset[str] = frozenset()) -> Model:
    """Return the model of typed equations, in which every other name is a parameter with value 1.

    Its text, which goes into links, is the equations as typed without any values and starts. If
    that text is ambiguous or would be read in another way, the rates are written out instead.
    """
    reading = read(equations, given)
    rates = reading.rates
    owners: dict[str, int] = {}
    for i, rate in enumerate(rates.values()):
        for name in [name for name in names_in(rate) if name not in (*rates, TIME)]:
            owners[name] = SHARED if name in owners and len(rates) > 2 else owners.get(name, i)
    if taken := [name for name in owners if name in RESERVED]:
        raise InputError(f"In the equations, give {taken[0]} another name: links use that one.")
    if len(owners) > MAX_PARAMETERS:
        raise InputError(
            f"The equations have {len(owners)} parameters: the limit is {MAX_PARAMETERS}."
        )
    lines = reading.lines
    wanted = [equations] * (lines_of(equations) == list(lines)) + ["; ".join(lines)]
    written = system_text(rates, reading.time, reading.discrete)
    start = tuple(_FIRST_START[list(rates).index(name.rstrip(LAG))] for name in rates)
    return Model(
        id=CUSTOM,
        title="Your own equations",
        equations=next((text for text in wanted if _means(text, reading, owners)), written),
        meanings=("",) * len(rates),
        parameters=tuple(Parameter(name, "", i, (0, 3), Domain.ANY) for name, i in owners.items()),
        presets=(Preset("", "", (1.0,) * len(owners), (start,), 20),),
        may_be_negative=True,
        time=reading.time,
        notes=reading.notes,
    )


def lines_of(equations: str) -> list[str]:
    """Return the lines of equations, which a semicolon or a line break separates."""
    return [line.strip() for line in re.split(r"[;\r\n]", equations) if line.strip()]


def _means(text: str, reading: Reading, parameters: Iterable[str]) -> bool:
    """Return whether a text gives just these rates, with no guess, in a link and in the editor."""
    wanted = [(name, ast.dump(rate)) for name, rate in reading.rates.items()]
    for layout in (text, "\n".join(lines_of(text))):
        try:
            again = read(layout, frozenset(parameters))
        except InputError:
            return False
        found = [(name, ast.dump(rate)) for name, rate in again.rates.items()]
        stated = not again.values.keys().isdisjoint(parameters) or again.starts
        timed_alike = (again.time, again.discrete) == (reading.time, reading.discrete)
        if found != wanted or again.guessed or stated or not timed_alike:
            return False
    return True


def example_model() -> Model:
    """Return the model that "Your own equations" opens with."""
    return custom_model(next(iter(EXAMPLES)))
