"""A model from a user's own equations."""

import ast
import re
from collections.abc import Iterable
from functools import cache, lru_cache

from lvapp.equations import Reading, read
from lvapp.equations.algebra import substituted
from lvapp.equations.expression import names_in
from lvapp.errors import InputError
from lvapp.models.model import Domain, Family, Model, Parameter, Preset

CUSTOM = "custom"
MAX_PARAMETERS = 12
RESERVED = (
    *("model", "format", "equations", "start", "duration", "window", "ceiling", "floor"),
    *("view", "show", "scale", "selected", "projector"),
)
"""Keys of links. This list can never grow: a stored link may have a parameter of any other name."""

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
}


@lru_cache(64)
def custom_model(
    equations: str, given: frozenset[str] = frozenset(), stored: bool = False
) -> Model:
    """Every name that is not a variable becomes a parameter, with the default 1.

    It keeps the text as typed, without any values and starts. If a link would then be read in
    another way, it keeps the rates as they were read.
    """
    reading = read(equations, given, stored)
    rates = reading.rates
    owners: dict[str, int] = {}
    for i, rate in enumerate(rates.values()):
        owners |= {name: i for name in names_in(rate) if name not in (*rates, *owners)}
    if taken := [name for name in owners if name in RESERVED]:
        raise InputError(f"In the equations, give {taken[0]} another name: links use that one.")
    if len(owners) > MAX_PARAMETERS:
        raise InputError(
            f"The equations have {len(owners)} parameters: the limit is {MAX_PARAMETERS}."
        )
    lines = reading.lines
    wanted = [equations] * (lines_of(equations) == list(lines)) + ["; ".join(lines)]
    written = "; ".join(
        f"{name}' = {_written(rate)}" for name, rate in rates.items() if f"{name}'" not in rates
    )
    return Model(
        id=CUSTOM,
        family=Family.CUSTOM,
        variant="",
        equations=next((text for text in wanted if _gives(text, reading, owners)), written),
        meanings=("",) * len(rates),
        parameters=tuple(Parameter(name, "", i, (0, 3), Domain.ANY) for name, i in owners.items()),
        presets=(Preset("", "", (1.0,) * len(owners), ((0.5, 0.4, 0.3)[: len(rates)],), 20),),
        notes=reading.notes,
    )


def lines_of(equations: str) -> list[str]:
    return [line.strip() for line in re.split(r"[;\r\n]", equations) if line.strip()]


def _gives(text: str, reading: Reading, parameters: Iterable[str]) -> bool:
    try:
        again = read(text, frozenset(parameters), stored=True)
    except InputError:
        return False
    first, second = ([(n, ast.dump(r)) for n, r in one.rates.items()] for one in (reading, again))
    return first == second and not again.values and not again.starts


def _written(rate: ast.expr) -> str:
    plain = ast.unparse(substituted(rate, {"e": ast.Name("(e)")}))
    return re.sub(r"\.0\b", "", plain.replace(" ** ", "^").replace(" * ", "*"))


@cache
def example_model() -> Model:
    return custom_model(next(iter(EXAMPLES)))
