"""Chooses axes that show the equilibria, the cycles, the starts and their trajectories."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_UP, Context

import numpy as np

from lvapp.core.attractors.cycles import LongRun
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import within
from lvapp.core.equilibria.regimes import Regime
from lvapp.models.maps import Map
from lvapp.models.model import Point
from lvapp.models.system import Array, LotkaVolterra
from lvapp.scenario import Scenario
from lvapp.view.courses import Course

# Further out than these multiples of the equilibria, showing a thing would squash all the rest.
FURTHEST_INTERCEPT = 3.5
FURTHEST_START = 12
FURTHEST_ESCAPE = 3
IN_STEPS = 2, 12
"""A map's orbit leaves in a few steps, so it is followed so much further than `FURTHEST_ESCAPE`.

The second is for an axis with no equilibrium to squash, as in geometric growth.
"""
FURTHEST_REPELLER = 2
"""As a multiple of the extremes of the cycles and the chaos."""
ROOM, EMPTY = 0.7, 2.5
"""The room round each equilibrium, and the length of an empty axis, in an axis's usual size."""
NARROW = 0.6
"""A response whose least value is above this share of its greatest gets an axis without 0."""
DWARFED = 5
"""A species this many times smaller than the largest gets a second axis in the time series."""
SMALLEST, LARGEST = 1e-50, 1e17
_OUTWARDS = Context(prec=2, rounding=ROUND_UP)


@dataclass(frozen=True)
class Frame:
    """The axes of the phase plot and of the time series."""

    window: Point
    """The low and high ends of each phase axis in turn. One species has a second, for its graph."""
    floor: float
    ceiling: float
    """The bottom and the top of the time series."""
    tops: Point = ()
    """The top of each species' time-series axis, if some are small enough to need a second one."""


@dataclass(frozen=True)
class Landmarks:
    """What the axes must show, whatever the starts: equilibria, and the extremes of attractors."""

    resting: list[Point]
    moving: list[Point]
    positive: bool
    """Whether the variables are populations, so that points below 0 were left out."""

    @classmethod
    def of(cls, equilibria: Equilibria, long_run: LongRun, positive: bool) -> "Landmarks":
        """Collect the landmarks from the equilibria, the cycles and the chaos."""
        resting = [e.point for e in (*equilibria.central, *equilibria.remnants)]
        for continuum in equilibria.continua:
            if equilibria.regime and positive:
                resting += continuum.ends
            elif not continuum.ends:  # a loop
                resting += [tuple(f(continuum.outline, 1).tolist()) for f in (np.nanmin, np.nanmax)]
            else:
                resting += _crossings(equilibria, continuum.outline)
        corners = [np.array(found.extremes) for found in long_run.swings]
        moving = [
            tuple(p) for two in corners if not (positive and two.min() < 0) for p in two.tolist()
        ]
        system = equilibria.system
        if moving and system.clocked.dimension > 2:
            # Beyond the plane, a distant repeller explains little and would squash the attractor.
            reach = FURTHEST_REPELLER * abs(np.array(moving)).max(axis=0)
            repellers = [e.point for e in equilibria.central if not e.attracts]
            resting = [p for p in resting if p not in repellers or (np.abs(p) <= reach).all()]
        return cls([p for p in resting if not (positive and min(p) < 0)], moving, positive)

    def without_repellers(self, equilibria: Equilibria) -> "Landmarks":
        """Return these less the equilibria that do not attract, unless nothing would be left."""
        repellers = [e.point for e in equilibria.central if not e.attracts]
        resting = [point for point in self.resting if point not in repellers]
        return Landmarks(resting, self.moving, self.positive) if resting or self.moving else self


def fit(
    equilibria: Equilibria, landmarks: Landmarks, starts: Sequence[Point], courses: Sequence[Course]
) -> Frame:
    """Return the axes that show the landmarks, the starts, and where their trajectories go."""
    system, window, heights, tops = equilibria.system, list[float](), [0.0], list[float]()
    usuals, clock = _usual_sizes(equilibria, starts, courses).tolist(), equilibria.model.clock
    sizes = [
        _largest(landmarks.resting, axis)
        or _largest(() if equilibria.crowded else starts, axis)
        or usual
        for axis, usual in enumerate(usuals)
    ]
    for axis, wanted in enumerate(_contents(equilibria, landmarks, starts, courses, sizes)):
        placed, size, usual = [p[axis] for p in landmarks.resting], sizes[axis], usuals[axis]
        heights += wanted * (axis != clock)  # against time, a clock may leave by the top
        tops.append(np.inf if axis == clock else _rounded(max(wanted, default=0)))
        if isinstance(system, LotkaVolterra) and system.dimension == 2:
            named = [n for (_, j), n in system.intercepts.items() if j == axis]
            wanted += [1.1 * n for n in named if n <= FURTHEST_INTERCEPT * size]
        if not any(wanted):
            wanted.append(EMPTY * usual)
        if not landmarks.positive and not landmarks.moving:
            room = ROOM * min(usual, 2 * size)
            wanted += [n + side for n in placed for side in (-room, room)]
        centred = not min(placed) + max(placed) if placed else bool(landmarks.moving or not courses)
        if centred and not landmarks.positive:
            wanted += [-n for n in wanted]  # what is centred on 0 is shown so
        ends = ends_around(wanted, size, padded=not landmarks.positive)
        if system.timed and landmarks.moving and min(wanted) > NARROW * max(wanted) > 0:
            ends = _close_ends(min(wanted) / 1.1, max(wanted) / 1.1) or ends
        window += ends
    if system.dimension == 1:
        window = _whole_hump(system, *window) if isinstance(system, Map) else window
        window += graph_range(equilibria, window[0], window[1])
    floor, ceiling = (
        ends_around(heights, window[1], False) if any(heights) else heights_of(tuple(window[:2]))
    )
    small = max((top for top in tops if 0 < top * DWARFED <= ceiling), default=0) * (not floor)
    small *= not system.discrete or any(map(any, landmarks.resting))  # stages are compared by eye
    scales = tuple(small if top <= small else ceiling for top in tops) if small else ()
    return Frame(tuple(window), floor, ceiling, scales)


