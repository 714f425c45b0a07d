"""Limit cycles in the plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from lvapp.core.courtesy import pause
from lvapp.core.curve import Curve
from lvapp.core.equilibria import Equilibrium
from lvapp.core.flow import Flow
from lvapp.core.orbit import Orbit
from lvapp.core.portrait import Portrait
from lvapp.core.recurrence import crossing
from lvapp.core.roots import grid
from lvapp.core.stack import Stack
from lvapp.models.system import Array, LotkaVolterra, System

NEUTRAL = 1e-4
"""A loop whose neighbours change by less than this share a turn is one of a family."""
RADII = (0.08, 0.2, 0.4, 0.65, 1.0)
"""Where to try for a cycle, as shares of the way from an equilibrium to the edge of the window."""
ROUGH = 1e-6
"""The tolerance of those trials, which need only tell inwards from outwards."""
FAR, ESCAPE = 30, 3.0
"""An orbit this many scales away has escaped, which counts as this gain."""
MOST_CENTRES = 3
STEPS_A_TURN = 2500


@dataclass(frozen=True, eq=False)
class LimitCycle:
    curve: Curve
    """One turn."""
    stable: bool

    @property
    def period(self) -> float:
        return float(self.curve.times[-1] - self.curve.times[0])

    @cached_property
    def extremes(self) -> tuple[Array, Array]:
        return self.curve.extremes()

    def crosses(self, level: float, left: float, right: float) -> bool:
        """Whether it passes a height between two places."""
        x, y = self.curve.points
        places = x[1:][(y[1:] > level) != (y[:-1] > level)]
        return bool(((left <= places) & (places <= right)).any())

    def distance(self, point: Array) -> float:
        """From a point to the cycle, as a share of the cycle's size."""
        points = self.curve.points
        x, y = (points - point[:, None]) / np.ptp(points, axis=1, keepdims=True)
        corners = x + 1j * y
        sides = np.diff(corners)
        along = np.clip(-(corners[:-1] * sides.conj()).real / (abs(sides) ** 2 + 1e-300), 0, 1)
        return float(abs(corners[:-1] + along * sides).min())


def find_cycles(portrait: Portrait, flow: Flow, orbits: Sequence[Orbit]) -> tuple[LimitCycle, ...]:
    """Those that the orbits have run into, and those found around equilibria."""
    system = portrait.system
    if system.dimension != 2 or system.conservative or isinstance(system, LotkaVolterra):
        return ()  # a planar Lotka–Volterra system has none
    found: list[LimitCycle] = []

    def add(turn: Curve) -> None:
        if all(cycle.distance(turn.end) > 2e-3 for cycle in found):
            growth = _log_multiplier(system, turn)
            if abs(growth) > NEUTRAL:
                found.append(LimitCycle(turn, stable=growth < 0))

    with np.errstate(all="ignore"):
        for orbit in [orbit for orbit in orbits if orbit.period][:12]:
            add(
                orbit.curve.between(
                    orbit.curve.times[-1] - (orbit.period or 0), orbit.curve.times[-1]
                )
            )
        for centre in _centres(portrait)[:MOST_CENTRES] if _may_cycle(portrait) else ():
            # A model of the catalogue has at most one, and only around an unstable equilibrium.
            if system.signed or not (found or centre.stable):
                for turn in _around(portrait, flow, centre, found):
                    add(turn)
    return tuple(found)


def _may_cycle(portrait: Portrait) -> bool:
    """Bendixson's test on a grid: there is no cycle where the divergence keeps one sign."""
    if not portrait.system.signed or not portrait.window:
        return True
    centres = np.array([e.point for e in portrait.equilibria]).reshape(-1, 2).T
    points = np.hstack([grid(portrait.window, 2, 25), centres])
    divergence = portrait.system.jacobians(points).trace(axis1=1, axis2=2)
    return not ((divergence > 0).all() or (divergence < 0).all())


def _centres(portrait: Portrait) -> list[Equilibrium]:
    """A cycle goes round an equilibrium that is no saddle, and cannot cross an invariant axis."""
    return [
        e
        for e in portrait.equilibria
        if e.eigenvalues
        and (e.eigenvalues[0].imag or e.kind.stability == "unstable")
        and not (portrait.system.logged & ~np.array(e.present)).any()
    ]


