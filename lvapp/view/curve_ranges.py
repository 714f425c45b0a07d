"""Chooses the vertical scale of each curve of the time series.

All the variables on a linear scale go by the `Frame`. Chosen curves, and those on a log scale, have
ranges that are fitted here, and that a link then holds so that they stay still in a drag.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments
from lvapp.models.system import Array
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario
from lvapp.scenario.series import Range, SeriesSettings
from lvapp.view.curve_measures import times_along
from lvapp.view.curves import Curve, chosen_texts, curves_of
from lvapp.view.framing import DWARFED, LARGEST, SMALLEST, Frame

Path = tuple[Scenario, Segments]
"""One start's solution, with the scenario whose values it was solved for."""

EVEN_TIMES = 400
MOST_FITTED = 12
"""The scales allow for this many starts at most, beside the one that is drawn boldly."""
UNRESOLVED = 0.1
"""A curve has a pole if its range changes by this share when it is sampled at other times."""
USUAL = 5, 95
"""The percentiles of its values over time to which a curve with a pole is fitted."""
DECAY, DEEPEST = 1e-3, 1e-20
"""A log scale follows a curve that only falls, and a trough, to these fractions of its peak."""
TIGHT, ROOMY = 0.85, 2.2
"""A scale suits while it covers TIGHT of the fitted one, and is under ROOMY times as long."""


def has_own_ranges(scenario: Scenario) -> bool:
    """Return whether the time series has ranges of its own, and does not go by the `Frame`."""
    return scenario.log_scale or bool(chosen_texts(scenario))


def stated_ranges(scenario: Scenario) -> tuple[Range, ...]:
    """Return the ranges that a scenario holds, or () if it has none for these curves and scale."""
    ranges, log = scenario.series.ranges, scenario.log_scale
    if not scenario.ceiling or len(ranges) != len(curves_of(scenario)):
        return ()
    suited = all((low > 0) == log for low, _ in ranges) and len(set(ranges)) <= 2 - log
    return ranges if suited else ()


def frame_ranges(frame: Frame, size: int) -> tuple[Range, ...]:
    """Return the range that a frame gives to each of `size` variables."""
    return tuple((frame.floor, top) for top in frame.tops or (frame.ceiling,) * size)


def left_range(ranges: Sequence[Range]) -> Range:
    """Return the longest range, which is that of the left-hand scale."""
    return max(ranges, key=lambda ends: ends[1] - ends[0])


def holding(scenario: Scenario, ranges: tuple[Range, ...]) -> SeriesSettings:
    """Return the scenario's settings, with these ranges stated if it needs any."""
    return SeriesSettings(chosen_texts(scenario), ranges if has_own_ranges(scenario) else ())


def with_left_range(scenario: Scenario, ranges: Sequence[Range], ends: Range) -> Scenario:
    """Return the scenario with new ends for the left-hand scale, given the `ranges` in use."""
    left = left_range(ranges)
    new = tuple(ends if own == left else own for own in ranges)
    return replace(scenario, series=holding(scenario, new))


@np.errstate(all="ignore")
def fitted_ranges(scenario: Scenario, paths: Sequence[Path], frame: Frame) -> tuple[Range, ...]:
    """Return ranges that show each curve along the paths, and any data.

    With no path, a variable has the range that the `frame` gives it.
    """
    size, log = len(scenario.model.states), scenario.log_scale
    data = np.array(scenario.observed, dtype=float).reshape(-1, 1 + size).T[1:]
    extents = []
    for curve in curves_of(scenario):
        values = [n for path in paths for n in _extent(curve, *path, log)]
        if not curve.expression:
            values += data[curve.style].tolist()
            top = frame_ranges(frame, size)[curve.style][1]
            values += [] if paths else [top * DECAY, top] if log else [frame.floor, top]
        extents.append([n for n in values if (n > 0 if log else math.isfinite(n))])
    if not log:
        return _two_scales([_linear(values) for values in extents])
    values = [n for own in extents for n in own] or [0.1, 10]
    top = max(values) if chosen_texts(scenario) else frame.ceiling
    low, high = (two_digits(_limited(n)) for n in (min(values) / 3, 3 * top))
    return ((min(low, high / 20), high),) * len(extents)


