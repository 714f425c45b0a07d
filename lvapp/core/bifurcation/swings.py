"""Bands of lasting oscillation beyond the plane, from orbits at evenly spaced values.

Only what attracts is seen this way. A band may be a cycle at some values and chaos at others.
"""

from typing import NamedTuple

import numpy as np

from lvapp.core.attractors.cycles import Outline
from lvapp.core.bifurcation.bands import Band, Bands, CycleEnd, may_have_cycles
from lvapp.core.bifurcation.diagram import Diagram
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.orbits import attracting, long_runs, seeds_of
from lvapp.core.bifurcation.many.sightings import Behaviour, Sighting, distinct
from lvapp.core.bifurcation.many.steady_states import steady_states
from lvapp.core.budget import Budget
from lvapp.models.system import Array

VALUES = 81
EVALUATIONS = 400_000
SAME, NEXT = 0.2, 0.6
"""How far two ranges may differ, as a share of their size: at one value, and at the next."""
TRIALS = 4
"""At about this many values, a band of cycles is tested for whether it attracts."""
GAP, BY_A_HOPF = 3, 8
"""In steps: the longest gap within a band, and between it and its Hopf point."""


class _Swing(NamedTuple):
    step: int
    sighting: Sighting
    points: Array
    period: float

    @property
    def extremes(self) -> Array:
        return np.array([self.points.min(axis=1), self.points.max(axis=1)])


@np.errstate(all="ignore")
def swings_of(diagram: Diagram, family: Family) -> Bands:
    """Return the ranges of the stable cycles and the chaos over a diagram's range."""
    if not may_have_cycles(diagram):
        return Bands((), True)
    steps, budget = np.arange(VALUES), Budget(EVALUATIONS)
    values = diagram.span.at_share(steps / (VALUES - 1))
    owners, guesses = [steps[:0]], [np.zeros((family.size, 0))]
    for branch in diagram.branches:
        owners.append(steps[(branch.values[0] <= values) & (values <= branch.values[-1])])
        guesses.append(branch.at(values[owners[-1]]))
    states = steady_states(family, lambda i: values[None, i], np.hstack(owners), np.hstack(guesses))
    which, seeds = seeds_of(family, steps, states)
    seen = long_runs(family, values[None, which], which, seeds, states[states.stable], budget)
    found: dict[int, list[Sighting]] = {step: [] for step in range(VALUES)}
    for step, one in zip(which.tolist(), seen, strict=True):
        if one and one.attractor.behaviour is Behaviour.OSCILLATION and one.lasting:
            found[step].append(one)
    # Those that repeat come first, so that an orbit still on its way to one is left out.
    swings = [
        _Swing(step, one, one.points, one.period or np.nan)
        for step, own in found.items()
        for one in distinct(family, sorted(own, key=lambda one: not one.period))
        if one.points is not None
    ]
    tracks: list[list[_Swing]] = []
    for swing in swings:
        gaps = [_gap(track[-1], swing, family.scale) for track in tracks]
        nearest = tracks[int(np.argmin(gaps))] if min(gaps, default=np.inf) < 1 else None
        if not nearest:
            tracks.append([swing])
        elif nearest[-1].step < swing.step:
            nearest.append(swing)
    bands = {_band(diagram, values, track, family.scale): track for track in tracks if track[1:]}
    # A cycle born at a Hopf point is known to attract, but another may be one of a family.
    trials = [
        (band, swing)
        for band, track in bands.items()
        if band.repeats and CycleEnd.HOPF not in band.ends
        for swing in track[:: len(track) // TRIALS + 1]
    ]
    tried = values[None, [swing.step for _, swing in trials]]
    holds = attracting(family, tried, [swing.sighting for _, swing in trials], budget)
    failed = {band for band, _ in trials}
    failed -= {band for (band, _), held in zip(trials, holds, strict=True) if held}
    kept = tuple(band for band in bands if band not in failed)
    return Bands(kept, not budget.spent, 1 / (VALUES - 1))


def _gap(old: _Swing, new: _Swing, scale: Array) -> float:
    """Return how unlike two swings are. Below 1 they are taken for the same one."""
    if new.step - old.step > GAP:
        return np.inf
    sizes = np.maximum(np.ptp(old.extremes, axis=0), np.ptp(new.extremes, axis=0))
    sizes = np.maximum(sizes, 0.2 * scale * (sizes / scale).max())
    exact = old.step == new.step and old.period + new.period > 0
    return float((abs(old.extremes - new.extremes) / sizes).max()) / (SAME if exact else NEXT)


def _band(diagram: Diagram, values: Array, track: list[_Swing], scale: Array) -> Band:
    rows = [(values[one.step], *one.extremes, one.period) for one in track]
    ends = []
    for swing, way in ((track[0], -1), (track[-1], 1)):
        if hopf := _hopf(diagram, values, swing, way, scale):
            rows.append((hopf.value, np.array(hopf.point), np.array(hopf.point), hopf.period or 0))
        edge = swing.step in (0, VALUES - 1)
        ends.append(CycleEnd.HOPF if hopf else CycleEnd.RANGE if edge else CycleEnd.LOST)
    at, least, greatest, periods = map(
        np.array, zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    )
    outlines = {float(values[one.step]): Outline(one.points, scale) for one in track}
    return Band(True, at, least.T, greatest.T, periods, (ends[0], ends[1]), outlines)


def _hopf(diagram: Diagram, values: Array, swing: _Swing, way: int, scale: Array) -> Event | None:
    """Return the Hopf point a little way off at which this end of a band is born, if any."""
    reach = sorted(values[[swing.step, np.clip(swing.step + way * BY_A_HOPF, 0, VALUES - 1)]])
    least, greatest = swing.extremes
    room = scale * ((greatest - least) / scale).max()
    for event in diagram.events:
        sheds = event.kind is EventKind.HOPF and event.stable and event.drift < 0
        inside = ((least - room <= event.point) & (event.point <= greatest + room)).all()
        if sheds and event.upwards == (way < 0) and reach[0] <= event.value <= reach[1] and inside:
            return event
    return None
