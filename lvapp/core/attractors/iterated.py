"""The periodic orbits, invariant circles and chaos of a map, found by following its orbits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.attractors.cycles import ON_CYCLE, Chaos, LimitCycle, LongRun, keeps_swinging
from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regions import scattered
from lvapp.core.integrate.iteration import PER_STEP, Iterates
from lvapp.core.integrate.solution import Solution
from lvapp.core.newton import newton
from lvapp.models.maps import LARGEST, Map
from lvapp.models.system import Array

TRANSIENT, WATCHED = 3000, 6000
"""The steps of an orbit that are passed over, and those that are judged. A draft takes a sixth."""
LONGEST_PERIOD = 256
MOST_STARTS, MOST_SOURCES, SCATTERED = 4, 4, 8
CLEARLY = 20
"""An exponent differs from 0 if neighbours part or close by e to this power over the watch."""
NEUTRAL = 1e-9
"""A multiplier this near 1 neither attracts nor repels."""
BLOCK = 6
"""The Jacobians that are multiplied at once, before the vectors are made orthogonal again."""


@dataclass(frozen=True, eq=False)
class PeriodicOrbit(LimitCycle):
    """A cycle of a map. Its curve has each of its states, and then the first again."""

    multiplier: float
    """The most by which one turn multiplies the distance of a neighbour."""

    def distance(self, point: Array) -> float:
        return _distance(self.curve.points, point, self.scale)

    def holds(self, point: Array, within: float = ON_CYCLE) -> bool:
        """Return whether a point is at one of its states, and much nearer that than the others."""
        gaps = np.sort(_gaps(self.curve.points[:, :-1], point, self.scale))
        return bool(gaps[0] < min(within, 0.05 * gaps[1]))


@dataclass(frozen=True, eq=False)
class Dots(Chaos):
    """The states of an orbit that never repeats: a chaotic attractor, or an invariant circle."""

    def holds(self, point: Array) -> bool:
        """Return whether a point is within 2% of the attractor's size from one of the states."""
        return _distance(self.points, point, self.scale) < 0.02


def _gaps(states: Array, point: Array, scale: Array) -> Array:
    sizes = np.ptp(states, axis=1)
    sizes = np.maximum(sizes, 1e-3 * scale * (sizes / scale).max())
    return abs((states.T - point) / sizes).max(axis=1)


def _distance(states: Array, point: Array, scale: Array) -> float:
    return float(_gaps(states, point, scale).min())