def in_use(scenario: Scenario, window: Point, fitted: Callable[[], Frame]) -> Frame:
    """Return the axes that a scenario sets, calling `fitted` for any that it leaves open."""
    model, ceiling = scenario.model, scenario.ceiling
    if model.signed and scenario.window:
        axes = [i for i in range(len(model.states)) if i != model.clock]
        floor, top = heights_of(tuple(end for i in axes for end in window[2 * i : 2 * i + 2]))
        tops, ceiling = scenario.tops, ceiling or top
    else:
        floor = fitted().floor if model.signed else 0.0
        tops, ceiling = (scenario.tops, ceiling) if ceiling else (fitted().tops, fitted().ceiling)
    floor = floor if scenario.floor is None else scenario.floor
    # The larger scale is the ceiling, which a link may have been edited to change.
    tops = tuple(top if top < max(tops) else ceiling for top in tops) if not floor else ()
    return Frame(window, floor, ceiling, tops)


def _contents(
    equilibria: Equilibria,
    landmarks: Landmarks,
    starts: Sequence[Point],
    courses: Sequence[Course],
    sizes: list[float],
) -> Iterator[list[float]]:
    """Yield the values that each axis should show: landmarks, starts and bounded trajectories.

    If there are no landmarks to squash, other trajectories count too, up to where they run away.
    """
    limits, bare = FURTHEST_ESCAPE * np.array(sizes), not landmarks.resting + landmarks.moving
    if equilibria.system.discrete:
        limits *= np.where([_largest(landmarks.resting, i) for i in range(len(sizes))], *IN_STEPS)
    extents = [np.percentile(course.points, [0, 100], axis=1) for course in courses]
    runs = [course.before_escape(limits) for course in courses if bare]
    for axis, size in enumerate(sizes):
        # Where each species has a capacity, a start far beyond would squash all there is to see.
        furthest = FURTHEST_START * size if equilibria.capacities and landmarks.positive else np.inf
        wanted = [1.3 * point[axis] for point in landmarks.resting]
        wanted += [1.1 * point[axis] for point in landmarks.moving]
        wanted += [1.1 * start[axis] for start in starts if abs(start[axis]) <= furthest]
        wanted += [FURTHEST_ESCAPE * size] * (equilibria.regime is Regime.RUNAWAY)
        wanted += [1.1 * float(end(run[axis])) for run in runs for end in (np.min, np.max)]
        for course, extent in zip(courses, extents, strict=True):
            if abs(course.drawn.start[axis]) <= furthest:
                limit = np.inf if course.bounded else limits[axis]
                wanted += np.clip(1.1 * extent[:, axis], -limit, limit).tolist()
        yield wanted


def _largest(points: Sequence[Point], axis: int) -> float:
    return max((abs(point[axis]) for point in points), default=0)


def _crossings(equilibria: Equilibria, outline: Array) -> list[Point]:
    """Return where an unbounded curve of equilibria is nearest each axis, unless that is an end."""
    points = outline[:, ~np.isnan(outline).any(axis=0)]
    if isinstance(equilibria.system, LotkaVolterra):  # it is straight, and has only its ends
        points = np.hstack([*np.linspace(points[:, :-1], points[:, 1:], 201), points])
    distances = abs(points) / np.maximum(abs(points).max(axis=1, keepdims=True), 1e-300)
    found = [*distances.argmin(axis=1), np.hypot.reduce(distances).argmin()] if points.size else []
    rounded = np.where(distances < 0.02, 0, points)
    return [tuple(rounded[:, i].tolist()) for i in found if distances[:, i].max() < 0.9]


