"""Generates practice problems in round numbers, from a seed.

A link may hold only a problem's number, which must give the same problem in every release. A new
way to generate them therefore needs a new letter before the number. Only `Random.random` is used,
as it is the one method whose sequence Python guarantees.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import TypeVar

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regimes import Regime, regime_of
from lvapp.core.equilibria.stability import Kind
from lvapp.errors import InputError, quote
from lvapp.models.model import Domain, Family, Model, Parameter, Point
from lvapp.models.structure import system_of
from lvapp.models.system import LotkaVolterra
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario
from lvapp.scenario.activities import MAX_SEED, SERIES, ProblemNumber

TRIES = 300
"""The most sets of values to draw in search of a clear case of the wanted regime."""
MARGIN = 0.15
"""The least growth or decline of an invader, as a fraction of its growth rate when alone.

It keeps a problem far enough from the border between regimes to be read off a plot.
"""
STARTS = 40
"""How many candidate starts are drawn. A problem takes the first of the best."""
CLEAR = 0.1
"""The least distance of a start from an equilibrium, as a fraction of an axis."""
MOST_VARIED = 3
"""How many of a preset's values a problem changes, if its model is of no family."""

_Option = TypeVar("_Option")
_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
"""The leading digits that count as round."""
_SHARES: tuple[float, ...] = (0.1, 0.15, 0.3, 0.6, 0.8)
"""The fractions of an axis near which a start may lie."""
_FACTORS = (0.5, 0.6, 0.8, 1, 1.2, 1.5, 2)
"""The factors by which a problem may vary a preset's value."""
_NEARBY = (0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2)
"""The same for a map."""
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
    """Parse a problem number such as "A7" or "7", or raise InputError naming `field`."""
    found = re.fullmatch(rf"({SERIES}?) ?([0-9]{{1,12}})", text.upper())
    if not found or int(found[2]) > MAX_SEED:
        raise InputError(
            f"{field} must be like {SERIES}7 or 7, with a whole number from 0 to {MAX_SEED}, "
            f"not {quote(text)}."
        )
    return ProblemNumber(int(found[2]), found[1])


def problem(scenario: Scenario, number: ProblemNumber) -> Scenario:
    """Return the scenario with the values, the single start and the duration of this problem.

    Harvests, events, noise and kept runs are removed. For two competitors or two mutualists, each
    regime is equally likely.
    """
    scenario = scenario.undisturbed()
    model, random = scenario.model, Random(number.seed)
    if not (model.family or model.typed or model.discrete):
        return _near_a_preset(scenario, random)
    values = _values_of_map(model, random) if model.discrete else _values(model, random)
    window = scenario.window if model.typed else None
    drawn = replace(scenario, values=values, starts=(), selected=None, window=window)
    if not window:
        drawn = replace(drawn, floor=None, ceiling=None)
    analysis = Analysis(drawn)
    start = _moving_start(analysis, random) if number.series else _start(analysis, random, _SHARES)
    return replace(drawn, starts=(start,), duration=_duration(model.default.duration, analysis))