@np.errstate(all="ignore")
def exponents_of(system: Map, states: Array) -> tuple[float, float]:
    """Return the two largest Lyapunov exponents along an orbit. A line's second is −infinity."""
    jacobians, size = np.nan_to_num(system.ahead.jacobians(states)), len(states)
    if size == 1:
        return float(np.log(abs(jacobians) + 1e-300).mean()), -math.inf
    sizes = abs(states).max(axis=1)
    sizes[sizes < 1e-30 * sizes.max()] = sizes.max()  # a species that has died out
    jacobians = jacobians * sizes / sizes[:, None]  # so that the units add nothing
    blocks = jacobians[: len(jacobians) // BLOCK * BLOCK].reshape(-1, BLOCK, size, size)
    products = blocks[:, 0]
    for i in range(1, BLOCK):
        products = blocks[:, i] @ products
    # The areas that pairs of vectors span grow by the second compound of a matrix.
    first, second = np.triu_indices(size, 1)
    rows, others = products[:, first], products[:, second]
    areas = rows[:, :, first] * others[:, :, second] - rows[:, :, second] * others[:, :, first]
    length, area = (_growth(one) / (len(blocks) * BLOCK) for one in (products, areas))
    return length, area - length


def _growth(matrices: Array) -> float:
    """Return the logarithm of the size of the product of some matrices, the first on the right."""
    total = 0.0
    while True:
        sizes = abs(matrices).max(axis=(1, 2), keepdims=True) + 1e-300
        total, matrices = total + float(np.log(sizes).sum()), matrices / sizes
        if len(matrices) == 1:
            return total
        even = len(matrices) // 2 * 2
        matrices = np.concatenate([matrices[1:even:2] @ matrices[:even:2], matrices[even:]])


@np.errstate(all="ignore")
def periodic_orbit(system: Map, state: Array, period: int, scale: Array) -> PeriodicOrbit | None:
    """Return the orbit near a state that repeats after so many steps, with its least period.

    It is found by Newton's method. None is returned if that fails. A period of 1 is a fixed point.
    """
    size, lowest = len(state), 0 if system.floored else -np.inf
    absent = system.ahead.factored & (abs(state) < 1e-30 * scale)

    def turn(start: Array) -> tuple[Array, Array]:
        """Return the states of one turn, and its Jacobian."""
        raw = np.hstack([start[:, None], system.orbit(start.tolist(), period)])
        states, product = np.maximum(raw, lowest), np.eye(size)
        slopes = system.ahead.jacobians(states[:, :-1]) * (raw[:, 1:] >= lowest).T[:, :, None]
        for jacobian in slopes if size > 1 else slopes.prod(axis=0, keepdims=True):
            product = jacobian @ product
        return states, product

    def correction(at: Array, _: object) -> tuple[Array, Array]:
        states, product = turn(at[:, 0])
        matrix, gap = (product - np.eye(size)) * scale / scale[:, None], states[:, -1] - at[:, 0]
        if not np.isfinite(matrix.sum() + gap.sum()):
            return 0 * at, scale[:, None]
        step = np.linalg.lstsq(matrix, gap / scale, rcond=1e-14)[0] * ~absent
        return step[:, None], scale[:, None]

    start = newton(correction, np.where(absent, 0, state)[:, None], 40, 1e-15, leaps=1)[0][:, 0]
    states, product = turn(np.maximum(start, lowest))
    gaps = abs(states[:, 1:].T - states[:, 0]) / (abs(states[:, 0]) + 1e-3 * scale)
    if states.shape[1] <= period or not gaps[-1].max() < 1e-9 or not np.isfinite(product).all():
        return None
    multiplier = float(abs(np.linalg.eigvals(product)).max())
    # Where a period doubles the root is triple, and is only known to a third of the digits.
    blur = 1e-4 if abs(multiplier - 1) < 1e-6 else 1e-8
    least = next(n for n in range(1, period + 1) if not period % n and gaps[n - 1].max() < blur)
    multiplier **= least / period
    kind = "stable" if multiplier < 1 - NEUTRAL else "unstable" if multiplier > 1 + NEUTRAL else ""
    curve = Iterates.of(np.hstack([states[:, :least], states[:, :1]]))
    return PeriodicOrbit(curve, kind or "neutral", scale, multiplier)


def repeated_by(system: Map, orbit: Solution, scale: Array) -> PeriodicOrbit | None:
    """Return the cycle on which an orbit has come round exactly, as with x → −x, or None.

    One that repels is left out, as only rounding keeps an orbit on it.
    """
    before = orbit.points[:, -2::-1][:, :LONGEST_PERIOD].T
    same = (abs(before - orbit.last) <= 1e-13 * abs(orbit.last)).all(axis=1)
    found = (
        periodic_orbit(system, orbit.last, 1 + int(same.argmax()), scale) if same.any() else None
    )
    return found if found and found.period > 1 and found.stability != "unstable" else None


class MapSearch:
    """A search for what attracts the orbits of one map, apart from its fixed points."""

    def __init__(self, equilibria: Equilibria, budget: Budget, draft: bool = False) -> None:
        assert isinstance(equilibria.system, Map)
        self.equilibria, self.system, self.scale = equilibria, equilibria.system, equilibria.scale
        self.budget, self.draft = budget, draft
        self.sinks = [np.array(e.point) for e in equilibria.central if e.attracts]
        self.cycles: list[PeriodicOrbit] = []
        self.chaos: list[Dots] = []
        self.circles: list[Dots] = []
        self.closed = self.restless = self.escapes = self.crashes = False

    def run(self, orbits: Sequence[Solution]) -> LongRun:
        """Search from the ends of the user's `orbits`, from unstable points, and from all over."""
        scale, size = self.scale, self.system.dimension
        sources = [e for e in self.equilibria.central if not e.attracts]
        sources.sort(key=lambda e: (not all(e.present), min(e.point) < 0))
        nudge = 1e-3 * scale * 0.83 ** np.arange(size)
        beside = [e.point + side * nudge for e in sources[:MOST_SOURCES] for side in (1, -1)]
        spread = list(1.5 * scattered(size, SCATTERED).T * scale)
        ends = [orbit.last for orbit in orbits[::-1][:MOST_STARTS]]
        self._follow_all(beside[:1] if self.draft else beside)
        crashes = self.crashes  # from far off, a crash is nothing remarkable
        self._follow_all(ends[:1] if self.draft else [*ends, *spread])
        stable = self.sinks + [cycle.curve.last for cycle in self.cycles]
        return LongRun(
            tuple(self.cycles),
            tuple(replace(one, may_settle=any(map(one.holds, stable))) for one in self.chaos),
            circles=tuple(self.circles),
            closed=self.closed,
            restless=self.restless,
            escapes=self.escapes,
            crashes=crashes,
            reach=1.5 * scale,
            sought=not (self.draft and self.restless),
            complete=not self.budget.spent,
        )

    def _follow_all(self, seeds: Sequence[Array]) -> None:
        for seed in seeds:
            if not self.budget.spent and not (self.system.floored and seed.min() < 0):
                self._follow(seed)

    def _states(self, state: Array, count: int) -> Array | None:
        """Return the next states of an orbit, or None if it escapes, crashes or is undefined."""
        self.budget.spend(PER_STEP * count * weight(10 * self.system.cost, 1, arrays=False))
        states = self.system.orbit(state.tolist(), count)
        if not abs(states[:, -1]).sum() < LARGEST:
            self.escapes |= bool(states.min() >= 0)
            return None
        if (
            self.system.floored
            and not states[:, -1].any()
            and (-1e-12 * self.scale > states.T).any()
        ):
            self.crashes = True
            return None
        return np.maximum(states, 0) if self.system.floored else states

    def _has_settled(self, point: Array) -> bool:
        """Return whether a point is at a stable fixed point, or on a cycle that is known."""
        at_rest = any((abs(point - sink) < 1e-6 * self.scale).all() for sink in self.sinks)
        return at_rest or any(one.holds(point) for one in self.cycles)

    def _explains(self, point: Array) -> bool:
        irregular = [*self.chaos, *self.circles]
        return self._has_settled(point) or any(one.holds(point) for one in irregular)

    def _follow(self, seed: Array) -> None:
        """Note what the orbit from a seed leads to."""
        share = 6 if self.draft else 1
        for count in (100, TRANSIENT // share, WATCHED // share):
            states = self._states(seed, count)
            if states is None or self._has_settled(seed := states[:, -1]):
                return
            if self._add_cycle(states) or self._explains(seed):
                return
        assert states is not None
        if any(map(self._explains, states[:, -12:].T)):
            return
        if (states[:, :-1] == states[:, -1:]).all(axis=0).any():  # it is on something that repels
            states = self._shaken(seed)
        if states is None or self._explains(states[:, -1]) or self._is_invadable(states):
            return
        self.budget.spend(weight(self.system.slopes_cost + 100, states.shape[1]))
        if keeps_swinging(states[:1] if len(states) == 1 else self._swinging(states)):
            self._add_irregular(states)

    def _is_invadable(self, states: Array) -> bool:
        """Return whether a species that is absent from an orbit would increase on the whole."""
        if not (absent := ~states.any(axis=1)).any():
            return False
        slopes = self.system.ahead.jacobians(states)[:, absent][:, :, absent]
        return _growth(np.nan_to_num(slopes)) > 0

    def _swinging(self, states: Array) -> Array:
        """Return the variables that swing, over their scales. Others may have died out."""
        scaled = states / self.scale[:, None]
        swings = np.ptp(scaled[:, scaled.shape[1] // 2 :], axis=1)
        return scaled[swings >= min(1e-6, swings.max())]

    def _shaken(self, seed: Array) -> Array | None:
        """Return an orbit that is nudged now and then, or None if it does not last.

        Without that, rounding puts every orbit of the tent map exactly on a point that repels.
        """
        pieces, random = list[Array](), np.random.RandomState(0)
        for _ in range(100):
            nudge = 1e-13 * self.scale * random.uniform(size=len(seed))
            if (piece := self._states(seed - np.where(seed > nudge, nudge, -nudge), 20)) is None:
                return None
            pieces, seed = [*pieces, piece], piece[:, -1]
        return np.hstack(pieces[10:])

    def _add_cycle(self, states: Array) -> bool:
        """Return whether states end near a point or a cycle that does not repel, and add it."""
        before = states[:, -2::-1][:, : min(LONGEST_PERIOD, states.shape[1] // 4)].T
        sizes = np.maximum(np.ptp(before, axis=0), 1e-9 * self.scale)
        misses = (abs(before - states[:, -1]) / sizes).max(axis=1)
        period = 1 + int((misses <= 3 * misses.min() + 1e-9).argmax())
        if misses[period - 1] > (1e-3 if states.shape[1] > 100 else 1e-6):
            return False
        last, earlier = np.split(states[:, -2 * period :].T, 2)
        if (abs(last - earlier) > 0.02 * sizes).any() and period > 1:
            return False  # chaos comes back near one state, but does not repeat a whole turn
        self.budget.spend(40 * period)
        found = periodic_orbit(self.system, states[:, -1], period, self.scale)
        if not found or found.stability == "unstable":
            return False
        if found.period > 1 and not found.stable:
            self.closed = True
        elif found.period > 1 and not any(one.holds(found.curve.last) for one in self.cycles):
            self.cycles.append(found)
        return True

    def _add_irregular(self, states: Array) -> None:
        """Add a bounded orbit that does not repeat, as chaos or as a circle if it is either."""
        (first, second), count = exponents_of(self.system, states), states.shape[1]
        thirds = (exponents_of(self.system, part)[0] for part in np.array_split(states, 3, axis=1))
        swings = [np.ptp(part, axis=1) for part in np.array_split(states, 4, axis=1)]
        widest = int((swings[0] / self.scale).argmax())
        trend = np.diff([swing[widest] for swing in swings]) / swings[0][widest]
        if (trend > 0.005).all() or (trend < -0.005).all():
            return  # it is still growing or dying away
        if first * count > CLEARLY and min(thirds) > first / 3:
            self.chaos.append(Dots(states, first, self.scale))
        elif abs(first) * count < CLEARLY / 2 and -math.inf < second * count < -CLEARLY:
            self.circles.append(Dots(states, 0.0, self.scale))
        else:
            self.restless = True