def _around(
    portrait: Portrait, flow: Flow, centre: Equilibrium, known: Sequence[LimitCycle]
) -> list[Curve]:
    """New fixed points of the return map on the half-line to the right of an equilibrium."""
    system, (x, y), value = portrait.system, centre.point, centre.eigenvalues[0]
    window = portrait.window if system.signed else None
    reach = window[1] - x if window else portrait.scale[0]
    turning = 2 * math.pi / abs(value.imag or value.real)

    @cache
    def turn(
        square: float, tolerance: float, backwards: bool = False
    ) -> tuple[float, Curve | None]:
        """The logarithm of the factor by which one turn widens the orbit, and that turn.

        The radius is given by its square, in which this is linear near a Hopf point.
        """
        if not square:
            gain = value.real * turning * (-1 if backwards else 1)
            return max(-ESCAPE, min(gain, ESCAPE)), None
        radius = math.sqrt(square) * reach
        start = np.array([x + radius, y])
        curve, escaped = _one_turn(
            replace(flow, tolerance=tolerance), start, x, 300 * turning, backwards
        )
        if curve and curve.end[0] > x:
            return math.log((curve.end[0] - x) / radius), curve
        return ESCAPE if escaped else math.nan, None

    def refine(inner: float, outer: float, repels: bool) -> Curve | None:
        """A cycle that repels is sought backwards in time, where it attracts."""
        try:
            square = brentq(
                lambda s: turn(s, flow.tolerance, repels)[0],
                inner,
                outer,
                rtol=300 * flow.tolerance,
                maxiter=22,
            )
        except (RuntimeError, ValueError):  # the map is broken in between
            return None
        gain, curve = turn(square, flow.tolerance, repels)
        if not curve or square < 1e-10 or abs(gain) > 1e-5:
            return None
        return curve.reversed() if repels else curve

    squares = [0.0, *(share**2 for share in (RADII if window else RADII[-1:]))] if reach > 0 else []
    found = []
    for inner, outer in pairwise(squares):
        gains = turn(inner, ROUGH)[0], turn(outer, ROUGH)[0]
        between = [x + math.sqrt(square) * reach for square in (inner, outer)]
        if not gains[0] * gains[1] < 0 or max(map(abs, gains)) < 100 * ROUGH:
            continue
        if not any(cycle.crosses(y, *between) for cycle in known):
            found.append(refine(inner, outer, repels=gains[0] < 0))
    return [curve for curve in found if curve]


def _one_turn(
    flow: Flow, start: Array, middle: float, longest: float, backwards: bool
) -> tuple[Curve | None, bool]:
    """The orbit from a start, round the left of `middle` and back, or else whether it escaped."""
    pause()
    system = flow.system
    stack = Stack(system, np.where(start < 0, -flow.scale, flow.scale)[None])
    first = stack.encode(start[None])[0]
    heading = float(np.sign(system.growth(start)[1])) * (-1 if backwards else 1)
    level = float(first[1])
    far = np.where(system.logged, math.log(FAR), FAR * flow.scale).tolist()
    lower = np.where(system.logged, -np.inf, np.negative(far)).tolist()
    sides: list[bool] = []
    """For each time that it has been level with the start, whether it was on the right."""
    escaped = False

    def ended(_: float, state: Array) -> bool:
        nonlocal escaped
        x, y = state.tolist()
        escaped = not (lower[0] < x < far[0] and lower[1] < y < far[1])
        if (heading * (y - level) < 0) != (len(sides) == 1):
            sides.append(bool(stack.decode(state)[0, 0] > middle))
        return escaped or sides not in ([], [False])

    allowed = min(STEPS_A_TURN, flow.budget.steps(system.cost, 1))
    if allowed < 50:
        return None, False
    steps = stack.march(first, longest, flow.tolerance, allowed, ended, backwards)
    flow.budget.spend(steps.work, system.cost, 1)
    if sides != [False, True]:
        return None, escaped
    curve = Curve(start, steps.times, (steps.states - first).T, system.logged)
    time, _ = crossing(curve, len(curve.times) - 2, np.array([0.0, 1.0]), 0.0)
    return curve.between(0, time) if time > 0 else None, False


def _log_multiplier(system: System, turn: Curve) -> float:
    """The integral of the divergence over a turn: negative if the cycle attracts."""
    times = np.interp(np.linspace(0, 1, 1000), np.linspace(0, 1, len(turn.times)), turn.times)
    divergence = system.jacobians(turn.at(times)).trace(axis1=1, axis2=2)
    return float(np.trapezoid(divergence, times))
