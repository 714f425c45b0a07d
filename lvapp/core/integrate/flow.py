"""Solves many starts at once. One that blows up, closes, loses a species or meets undefined rates
leaves the stack, and the rest go on."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.integrate.closed_form import nearly_straight, straightened
from lvapp.core.integrate.coordinates import ABSENT, LEAST, Stack
from lvapp.core.integrate.discontinuities import NEAR, held, hopped
from lvapp.core.integrate.driver import Steps
from lvapp.core.integrate.extinction import LANDING, until_extinct
from lvapp.core.integrate.humps import with_humps
from lvapp.core.integrate.orbit import Ending, Orbit
from lvapp.core.integrate.recurrence import period_of
from lvapp.core.integrate.solution import STENCIL, Curve
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import Array, LotkaVolterra, Mask, System

TOLERANCE = 1e-9
"""Per step, relative to each population."""
FIRST_LEG = 300
"""Steps before the first look for closed orbits. Each later leg is half as long again."""
SHORTEST_LEG = 10
"""The solver begins with steps so short that fewer could pass for being stuck."""
MOST_STATES = 1_500_000
"""Steps times orbits times species, which bounds the memory."""
WATCH = 8
"""Steps between looks for an escape or a stall."""
TOO_FAR = 1e100
"""As a multiple of a coordinate's scale."""


@dataclass(frozen=True)
class Flow:
    system: System
    scale: Array
    """A typical size for each coordinate."""
    budget: Budget
    tolerance: float = TOLERANCE
    closure: float | None = None
    """How nearly an orbit must return to count as closed. None if no orbit can."""
    bounded: bool = False
    """True if no orbit can escape."""
    rests: tuple[Point, ...] = ()
    """Equilibria at which the rates have no derivative, so that orbits may reach them."""
    horizon: float = 1e4
    """In a search for attractors, an orbit this many scales away has escaped."""
    wants_periods: bool = True
    """If not, closed orbits are looked for only where that would save many steps."""
    least: Array | float = LEAST
    """For each coordinate, the share of its size below which errors count as absolute."""
    fewest_steps: int = 1
    """Over the whole duration, as far as the budget allows."""

    def horizons(self) -> tuple[list[float], list[float]]:
        """The least and the greatest values of an orbit that has not, as the solver has them."""
        upper = np.where(self.system.logged, np.log(self.horizon), self.horizon * self.scale)
        return np.where(self.system.logged, -np.inf, -upper).tolist(), upper.tolist()

    def solve(
        self, starts: Array, duration: float, until: Callable[[Array], bool] | None = None
    ) -> list[Orbit]:
        """One orbit for each row of `starts`. `until` is asked about the rows still going."""
        with np.errstate(all="ignore"):
            orbits = _Run(self, starts, duration, until).orbits() if len(starts) else []
            if isinstance(self.system, LotkaVolterra) and self.system.dimension > 1:
                for i in nearly_straight(self.system, starts):
                    orbits[i] = straightened(self.system, orbits[i])
        return orbits


