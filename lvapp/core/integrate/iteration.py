"""Follows the orbits of a map, with the same results and outcomes as the solver gives a flow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.events import Condition
from lvapp.core.integrate.interventions import Intervention, after, stops_of
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments, Solution
from lvapp.lazy import lazy
from lvapp.models.maps import LARGEST, Map
from lvapp.models.system import Array, Mask

PER_STEP = 0.1
"""What one step counts as, in evaluations of a flow's rates."""
FIRST_STRETCH = 128
"""The steps before the first look at an orbit. Each later stretch doubles its length."""
MOST_STATES = 1_500_000
"""Steps times orbits times variables, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Iterates(Solution):
    """An orbit of a map. Its `changes` are the states themselves, and nothing lies between them."""

    @classmethod
    def of(cls, states: Array, begin: float = 0) -> "Iterates":
        """Return the orbit with these states, as columns, from a step on."""
        times = begin + np.arange(states.shape[1], dtype=float)
        return cls(states[:, 0], times, states, np.zeros(len(states), bool))

    @property
    def points(self) -> Array:
        return self.changes

    @lazy
    def last(self) -> Array:
        return self.changes[:, -1]

    def at(self, times: Array) -> Array:
        """Return the states of the last steps at or before some times."""
        return self.changes[:, np.maximum(self.times.searchsorted(times, "right") - 1, 0)]

    def between(self, start: float, end: float) -> "Iterates":
        kept = (start <= self.times) & (self.times <= end)
        return replace(Iterates.of(self.changes[:, kept], self.times[kept][0]), held=self.held)

    def extremes(self) -> tuple[Array, Array]:
        return self.changes.min(axis=1), self.changes.max(axis=1)

    def turning_times(self) -> Array:
        return self.times

    def mean(self) -> Array:
        """Return the mean over the steps. A last state that repeats the first is not counted."""
        closed = len(self.times) > 1 and (self.last == self.origin).all()
        return self.changes[:, : -1 if closed else None].mean(axis=1)


def iterate(
    flow: Flow,
    starts: Array,
    duration: float,
    interventions: Sequence[Intervention],
    until: Condition | None,
) -> list[Segments]:
    """Return the segments of each row of `starts`, as `solve` does. They share the budget."""
    paths, most = [], MOST_STATES // starts.size * _cost(flow)
    for row, start in enumerate(starts):
        share = Budget(min(flow.budget.left / (len(starts) - row), most), flow.budget)
        own = until and _for_one(row, until)
        paths.append(_path(replace(flow, budget=share), start, duration, interventions, own))
    return paths


def _for_one(row: int, until: Condition) -> Callable[[Array], Mask]:
    return lambda states: until(states.T, [row] * states.shape[1])


def _cost(flow: Flow) -> float:
    return PER_STEP * weight(10 * flow.system.cost, 1, arrays=False)


def _path(
    flow: Flow,
    state: Array,
    duration: float,
    interventions: Sequence[Intervention],
    until: Callable[[Array], Mask] | None,
) -> Segments:
    """Follow one start. A new segment begins at each intervention."""
    segments, now = list[Solution](), 0.0
    for stop in stops_of(interventions, duration):
        segment = _segment(flow, state, now, stop, until)
        state, now = (
            after(interventions, stop, segment.last[:, None], flow.system.floored)[:, 0],
            stop,
        )
        if stop == duration or segment.end_time < stop or segment.outcome.cut_short:
            return (*segments, segment)
        culled = np.flatnonzero((segment.last > 0) & (state == 0) & flow.system.floored).tolist()
        lost = (*segment.extinctions, *((species, stop) for species in culled))
        segments.append(replace(segment, extinctions=lost))
    return tuple(segments)


def _segment(
    flow: Flow, state: Array, begin: float, stop: float, until: Callable[[Array], Mask] | None
) -> Solution:
    """Follow an orbit from one step to a later one, or until something ends it."""
    system, cost, raw = flow.system, _cost(flow), state[:, None]
    assert isinstance(system, Map)
    lowest, outcome, lasts_until = 0 if system.floored else -np.inf, Outcome.RUNNING, None
    while (left := int(stop - begin) + 1 - raw.shape[1]) > 0:
        count = min(left, max(raw.shape[1], FIRST_STRETCH), int(flow.budget.left / cost))
        if count < 1 or flow.budget.spent:
            outcome = Outcome.BUDGET
            break
        new = system.orbit(np.maximum(raw[:, -1], lowest).tolist(), count)
        flow.budget.spend(cost * count)
        raw = np.hstack([raw, new])
        if ended := _ending(system, raw):
            raw, outcome = raw[:, : ended[0]], ended[1]
            break
        if until and (met := until(np.maximum(new, lowest))).any():
            raw = raw[:, : raw.shape[1] - count + int(met.argmax()) + 1]
            break
        if flow.resumed and _has_stopped(np.maximum(raw[:, -2:], lowest), flow.scale):
            lasts_until = float(int(stop - begin) + begin)
            break
    below = raw < lowest
    species, steps = np.nonzero(below[:, 1:] & (raw[:, :-1] > 0))
    firsts = dict(zip(species.tolist()[::-1], (begin + 1 + steps).tolist()[::-1], strict=True))
    return replace(
        Iterates.of(np.maximum(raw, lowest), begin),
        outcome=outcome,
        lasts_until=lasts_until,
        held=tuple(np.flatnonzero(below[:, -1] & (raw[:, -2:] <= 0).all(axis=1)).tolist()),
        extinctions=tuple(sorted(firsts.items(), key=lambda one: one[1])),
    )


def _ending(system: Map, raw: Array) -> tuple[int, Outcome] | None:
    """Return how many of some states are true, and what ends the orbit there, if anything does."""
    # A population that is too small for a float is lost, and that is wrong if it would recover.
    present = raw > 0 if system.floored else raw != 0
    for species, step in np.argwhere((raw[:, 1:] == 0) & present[:, :-1]).tolist()[:8]:
        factor = abs(system.ahead.growth(raw[:, step]))[species]
        nearby = abs(system.ahead.growth(raw[:, step] * (1 - 1e-6)))[species]
        later = abs(system.ahead.growth(raw[:, step + 1 :]))[species]
        if system.ahead.factored[species] and (factor or not nearby) and later.max() > 1:
            return step + 1, Outcome.UNDERFLOW
        if not system.ahead.factored[species] and _is_rounded_away(system, raw, species, step):
            return step + 1, Outcome.UNDERFLOW
    if abs(raw[:, -1]).sum() < LARGEST:
        return None
    overflowed = not np.isnan(raw[:, -1]).any() or abs(raw[:, -2]).max() > 1e30
    return raw.shape[1] - 1, Outcome.ESCAPED if overflowed else Outcome.UNDEFINED


def _is_rounded_away(system: Map, raw: Array, species: int, step: int) -> bool:
    """Return whether rounding lost a rare species that would recover, as 1 − exp(−aP) can."""
    if abs(raw[species, step]) > 1e-9 * abs(raw[species, : step + 1]).max():
        return False
    factors = abs(system.ahead.jacobians(raw[:, step:])[:, species, species])
    return bool(factors[0] and np.nanmax(factors) > 1 and not raw[species, step + 1 :].any())


def _has_stopped(last_two: Array, scale: Array) -> bool:
    """Return whether each variable is unchanged, or is negligible and still shrinking."""
    before, now = last_two.T
    return bool(
        ((now == before) | ((abs(now) < abs(before)) & (abs(before) < 1e-20 * scale))).all()
    )