def hides(ranges: Sequence[Range], fitted: Sequence[Range], log: bool) -> bool:
    """Return whether some range leaves out much of the fitted one."""
    (low, high), (least, most) = (_spaced(one, log) for one in (ranges, fitted))
    return bool((np.minimum(high, most) - np.maximum(low, least) < TIGHT * (most - least)).any())


def suits(ranges: Sequence[Range], fitted: Sequence[Range], log: bool) -> bool:
    """Return whether each range covers most of the fitted one, and not far more."""
    (low, high), (least, most) = (_spaced(one, log) for one in (ranges, fitted))
    return not hides(ranges, fitted, log) and bool((high - low < ROOMY * (most - least)).all())


def _spaced(ranges: Sequence[Range], log: bool) -> Array:
    return np.log(ranges).T if log else np.array(ranges).T


def _extent(curve: Curve, run: Scenario, segments: Segments, log: bool) -> list[float]:
    """Return the values of a curve along one path that its scale should reach."""

    def along(times: list[Array]) -> Array:
        pairs = zip(segments, times, strict=True)
        return np.concatenate([curve.at(run, one.at(own), own) for one, own in pairs])

    def shown(values: Array) -> Array:
        return values[np.isfinite(values) & ((values > 0) | (not log))]

    times = [times_along(segment, curve.timed, EVEN_TIMES) for segment in segments]
    if not (values := shown(every := along(times))).size:
        return []
    endless = segments[-1].outcome in (Outcome.BLOW_UP, Outcome.ESCAPED, Outcome.UNDEFINED)
    between = values
    if curve.expression and not endless and not run.model.discrete:
        between = shown(along([(own[1:] + own[:-1]) / 2 for own in times]))
        between = np.concatenate([values[:1], between, values[-1:]])
        moved = max(abs(between.min() - values.min()), abs(between.max() - values.max()))
        endless = moved > UNRESOLVED * np.ptp(values) + 1e-6 * abs(values).max()
    if endless:
        even = shown(along([np.linspace(own[0], own[-1], EVEN_TIMES) for own in times]))
        values = values.clip(*np.percentile(even, USUAL)) if even.size else values
    if not log:
        return [values.min(), values.max()]
    # A species on its way out would squash the rest, but one that comes back is worth following.
    lows = [max(values.min(), DECAY * values.max()), *shown(every[:1])]
    trough, again = _trough(values), _trough(between)
    if max(trough, again) < 2 * min(trough, again) and not (every < 0).any():  # or it reaches 0
        lows.append(max(trough, DEEPEST * values.max()))
    return [min(lows), values.max()]


def _trough(values: Array) -> float:
    """Return the least value that has a much greater one both before and after it, or infinity."""
    before, after = np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]
    return float(values[3 * values < np.minimum(before, after)].min(initial=np.inf))


def _linear(values: list[float]) -> Range:
    """Return round ends that cover the values and 0, with some room."""
    low, high = min([0.0, *values]), max([0.0, *values])
    low *= -low > 1e-6 * high  # the solver's error
    low, high = 1.1 * low, max(1.1 * high, -low / 10)
    return -two_digits(_limited(-low)) if low else 0.0, two_digits(_limited(high)) if high else 0.0


def _limited(size: float) -> float:
    return float(min(max(size, SMALLEST), LARGEST))


def _two_scales(own: list[Range]) -> tuple[Range, ...]:
    """Return one range for all curves, or two if some would be dwarfed on that one.

    They are split so that the curve that fills least of its scale fills as much as it can.
    """

    def union(ranges: list[Range]) -> Range:
        return min(low for low, _ in ranges), max(high for _, high in ranges)

    def filled(ranges: list[Range]) -> float:
        low, high = union(ranges)
        return (ranges[0][1] - ranges[0][0]) / (high - low)

    ranked = sorted({ends for ends in own if ends[1]}, key=lambda ends: (ends[1] - ends[0], ends))
    if not ranked:
        return ((0.0, 1.0),) * len(own)
    if filled(ranked) * DWARFED > 1:
        return (union(ranked),) * len(own)
    cut = max(range(1, len(ranked)), key=lambda i: min(filled(ranked[:i]), filled(ranked[i:])))
    return tuple(union(ranked[:cut] if ends in ranked[:cut] else ranked[cut:]) for ends in own)