class _Run:
    def __init__(
        self, flow: Flow, starts: Array, duration: float, until: Callable[[Array], bool] | None
    ) -> None:
        self.flow, self.starts, self.duration, self.until = flow, starts, duration, until
        system, sizes = flow.system, np.full(starts.shape, flow.scale)
        if not system.all_logged:  # a small start of a species that is not logged needs its digits
            small = np.maximum(np.minimum(abs(starts), sizes), 1e-9 * sizes)
            sizes = np.where(system.logged | (starts == 0), sizes, small)
        self.stack = Stack(system, np.where(starts < 0, -sizes, sizes))
        """Of the orbits still going."""
        self.first = self.stack.encode(starts)
        self.state, self.time = self.first.copy(), 0.0
        self.times = np.zeros(1)
        self.going = np.arange(len(starts))
        self.changes = np.zeros((*starts.shape, 1))  # like `state`, of the orbits still going
        self.resumed = False
        """Whether the next leg goes on smoothly from the last."""
        self.done: dict[int, Orbit] = {}
        spare = flow.budget.steps(system.cost, len(starts)) // 3
        self.longest = duration / max(min(flow.fewest_steps, spare), 1)

    @lazy
    def far(self) -> Array:
        """Where a blow-up is suspected. The further out, the truer its estimated time."""
        sizes = np.maximum(abs(self.starts).max(axis=0), self.flow.scale)
        return max(200, 1e-7 / self.flow.tolerance) * sizes

    def orbits(self) -> list[Orbit]:
        if not self.flow.bounded:
            defined = np.isfinite(self.flow.system.rates(self.starts.T)).all(axis=0)
            self._retire(~defined, Ending.UNDEFINED)
        segment = FIRST_LEG if self.flow.closure else 10 * FIRST_LEG
        while self.going.size:
            room = MOST_STATES // self.starts.size - len(self.times)
            allowed = min(
                segment, room, self.flow.budget.steps(self.flow.system.cost, len(self.going))
            )
            if allowed < SHORTEST_LEG:
                self._finish(Ending.BUDGET)
            elif self._leg(allowed):
                segment += segment // 2
        return [self.done[i] for i in range(len(self.starts))]

    def _leg(self, allowed: int) -> bool:
        """Goes on for some steps, and retires what has ended. True if the steps ran out."""
        stack = self.stack
        stack.undefined = None
        began, alarm = self.time, _Alarm(self, stack)
        watch = alarm if self.until or not self.flow.bounded else None
        left, tolerance = self.duration - began, self.flow.tolerance
        steps = stack.march(
            self.state,
            left,
            tolerance,
            allowed,
            watch,
            least=self.flow.least,
            every=alarm.every,
            longest=self.longest,
        )
        if self.flow.system.uncharted:  # the catalogue's logarithms are no polynomials in time
            steps = with_humps(steps, stack.logged)
        spent = not steps.complete and not steps.failed
        self.flow.budget.charge_solver(steps.work, self.flow.system.cost, len(self.going))
        self.flow.budget.charge(alarm.steps * alarm.price)
        self._record(steps, finished=steps.complete and not alarm.rung)

        stuck = alarm.stalled or steps.failed or (spent and self.time <= began * (1 + 1e-12))
        self.resumed = spent and not stuck and not self.flow.system.discontinuities
        if alarm.landed is not None:
            self.state = alarm.landed
            self.changes[:, :, -1] = self.state - self.first[self.going]
        if (self.flow.system.mortal and self._retire_extinct()) or alarm.landed is not None:
            pass  # whatever else is amiss will show again in the next leg
        elif (alarm.rung or stuck) and (fixed := self.held(stack, self.state)).any():
            self._retire(fixed, Ending.HELD)
        elif stuck and self._hop(stack):
            pass
        elif (stuck or alarm.rung) and not alarm.arrived and not self.flow.bounded:
            self._retire_wild(stack, stuck)
        elif stuck and self.time <= began:
            self._finish(Ending.BUDGET)
        due = self.flow.wants_periods or self.time < self.duration / 3
        if self.flow.closure and due and (spent or self.time >= self.duration):
            periods = [
                period_of(self._curve(row), self.flow.closure) for row in range(len(self.going))
            ]
            self.flow.budget.charge(len(periods) * (2e-4 + 5e-7 * len(self.times)))
            self._retire(np.array(periods, bool), Ending.CLOSED, self.duration, periods)
        if self.time >= self.duration or alarm.arrived:
            self._finish(Ending.FINISHED)
        return spent

    def held(self, stack: Stack, state: Array) -> Mask:
        """Which orbits a jump holds. One that is about to land is not held, but at rest."""
        flow = self.flow
        if not flow.system.jumps:
            return np.zeros(stack.count, bool)
        points = stack.decode(state)
        landing = [(abs(points - rest) < 2 * NEAR * flow.scale).all(axis=1) for rest in flow.rests]
        return held(flow.system, points.T, flow.scale) & ~np.any(landing, axis=0)

    def _hop(self, stack: Stack) -> bool:
        """Whether a jump was in the solver's way."""
        if not self.flow.system.jumps:
            return False
        points = stack.decode(self.state)
        beyond = hopped(self.flow.system, points.T, self.flow.scale).T
        self.state = np.where(beyond == points, self.state, stack.encode(beyond))
        return bool((beyond != points).any())

    def _record(self, steps: Steps, finished: bool) -> None:
        times = self.time + steps.times
        if finished:
            times[-1] = self.duration
        first, states = self.first[self.going].ravel(), steps.states
        if self.resumed and len(self.times) > 1:
            even = _evened(steps.times, self.times[-1] - self.times[-2])
            times, states = times[even], states[even]
        changes = ((states - first) * (first > ABSENT)).T.reshape(*self.state.shape, -1)
        # Late in a long run, steps may be too short to move the clock. The last of them stands.
        self.times = np.concatenate([self.times[:-1], times])
        self.changes = np.concatenate([self.changes[:, :, :-1], changes], axis=2)
        if not (moved := self.times[1:] > self.times[:-1]).all():
            kept = np.append(moved, True)
            self.times, self.changes = self.times[kept], self.changes[:, :, kept]
        self.state, self.time = steps.states[-1].reshape(self.state.shape), float(self.times[-1])

    def _retire_extinct(self) -> bool:
        """Retires each orbit in which a population has reached 0, and floors rounding errors."""
        system = self.flow.system
        floors = np.where(system.logged, -np.inf, -self.starts[self.going])[:, :, None]
        dead = np.zeros(len(self.going), bool)
        for row in np.flatnonzero((self.changes[:, :, 1:] <= floors).any(axis=(1, 2))).tolist():
            if orbit := until_extinct(system, self.flow.scale, self._curve(row)):
                self._end(row, orbit)
                dead[row] = True
        self.changes = np.maximum(self.changes, floors)
        self._drop(dead)
        return bool(dead.any())

    def _retire_wild(self, stack: Stack, stuck: bool) -> None:
        """Retires the orbit that has escaped, or that the solver cannot get past."""
        system, points = self.flow.system, stack.decode(self.state)
        sizes, scale = (abs(points) / self.far).max(axis=1), self.flow.scale
        huge: Mask = (abs(points) >= TOO_FAR * scale).any(axis=1)
        speeds = abs(system.rates(points.T).T) / (abs(points) + scale)
        haste = np.nan_to_num(speeds, nan=np.inf).max(axis=1) * self.time
        row = int((huge if huge.any() else haste * (stuck | (sizes > 1))).argmax())
        if stuck and stack.undefined is not None and haste[row] < 1e6 and not huge.any():
            row = stack.undefined
        which = np.arange(len(self.going)) == row
        left = _time_to_infinity(system, points[row], scale)
        if left is not None and left <= 0.02 * self.time and self.time + left <= self.duration:
            self._retire(which, Ending.BLOW_UP, self.time + left)
        elif huge[row] or (stuck and (abs(points[row]) > 1e6 * scale).any()):
            self._retire(which, Ending.OVERFLOW)
        elif stuck:
            self._retire(which, Ending.UNDEFINED)
        else:  # only a tall spike
            self.far = np.maximum(self.far, 10 * abs(points[row]))

    def _curve(self, row: int) -> Curve:
        start = self.starts[self.going.item(row)]
        return Curve(start, self.times, self.changes[row], self.flow.system.logged)

    def _retire(
        self,
        which: Mask,
        ending: Ending,
        time: float | None = None,
        periods: list[float | None] | None = None,
    ) -> None:
        for row in which.nonzero()[0].tolist():
            curve = self._curve(row)
            if not which.all():  # or it would keep the whole stack's steps alive
                curve = replace(curve, changes=curve.changes.copy())
            self._end(
                row, Orbit(curve, ending, time or self.time, periods[row] if periods else None)
            )
        self._drop(which)

    def _finish(self, ending: Ending) -> None:
        """Retires all that are still going."""
        for row in range(len(self.going)):
            self._end(row, Orbit(self._curve(row), ending, self.time))
        self.going = self.going[:0]

    def _end(self, row: int, orbit: Orbit) -> None:
        self.done[self.going.item(row)] = orbit if self.flow.bounded else self._cut(orbit, row)

    def _drop(self, which: Mask) -> None:
        if which.any():
            self.going, self.state = self.going[~which], self.state[~which]
            self.changes = self.changes[~which]
            self.stack = Stack(self.flow.system, self.stack.units[~which])

    def _cut(self, orbit: Orbit, row: int) -> Orbit:
        """An orbit as far as floats reach. In logarithms, one long step can pass far beyond."""
        curve, first = orbit.curve, self.first[self.going[row], :, None]
        logs = (curve.changes + first)[curve.logged].max(axis=0, initial=-np.inf)
        step = int((logs > np.log(TOO_FAR)).argmax())
        if not step:
            return orbit
        around = slice(step - 1, step + 1)
        time = float(np.interp(np.log(TOO_FAR), logs[around], curve.times[around]))
        blown = orbit.ending is Ending.BLOW_UP
        ended = orbit if blown else Orbit(curve, Ending.OVERFLOW, time)
        return replace(ended, curve=curve.between(0, time))


