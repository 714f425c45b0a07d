"""Problems in round numbers, from a seed.

A link may hold only a problem's number, which must give the same problem in every release. A new
way to draw them therefore needs a new letter before the number.
`Random.random` is the one method whose sequence Python guarantees.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from random import Random

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.regimes import Regime, regime_of
from lvapp.errors import InputError, quote
from lvapp.models.model import Domain, Family, Model, Parameter, Point
from lvapp.models.structure import system_of
from lvapp.models.system import LotkaVolterra
from lvapp.scenario import Scenario
from lvapp.scenario.activities import MAX_SEED, SERIES, ProblemNumber

TRIES = 300
MARGIN = 0.15
"""The least growth or decline of an invader, as a share of its growth alone: visible on a plot."""
STARTS = 40
"""How many are drawn, of which a problem takes the first that suits it best."""
CLEAR = 0.1
"""The least distance of a start from an equilibrium, as a share of an axis."""

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_SHARES: tuple[float, ...] = (0.1, 0.15, 0.3, 0.6, 0.8)
_FACTORS = (0.5, 0.6, 0.8, 1, 1.2, 1.5, 2)
_REGIMES = {
    Family.COMPETITION: (
        Regime.COEXISTENCE,
        Regime.SPECIES_1_WINS,
        Regime.SPECIES_2_WINS,
        Regime.FOUNDER_CONTROL,
    ),
    Family.MUTUALISM: (Regime.COEXISTENCE, Regime.RUNAWAY),
}


def read_problem_number(text: str, field: str) -> ProblemNumber:
    found = re.fullmatch(rf"({SERIES}?) ?([0-9]{{1,12}})", text.upper())
    if not found or int(found[2]) > MAX_SEED:
        raise InputError(
            f"{field} must be like {SERIES}7 or 7, with a whole number from 0 to {MAX_SEED}, "
            f"not {quote(text)}."
        )
    return ProblemNumber(int(found[2]), found[1])


def problem(scenario: Scenario, number: ProblemNumber) -> Scenario:
    """New values, one start and a duration. Each regime of a pair is equally likely."""
    scenario = scenario.undisturbed()
    model, random = scenario.model, Random(number.seed)
    values = _values(model, random)
    window = scenario.window if model.typed else None
    drawn = replace(scenario, values=values, starts=(), selected=None, window=window)
    if not window:
        drawn = replace(drawn, floor=None, ceiling=None)
    analysis = Analysis(drawn)
    start = _moving_start(analysis, random) if number.series else _start(analysis, random, _SHARES)
    return replace(drawn, starts=(start,), duration=_duration(model, analysis))


def _start(analysis: Analysis, random: Random, shares: Sequence[float]) -> Point:
    """A round point, near one of these shares of each axis."""
    ends = analysis.window[: 2 * analysis.system.dimension]
    return tuple(
        _round(low + (high - low) * _pick(random, shares))
        for low, high in zip(ends[::2], ends[1::2], strict=True)
    )


def _moving_start(analysis: Analysis, random: Random) -> Point:
    """A start that is clear of every equilibrium. One species is as likely to fall as to rise."""
    system, shares = analysis.system, _SHARES
    if system.dimension == 1:  # a frame that is not fixed will widen for a start beyond it
        shares += (0.9,) if analysis.scenario.window else (1, 1.2, 1.5)
    spans = np.ptp(np.reshape(analysis.window, (-1, 2)), axis=1)[: system.dimension]
    resting = np.reshape([e.point for e in analysis.visible.equilibria], (-1, system.dimension))
    way = _pick(random, (1, -1))

    def merits(start: Point) -> tuple[bool, bool]:
        clear = (abs(resting - start) > CLEAR * spans).any(axis=1).all()
        return bool(clear), system.dimension > 1 or bool(way * system.rates(np.array(start))[0] > 0)

    return max((_start(analysis, random, shares) for _ in range(STARTS)), key=merits)


def _values(model: Model, random: Random) -> Point:
    wanted = _pick(random, range(4))
    presets = [preset for preset in model.presets[:4] if not preset.names]
    for _ in range(TRIES):
        preset = presets[int(random.random() * len(presets))]
        pairs = zip(model.parameters, preset.values, strict=True)
        values = tuple(_value(parameter, usual, random) for parameter, usual in pairs)
        if not model.invasion or _is_clear_case(model, values, int(wanted)):
            break
    return values


def _value(parameter: Parameter, usual: float, random: Random) -> float:
    low, high = parameter.slider
    if parameter.domain is Domain.ANY and low * high == 0:  # an effect of one on the other
        return _round((low + high) * _pick(random, (0.1, 0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 1)))
    return _round(usual * _pick(random, _FACTORS))


def _is_clear_case(model: Model, values: Point, wanted: int) -> bool:
    system, regimes = system_of(model, values), _REGIMES[model.family]
    if regime_of(system) is not regimes[wanted % len(regimes)]:
        return False
    assert isinstance(system, LotkaVolterra)
    b, a = system.b, system.a
    pressures = np.array([a[0, 1] * b[1] / (a[1, 1] * b[0]), a[1, 0] * b[0] / (a[0, 0] * b[1])])
    margins = [*(1 - pressures), 1 - pressures.prod()]
    return bool(min(map(abs, margins)) >= MARGIN and abs(pressures).max() <= 3)


def _duration(model: Model, analysis: Analysis) -> float:
    """Long enough to settle, within reason."""
    usual = model.default.duration
    if analysis.equilibria.regime is Regime.RUNAWAY:
        return _round(usual / 2)
    rates = [-e.eigenvalues[0].real for e in analysis.visible.equilibria if e.stable]
    return _round(min(max(14 / min(rates), usual / 4), 8 * usual)) if rates else usual


def _pick(random: Random, options: Sequence[float]) -> float:
    return options[int(random.random() * len(options))]


def _round(value: float) -> float:
    if not value:
        return 0.0
    exponent = math.floor(math.log10(abs(value)))
    lead = min(_ROUND, key=lambda n: round(abs(n - abs(value) / 10.0**exponent), 6))
    return math.copysign(float(f"{lead}e{exponent}"), value)
