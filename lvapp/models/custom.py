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
    ),
    "x' = y; y' = μ(1 − x²)y − x": Preset(
        "Van der Pol",
        "Small swings are fed and large ones damped, so all settle on one limit cycle.",
        (1,),
        ((0.5, 0), (-3, 3)),
        30,
        (-4, 4, -4, 4),
    ),
    "θ' = ω; ω' = −sin(θ) − cω": Preset(
        "Pendulum",
        "Friction brings it to rest, after going over the top if it starts fast enough.",
        (0.5,),
        ((-2.5, 0), (0, 3.3)),
        50,
        (-4.5, 10.5, -3.5, 3.5),
    ),
    "S' = −βSI; I' = βSI − γI": Preset(
        "Epidemic",
        "Infections rise while S exceeds γ/β, and end before everyone has been ill.",
        (1.5, 0.5),
        ((0.99, 0.01), (0.7, 0.01)),
        40,
        (0, 1.1, 0, 0.5),
    ),
    "dy/dx = x − y": Preset(
        "Slope field",
        "Every solution follows the slopes to the line y = x − 1. Click to start another.",
        (),
        ((3,), (1,), (-3,)),
        5,
    ),
    "S' = μ − βSI − μS; I' = βSI − (γ + μ)I; β = b(1 + c cos(2πt))": Preset(
        "Seasonal SIR",
        "Transmission rises and falls every year, yet the epidemics come every other year.",
        (0.02, 476, 0.1, 28),
        ((0.0574, 0.00023),),
        12,
        (0.048, 0.07, 0, 0.0026),
    ),
    "S' = −βSI; E' = βSI − σE; I' = σE − γI; R' = γI; incidence = βSI": Preset(
        "SEIR",
        "The exposed are not yet infectious, which delays the epidemic but does not shrink it.",
        (0.6, 0.25, 0.2),
        ((0.999, 0, 0.001, 0),),
        120,
    ),
    "N1' = N1(g1 − m); N2' = N2(g2 − m); "
    "R1' = a(S1 − R1) − c11 g1 N1 − c12 g2 N2; R2' = a(S2 − R2) − c21 g1 N1 − c22 g2 N2; "
    "g1 = r min(R1/(k11 + R1), R2/(k21 + R2)); g2 = r min(R1/(k12 + R1), R2/(k22 + R2))": Preset(
        "Two resources",
        "Tilman's consumers coexist, as each takes more of the resource that limits it.",
        (1, 12, 6, 0.25, 6, 12, 0.25, 10, 0.2, 0.1, 10, 0.1, 0.2),
        ((1, 3, 10, 10),),
        100,
    ),
}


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
