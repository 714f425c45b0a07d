"""The periodic responses at many settings, for rates that repeat, by the once-a-period map.

Orbits are followed for some periods, and Newton's method then closes those that nearly repeat. A
response counts only if its Floquet multipliers are inside the unit circle.
"""

from collections.abc import Sequence

import numpy as np
from scipy.integrate import RK45

from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.orbits import leaving
from lvapp.core.bifurcation.many.sightings import (
    Attractor,
    Behaviour,
    Sighting,
    absent_of,
    departures,
)
from lvapp.core.bifurcation.many.steady_states import States
from lvapp.core.budget import Budget, weight
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.newton import newton, shortest_step
from lvapp.core.pauses import pause
from lvapp.models.system import Array, Mask

LEGS = ((0, 1), (10, 2), (14, 4), (24, 4), (24, 8))
"""For each leg: how many periods it lasts, and the longest response that is then tried."""
TOLERANCE, NUDGE, CLOSES, NEUTRAL = 2e-5, 1e-6, 2e-4, 1e-4
ITERATIONS = 6
AWAY, FADED, GONE = 11.0, -7.0, -40.0
"""Logarithms of shares of the scale: run away, perhaps dying out, and absent."""
STILL, APART = 5e-5, 0.03
"""In the solver's coordinates: a swing that is no swing, and a return that is no return."""
SLOWEST = 6
"""A period this many times the usual one would take all the steps, so it is left undetermined."""
MOMENTS = 4096
"""The rates are sampled this often in a period, so that no step passes over a pulse."""


def seeds_of(family: Family, owners: Indices, means: States) -> tuple[Indices, Array]:
    """Return starts, with their owners: the user's, and the equilibria of the mean rates."""
    usual = means[np.isin(means.owners, owners) & (means.stable | means.points.all(axis=0))]
    starts = np.tile(np.array(family.level.start)[:, None], len(owners))
    return np.append(owners, usual.owners), np.hstack([starts, usual.points])


@np.errstate(all="ignore")
def responses(
    family: Family,
    settings: Array,
    seeds: Array,
    budget: Budget,
    legs: Sequence[tuple[int, int]] = LEGS,
) -> list[Sighting | None]:
    """Return what the orbit from each seed does, at its own column of `settings`, if that is seen.

    A population that is 0 in a seed is first taken to be absent, and let in if it can grow.
    """
    found: list[Sighting | None] = [None] * seeds.shape[1]
    if not found:
        return found
    strobe, places = _Strobe(family, settings, budget), family.encode(seeds)
    going = np.flatnonzero(strobe.periods < SLOWEST * np.nanmedian(strobe.periods))
    if not family.logged.all() and len(going) and strobe.longest_step > 1 / 40:
        # On a shared clock, each blow-up would hold up all the other orbits.
        gone = leaving(family, settings[:, going], seeds[:, going], strobe.periods[going], budget)
        for i, sighting in gone.items():
            found[going[i]] = sighting
        going = np.delete(going, list(gone))
    places, absent = places[:, going], ((seeds == 0) & family.logged[:, None])[:, going]
    for count, longest in legs:
        if not len(going) or not (leg := strobe.run(going, places, count)):
            break
        section, lowest, _ = leg
        done = np.zeros(len(going), bool)
        whole = np.concatenate([lowest[None], section])
        for i, sighting in departures(family, seeds[:, going], whole, AWAY).items():
            done[i], found[going[i]] = True, sighting
        places, misses = section[-1], np.zeros((1, len(going)))
        if count:
            absent = family.logged[:, None] & (places < FADED) & (places < section[0] - 0.1)
            misses = abs((section[-2 : -2 - longest : -1] - places) * ~absent).max(axis=1)
        turns = 1 + (misses <= 2 * misses.min(axis=0) + 1e-3).argmax(axis=0)
        tried = np.flatnonzero(~done & (misses.min(axis=0) < (1 if longest < 8 else 0.3)))
        closed = strobe.closed(going[tried], places[:, tried], turns[tried], absent[:, tried])
        for i, response in zip(tried.tolist(), closed, strict=True):
            if response:
                done[i], found[going[i]] = True, response
        if (count, longest) == LEGS[-1] and not budget.spent:
            for i in np.flatnonzero(~done & _is_irregular(section, absent)).tolist():
                points = family.decode(section[:, :, i].T)[0] * ~absent[:, [i]]
                attractor = Attractor(Behaviour.IRREGULAR, absent_of(family, absent[:, i]))
                found[going[i]] = Sighting(attractor, points[:, -1], points)
        going, places = going[~done], places[:, ~done]
    return found


def _is_irregular(section: Array, absent: Mask) -> Mask:
    """Return which orbits neither nearly repeat, nor drift, nor swing ever less or more."""
    section = section * ~absent
    lags = range(1, LEGS[-1][1] + 1)
    misses = np.min([abs(section[lag:] - section[:-lag]).max(axis=(0, 1)) for lag in lags], axis=0)
    early, late = (np.ptp(half, axis=0).max(axis=0) for half in np.array_split(section, 2))
    whole = np.ptp(section, axis=0).max(axis=0)
    return (misses > APART) & (np.minimum(early, late) > 0.7 * whole)