class _Alarm:
    """Ends a leg when an orbit escapes, lands or is held, the solver stalls, or `until`."""

    def __init__(self, run: _Run, stack: Stack) -> None:
        self.run, self.stack = run, stack
        self.stalled = self.arrived = self.rung = False
        self.steps, self.last, self.jumps = 0, 0.0, run.flow.system.jumps
        self.every = 1 if run.until or run.flow.rests else WATCH
        self.landed: Array | None = None
        self.price = 4e-5 * bool(run.flow.rests) + 2e-5 * self.jumps
        """Of each step. Where the rates are rough, watching costs more than solving."""

    @lazy
    def bounds(self) -> list[tuple[Array, Array]]:
        """Of an orbit that the solver follows at its leisure, and of one that it hurries after."""
        return [self.stack.bounds(sizes) for sizes in (TOO_FAR * self.run.flow.scale, self.run.far)]

    def __call__(self, time: float, state: Array) -> bool:
        run = self.run
        self.steps += self.every
        step, self.last = (time - self.last) / self.every, time
        if run.until and run.until(self.stack.decode(state)):
            self.arrived = self.rung = True
        elif run.flow.rests and (landed := _landed(run.flow, self.stack, state)) is not None:
            self.landed, self.rung = landed, True
        elif not run.flow.bounded and self.steps % WATCH == 0:
            hurry = step / (run.time + time)
            self.stalled = hurry < 1e-13 and self.steps > 3 * WATCH
            low, high = self.bounds[bool(hurry < 1e-3)]
            self.rung = self.stalled or bool(np.count_nonzero((state > high) | (state < low)))
            self.rung |= self.jumps and bool(run.held(self.stack, state).any())
        return self.rung