def _usual_sizes(
    equilibria: Equilibria, starts: Sequence[Point], courses: Sequence[Course]
) -> Array:
    """Return a size for each axis, which sets the room round equilibria and fills an empty axis."""
    if equilibria.regime:
        return equilibria.scale
    typical, central = equilibria.sizes.typical, equilibria.central
    if spirals := [e for e in central if len(e.eigenvalues) == 2 and e.eigenvalues[0].imag]:
        # Small orbits have the right proportions.
        shape = np.sqrt(abs(spirals[0].jacobian[[0, 1], [1, 0]]))
        if reach := max(abs(e.point / shape).max() for e in central):
            if equilibria.crowded:  # as for a pendulum, whose separatrices should be in view
                return reach * shape / 2
            typical = np.minimum(typical, reach * shape / 2)
    if not any(map(any, starts)):  # make similar sizes equal, so that angles look true
        return (
            np.full_like(typical, typical.max()) if typical.max() < 5 * typical.min() else typical
        )
    usual = typical * abs(np.array(starts) / typical).max()
    # An axis on which the runs have a size needs no room far beyond that.
    shown = [*(e.point for e in central), *(abs(one.points).max(axis=1) for one in courses)]
    filled = abs(np.array(shown)).max(axis=0) if courses else usual
    return np.where((filled > 0) & (usual > FURTHEST_ESCAPE * filled), filled, usual)


def heights_of(window: Point) -> tuple[float, float]:
    """Return a floor and a ceiling that cover every axis of a window, and 0."""
    floor = min(0.0, *window)
    return floor, max(*window, -floor / 10)


@np.errstate(all="ignore")
def _whole_hump(system: Map, low: float, high: float) -> list[float]:
    """Return the ends of a cobweb, widened to the top of a hump nearby and to its far side."""
    sizes = np.linspace(0, 2 * high, 201)
    heights = np.nan_to_num(system.ahead.rates(sizes[None])[0])
    top = int(heights.argmax())
    if low < 0 or not 0 < top < 200 or not 0 < heights[top] < 3 * high:
        return [low, high]
    if (ended := np.flatnonzero(heights[top:] <= 0)).size:
        side = sizes[top + ended[0] - 1]
    else:
        side = sizes[top + (heights[top:] > heights[top] / 2).sum() - 1]
    return [low, _rounded(max(high, side, 1.05 * heights[top]))]


def graph_range(equilibria: Equilibria, low: float, high: float) -> tuple[float, float]:
    """Return the ends of the vertical axis for a single species.

    A cobweb's axes are equal. A rate's is scaled to the rate between the equilibria.
    """
    if equilibria.system.discrete:
        return low, high
    inner = [e.point[0] for e in equilibria.known if low <= e.point[0] <= high]
    ends = (min(inner), max(inner)) if len(inner) > 1 else (low, high)
    if equilibria.system.floored and equilibria.system.all_factored and inner:
        ends = (low, max(inner) or high)
    rates = abs(equilibria.system.rates(np.linspace(*ends, 200)[None])[0])
    rates = rates[np.isfinite(rates)]
    reach = _rounded(1.5 * float(np.percentile(rates, 97)) or 1) if rates.size else 1.0
    return -reach, reach


def hides(
    frame: Frame, equilibria: Equilibria, landmarks: Landmarks, starts: Sequence[Point]
) -> bool:
    """Return whether the frame leaves out a landmark or a start that `fit` would show."""
    limits = (FURTHEST_START * equilibria.scale).tolist()
    seen = equilibria.crowded and any(within(frame.window, point) for point in landmarks.resting)
    points = landmarks.resting * (not seen) + landmarks.moving
    tops = frame.tops or (frame.ceiling,) * equilibria.system.dimension
    if not all(
        frame.floor <= n <= top for point in points for n, top in zip(point, tops, strict=True)
    ):
        return True
    points += [s for s in starts if all(abs(n) <= m for n, m in zip(s, limits, strict=True))]
    return not all(within(frame.window, point) for point in points)


def ends_around(wanted: list[float], size: float, padded: bool) -> list[float]:
    """Return round axis ends that cover the values and 0. If `padded`, neither end is 0."""
    low, high = min([0.0, *wanted]), max([0.0, *wanted])
    if low == high:
        low, high = -2 * size * padded, 2 * size
    margin = 0.2 * (high - low)
    return [_rounded(min(low, -margin * padded)), _rounded(max(high, margin))]


def _close_ends(low: float, high: float) -> list[float]:
    """Return round axis ends near these positive values, or [] if they are nearly the same."""
    if high - low < 1e-3 * high:
        return []
    digits = 1 - math.floor(math.log10(high - low))
    return [round(end, digits) for end in (low - (high - low) / 4, high + (high - low) / 4)]


def _rounded(value: float) -> float:
    """Round away from 0 to two significant digits, within the limits of an axis."""
    if not value:
        return 0.0
    size = min(max(abs(value), SMALLEST), LARGEST)
    return float(np.sign(value) * float(_OUTWARDS.create_decimal(f"{size:.9g}")))