class _Strobe:
    """The map from the state at time 0 to the state some periods later, at each setting."""

    def __init__(self, family: Family, settings: Array, budget: Budget) -> None:
        self.family, self.settings, self.budget = family, settings, budget
        self.periods = family.periods(settings)
        self.longest_step = min(self._briefest(i) for i in (0, len(self.periods) // 2, -1))

    def run(self, which: Indices, places: Array, count: int) -> tuple[Array, Array, Array] | None:
        """Return the places after 0 to `count` periods, and the least and greatest on the way.

        It is None if the budget runs out.
        """
        family, periods, shape = self.family, self.periods[which], places.shape
        numbers, cost = family.numbers(self.settings[:, which]), weight(family.cost, shape[1])

        def rates(phase: float, state: Array) -> Array:
            here = state.reshape(shape)
            speeds = family.motion(numbers, here, phase * periods)[0]
            speeds *= periods / (1 + np.exp(3 * (family.height(here) - AWAY - 1)))
            return np.where(np.isfinite(speeds), speeds, 0).ravel()

        section, lowest, highest = [places.ravel()], places.ravel(), places.ravel()
        solver = RK45(rates, 0, places.ravel(), count, self.longest_step, 1e-7, TOLERANCE)
        while len(section) <= count:
            if self.budget.spent or solver.status != "running":
                return None
            pause()
            self.budget.spend(2 * cost)
            solver.step()
            lowest, highest = np.minimum(lowest, solver.y), np.maximum(highest, solver.y)
            if solver.t >= len(section):
                section.append(solver.dense_output()(len(section)))
        return np.reshape(section, (-1, *shape)), lowest.reshape(shape), highest.reshape(shape)

    def closed(
        self, which: Indices, places: Array, turns: Indices, absent: Mask
    ) -> list[Sighting | None]:
        """Return the stable response of so many `turns` near each place, if there is one."""
        size, found = self.family.size, list[Sighting | None]([None] * len(which))
        nudges, last = NUDGE * np.eye(size, size + 1, 1)[:, :, None], np.full(len(which), np.inf)
        top = np.where(absent, places, -np.inf).max(axis=0, initial=-np.inf)
        sunk = np.where(
            absent, places - top + GONE, 0
        )  # the stages of an infection keep their ratio

        def correction(now: Array, active: Indices) -> tuple[Array, float]:
            gone, count = absent[:, active], len(active)
            here = np.where(gone, sunk[:, active], now)
            copies = (here[:, None] + nudges).reshape(size, -1)
            leg = self.run(np.tile(which[active], size + 1), copies, int(turns[active].max()))
            if not leg:
                return 0 * now, 1.0
            section, lowest, highest = (part.reshape(*part.shape[:-1], -1, count) for part in leg)
            ends = section[turns[active], :, :, np.arange(count)].transpose(1, 2, 0)
            gaps, free = ends[:, 0] - here, ~gone[:, None] & ~gone
            monodromy = np.where(free, (ends[:, 1:] - ends[:, :1]) / NUDGE, 0)
            step = shortest_step(monodromy - np.eye(size)[:, :, None], gaps * ~gone) * ~gone
            misses, invasion = abs(gaps * ~gone).max(axis=0), np.where(gone, gaps, -np.inf).max(0)
            sunk[:, active] = ends[:, 0] - np.where(gone, ends[:, 0], -np.inf).max(axis=0) + GONE
            settled = np.isfinite(last[active]) | (gone.sum(axis=0) < 2)
            closes = (misses < CLOSES) & (abs(step).max(axis=0) < 5 * CLOSES) & settled
            swings = ((highest - lowest)[:, 0] * ~gone).max(axis=0)
            closes &= (swings > 20 * misses) | (swings < STILL)  # or they may be only the miss
            emptied = ((lowest[:, 0] < 0) & self.family.mortal[:, None]).any(axis=0)
            for i in np.flatnonzero(closes & (invasion < 0) & ~emptied).tolist():
                if abs(np.linalg.eigvals(monodromy[:, :, i])).max() < 1 - NEUTRAL:
                    turn = section[: turns[active[i]] + 1, :, 0, i]
                    found[active[i]] = self._sighting(which[active[i]], turn, gone[:, i], swings[i])
            hopeless = ~(misses < np.maximum(last[active], 10 * CLOSES))
            last[active] = misses
            return np.where(closes | hopeless, 0, step + 1e-9), 1.0

        newton(correction, places, ITERATIONS, 0)
        return found

    def _sighting(self, which: int, turn: Array, absent: Mask, swing: float) -> Sighting:
        """Return a response with its least period. `turn` has its place after each period."""
        gaps = abs((turn[1:] - turn[0]) * ~absent).max(axis=1)
        least = 1 + int((gaps < 15 * CLOSES).argmax())
        points = self.family.decode(turn[:least].T)[0] * ~absent[:, None]
        gone = absent_of(self.family, absent | (abs(turn).max(axis=0) < 1e-7) & ~self.family.logged)
        if swing < STILL:
            return Sighting(Attractor(Behaviour.STEADY, gone), points[:, 0], points)
        attractor = Attractor(Behaviour.RESPONSE, gone, least)
        return Sighting(attractor, points[:, 0], points, least * float(self.periods[which]))

    def _briefest(self, which: int) -> float:
        """Return half the briefest stay of a rate above or below its middle, in periods."""
        family, times = self.family, self.periods[which] * np.arange(MOMENTS) / MOMENTS
        points = np.tile(0.7 * family.scale[:, None], MOMENTS)
        briefest = MOMENTS / 3
        for row in family.growth(family.numbers(self.settings[:, [which]]), points, times):
            high = row > (row.min() + row.max()) / 2 + 1e-9 * abs(row).max()
            if len(edges := np.flatnonzero(high != np.roll(high, 1))):
                briefest = min(briefest, np.diff(edges, append=edges[0] + MOMENTS).min())
        return float(briefest / MOMENTS / 2)