def _evened(times: Array, step: float) -> Mask:
    """Which steps to keep of a leg that follows one of this length.

    The solver begins anew with very short ones. Beside long ones, they would have an interpolating
    polynomial magnify their errors a thousandfold.
    """
    halves = np.floor(2 * times / step)
    kept = np.append(True, halves[1:] > halves[:-1]) | (halves > STENCIL)
    kept[-1] = True
    return kept


def _landed(flow: Flow, stack: Stack, state: Array) -> Array | None:
    """The state, if some coordinate has all but reached a value at which it stays, with that value.

    A tank that drains as the root of its depth is empty in a finite time. The solver would step on
    to where the rates are undefined, or pass straight through.
    """
    system, rows = flow.system, state.reshape(stack.count, stack.size)
    for rest in flow.rests:
        gaps = rest - rows
        near = (abs(gaps) < LANDING * flow.scale) & (gaps != 0) & ~system.logged
        if near.any():
            near &= system.rates(stack.decode(rows).T).T * gaps > 0
            near &= system.rates(stack.decode(np.where(near, rest, rows)).T).T == 0
            if near.any():
                return np.where(near, rest, rows)
    return None


def _time_to_infinity(system: System, point: Array, scale: Array) -> float | None:
    """How long is left, if the fastest coordinate gains speed as a power of its size for good."""
    rates = system.rates(point[:, None])[:, 0]
    lead = int(np.nan_to_num(abs(rates) / (abs(point) + scale)).argmax())
    # Along the direction of travel, at ever greater distances.
    further = point[:, None] + (rates * point[lead] / rates[lead])[:, None] * [0, 1, 1e3, 1e9, 1e30]
    paces = system.rates(further)[lead] / further[lead]
    if not paces[0] > 0 or not (paces[1:] > 1.001 * paces[0]).all():
        return None
    return float(np.log(2) / np.log(paces[1] / paces[0]) / paces[0])
