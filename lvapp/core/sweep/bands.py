"""The least and the greatest size on each stable limit cycle, over a range of a parameter."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lvapp.core.courtesy import pause
from lvapp.core.cycles import LimitCycle, find_cycles
from lvapp.core.flow import Flow
from lvapp.core.portrait import Portrait
from lvapp.core.solver import Budget
from lvapp.core.sweep.diagram import Diagram
from lvapp.core.sweep.events import EventKind
from lvapp.core.sweep.tracing import WIDTH
from lvapp.models.system import Array, LotkaVolterra

SAMPLES = 20
"""Over the whole range. Each stretch between events has at least half as many."""
BISECTIONS = 3
TOLERANCE = 1e-8
SECONDS = 1.6


@dataclass(frozen=True, eq=False)
class Band:
    values: Array
    least: Array
    greatest: Array
    """One row per species."""
    periods: Array


@dataclass(frozen=True)
class Bands:
    bands: tuple[Band, ...]
    complete: bool


_Row = tuple[float, Array, Array, float]


def may_have_cycles(diagram: Diagram) -> bool:
    """A planar Lotka–Volterra system has no limit cycle."""
    system = diagram.varied.system_at(diagram.span.value(0.382 * WIDTH))
    planar = system.dimension == 2 and not isinstance(system, LotkaVolterra)
    return planar and not system.conservative


def bands_of(diagram: Diagram) -> Bands:
    if not may_have_cycles(diagram):
        return Bands((), True)
    span, budget = diagram.span, Budget(SECONDS)
    marks = sorted({0.0, WIDTH, *(span.place(event.value) for event in diagram.events)})
    found: dict[float, list[LimitCycle]] = {}

    def look(place: float) -> bool:
        pause()
        if budget.seconds > 0:
            found[place] = _cycles(diagram, span.value(place), budget)
        return bool(found.get(place))

    for first, last in pairwise(marks):
        # A cycle of the catalogue is the only attractor.
        if diagram.window or not diagram.stable_at(span.value((first + last) / 2)):
            count = max(round(SAMPLES * (last - first) / WIDTH), SAMPLES // 2)
            # Closer at an event, from which a cycle grows as a square root.
            shares = (1 - np.cos(np.linspace(0, np.pi, count + 2))) / 2
            for share in shares[int(first > 0) : count + 2 - (last < WIDTH)].tolist():
                look(first + (last - first) * share)
    for hopf in [span.place(e.value) for e in diagram.events if e.kind is EventKind.HOPF]:
        for _ in range(BISECTIONS):  # a cycle may shrink only at the very last
            near = sorted((q for q in found if found[q]), key=lambda q: abs(q - hopf))[:2]
            if len(near) < 2 or _shrinks(*(np.array(found[q][0].extremes) for q in near)):
                break
            if not look(hopf + (near[0] - hopf) / 4):
                break
    for left, right in pairwise(sorted(found)):
        if bool(found[left]) != bool(found[right]) and not any(left < q < right for q in marks):
            inside, outside = (left, right) if found[left] else (right, left)
            for _ in range(BISECTIONS):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if look(middle) else (inside, middle)
    runs = _linked([(span.value(q), found[q]) for q in sorted(found)], diagram)
    return Bands(tuple(_band(diagram, run) for run in runs), budget.seconds > 0)


def _cycles(diagram: Diagram, value: float, budget: Budget) -> list[LimitCycle]:
    system = diagram.varied.system_at(value)
    portrait = Portrait.of(system, diagram.varied.values_at(value), diagram.window)
    budget.seconds -= 0.008
    cycles = find_cycles(portrait, Flow(system, portrait.scale, budget, TOLERANCE, None, False), ())
    return [cycle for cycle in cycles if cycle.stable]


def _shrinks(near: Array, further: Array) -> bool:
    """Whether one cycle is much smaller than another, given the extremes of each."""
    return bool((near[1] - near[0] < 0.65 * (further[1] - further[0])).all())


def _linked(found: list[tuple[float, list[LimitCycle]]], diagram: Diagram) -> list[list[_Row]]:
    """Each cycle continues the run that was most like it at the value before."""
    runs: list[list[_Row]] = []
    for (before, _), (value, cycles) in pairwise([(-np.inf, []), *found]):
        between = sum(before < event.value < value for event in diagram.events)
        going = [run for run in runs if run[-1][0] == before and between < 2]
        for cycle in cycles:
            row = (value, *cycle.extremes, cycle.period)
            gaps = [abs(np.subtract(run[-1][1:3], row[1:3])).sum() for run in going]
            if going:
                going.pop(int(np.argmin(gaps))).append(row)
            else:
                runs.append([row])
    return runs


def _band(diagram: Diagram, rows: list[_Row]) -> Band:
    """Drawn in to a point at each Hopf bifurcation that it shrinks towards."""
    for event in diagram.events:
        if event.kind is not EventKind.HOPF or len(rows) < 2:
            continue
        if rows[0][0] < event.value < rows[-1][0]:
            continue
        near, further = rows[:2] if event.value < rows[0][0] else rows[:-3:-1]
        adjacent = abs(near[0] - event.value) < abs(further[0] - near[0])
        shrinks = _shrinks(np.array(near[1:3]), np.array(further[1:3]))
        if adjacent and shrinks and ((near[1] < event.point) & (event.point < near[2])).all():
            point = np.array(event.point)
            rows = sorted(
                [*rows, (event.value, point, point, event.period or 0)], key=lambda r: r[0]
            )
    values, least, greatest, periods = map(np.array, zip(*rows, strict=True))
    return Band(values, least.T, greatest.T, periods)
