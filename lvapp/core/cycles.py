"""Limit cycles in the plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lvapp.core.curve import Curve
from lvapp.core.equilibria import Equilibrium
from lvapp.core.flow import Flow
from lvapp.core.orbit import Orbit
from lvapp.core.portrait import Portrait
from lvapp.core.return_map import ROUGH, ReturnMap
from lvapp.core.roots import grid
from lvapp.lazy import lazy
from lvapp.models.system import Array, LotkaVolterra, System

NEUTRAL = 1e-4
"""A loop whose neighbours change by less than this share a turn is one of a family."""
RADII = (0.08, 0.2, 0.4, 0.65, 1.0)
"""Where to try for a cycle, as shares of the way from an equilibrium to the edge of the window."""
MOST_CENTRES = 3


@dataclass(frozen=True, eq=False)
class LimitCycle:
    curve: Curve
    """One turn."""
    stable: bool

    @property
    def period(self) -> float:
        return float(self.curve.times[-1] - self.curve.times[0])

    @lazy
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
    (x, y), window = centre.point, portrait.window if portrait.system.signed else None
    reach = window[1] - x if window else portrait.scale[0]
    if reach <= 0:
        return []
    returns, found = ReturnMap(flow, centre, reach), []
    for inner, outer in pairwise([0.0, *(RADII if window else RADII[-1:])]):
        gains = returns.rough_gain(inner), returns.rough_gain(outer)
        if not gains[0] * gains[1] < 0 or max(map(abs, gains)) < 100 * ROUGH:
            continue
        if not any(cycle.crosses(y, x + inner * reach, x + outer * reach) for cycle in known):
            found.append(returns.fixed_turn(inner, outer, repels=gains[0] < 0))
    return [curve for curve in found if curve]


def _log_multiplier(system: System, turn: Curve) -> float:
    """The integral of the divergence over a turn: negative if the cycle attracts."""
    times = np.interp(np.linspace(0, 1, 1000), np.linspace(0, 1, len(turn.times)), turn.times)
    divergence = system.jacobians(turn.at(times)).trace(axis1=1, axis2=2)
    return float(np.trapezoid(divergence, times))