def _near_a_preset(scenario: Scenario, random: Random) -> Scenario:
    """Return one start of a preset, with a few of its values changed, and no border case.

    Only the entry knows which states make sense, such as shares that add up to 1. So the start is
    one of its own, and each value stays on its slider.
    """
    model = scenario.model
    preset = _pick(random, model.presets)
    framed = replace(scenario, selected=None, floor=None, ceiling=None, duration=preset.duration)
    for _ in range(TRIES // 10):
        varied = sorted(range(len(preset.values)), key=lambda _: random.random())[:MOST_VARIED]
        values = tuple(
            _on_slider(parameter, usual, random) if i in varied else usual
            for i, (parameter, usual) in enumerate(
                zip(model.parameters, preset.values, strict=True)
            )
        )
        drawn = replace(framed, values=values, starts=(_pick(random, preset.starts),), window=None)
        if _is_clear(analysis := Analysis(drawn)):
            break
    return replace(drawn, duration=_duration(preset.duration, analysis))


def _on_slider(parameter: Parameter, usual: float, random: Random) -> float:
    """Return a random round value near `usual` that the slider reaches, or else `usual`."""
    low, high = parameter.slider
    values = [_round(usual * factor) for factor in _FACTORS]
    return _pick(random, [value for value in values if low <= value <= high] or [usual])


def _is_clear(analysis: Analysis) -> bool:
    """Return whether the start moves, and no equilibrium is at a bifurcation."""
    if analysis.system.timed:
        return True
    return all(
        e.kind is not Kind.NON_HYPERBOLIC and not np.allclose(e.point, analysis.scenario.starts[0])
        for e in (analysis.at_totals or analysis.equilibria).known
    )


def _start(analysis: Analysis, random: Random, shares: Sequence[float]) -> Point:
    """Return a random start in round numbers, near one of these fractions of each axis."""
    ends = analysis.window[: 2 * analysis.system.dimension]
    return tuple(
        _round(low + (high - low) * _pick(random, shares))
        for low, high in zip(ends[::2], ends[1::2], strict=True)
    )


def _moving_start(analysis: Analysis, random: Random) -> Point:
    """Return a start that is clear of every equilibrium, if any candidate is.

    With a single species, the start is chosen to fall about as often as it rises.
    """
    system, shares = analysis.system, _SHARES
    if system.dimension == 1:  # automatic axes will widen for a start beyond them
        shares += (0.9,) if analysis.scenario.window else (1, 1.2, 1.5)
    spans = np.ptp(np.reshape(analysis.window, (-1, 2)), axis=1)[: system.dimension]
    resting = np.reshape([e.point for e in analysis.visible.equilibria], (-1, system.dimension))
    way = _pick(random, (1, -1))

    def merits(start: Point) -> tuple[bool, bool]:
        """Return whether a start is clear of equilibria, and whether it moves the wanted way."""
        clear = (abs(resting - start) > CLEAR * spans).any(axis=1).all()
        return bool(clear), system.dimension > 1 or bool(way * system.rates(np.array(start))[0] > 0)

    return max((_start(analysis, random, shares) for _ in range(STARTS)), key=merits)


def _values(model: Model, random: Random) -> Point:
    """Return random round values, based on one of the first four presets that names no species.

    A model with invasion criteria is redrawn until it is a clear case of a randomly chosen regime.
    """
    wanted = _pick(random, range(4))
    presets = [preset for preset in model.presets[:4] if not preset.names]
    for _ in range(TRIES):
        preset = _pick(random, presets)
        pairs = zip(model.parameters, preset.values, strict=True)
        values = tuple(_value(parameter, usual, random) for parameter, usual in pairs)
        if not model.invasion or _is_clear_case(model, values, int(wanted)):
            break
    return values


def _values_of_map(model: Model, random: Random) -> Point:
    """Return values near a preset's, within the sliders' ranges, and clear of any bifurcation.

    A map's outcome changes within a few tenths of a parameter, so they have two digits.
    """
    for _ in range(TRIES // 10):
        preset = _pick(random, model.presets)
        values = tuple(two_digits(usual * _pick(random, _NEARBY)) for usual in preset.values)
        pairs = zip(model.parameters, values, strict=True)
        if not model.typed and any(value > p.slider[1] for p, value in pairs):
            continue
        sizes = [abs(z) for e in Equilibria.of(model, values).central for z in e.eigenvalues[:1]]
        if all(abs(size - 1) > 0.02 for size in sizes):
            return values
    return model.default.values


def _value(parameter: Parameter, usual: float, random: Random) -> float:
    """Return a random round value near `usual`, or within the slider's range for an interaction."""
    low, high = parameter.slider
    if parameter.domain is Domain.ANY and low * high == 0:  # one species' effect on the other
        return _round((low + high) * _pick(random, (0.1, 0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 1)))
    return _round(usual * _pick(random, _FACTORS))


def _is_clear_case(model: Model, values: Point, wanted: int) -> bool:
    """Return whether the values give regime number `wanted`, at least `MARGIN` from its borders.

    Neither species may change an invader's growth by more than three times its rate when alone.
    """
    assert model.family
    system, regimes = system_of(model, values), _REGIMES[model.family]
    if regime_of(system) is not regimes[wanted % len(regimes)]:
        return False
    assert isinstance(system, LotkaVolterra)
    b, a = system.b, system.a
    pressures = np.array([a[0, 1] * b[1] / (a[1, 1] * b[0]), a[1, 0] * b[0] / (a[0, 0] * b[1])])
    margins = [*(1 - pressures), 1 - pressures.prod()]
    return bool(min(map(abs, margins)) >= MARGIN and abs(pressures).max() <= 3)


def _duration(usual: float, analysis: Analysis) -> float:
    """Return a round duration long enough to settle, of about ¼ to 8 times the usual one.

    Runaway growth gets half the usual one, and a system with no stable equilibrium the usual one.
    """
    if analysis.scenario.model.discrete:
        return usual if analysis.stage_matrix else max(usual, 40)
    if analysis.equilibria.regime is Regime.RUNAWAY:
        return _round(usual / 2)
    rates = [-e.eigenvalues[0].real for e in analysis.visible.equilibria if e.stable]
    return _round(min(max(14 / min(rates), usual / 4), 8 * usual)) if rates else usual


def _pick(random: Random, options: Sequence[_Option]) -> _Option:
    return options[int(random.random() * len(options))]


def _round(value: float) -> float:
    """Return the nearest number whose leading digits are in `_ROUND`, with the same sign."""
    if not value:
        return 0.0
    exponent = math.floor(math.log10(abs(value)))
    lead = min(_ROUND, key=lambda n: round(abs(n - abs(value) / 10.0**exponent), 6))
    return math.copysign(float(f"{lead}e{exponent}"), value)
