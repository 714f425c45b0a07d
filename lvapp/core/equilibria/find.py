"""The equilibria of a system, wherever they are. It knows nothing of any window."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.constant_solutions import constant_solutions
from lvapp.core.equilibria.continua import joined
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium, Found, exact_equilibria
from lvapp.core.equilibria.neighbourhood import decided
from lvapp.core.equilibria.regimes import Regime, regime_of
from lvapp.core.equilibria.regions import MOST_GRIDDED, Box, Expanse, grid, scattered
from lvapp.core.equilibria.search import roots_from, search
from lvapp.core.equilibria.sheets import sheets, where_absent
from lvapp.core.equilibria.stability import Kind
from lvapp.core.equilibria.totals import Total, conserved_totals
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.flow import solve
from lvapp.lazy import lazy
from lvapp.models.changes import with_switches, with_totals, without
from lvapp.models.model import Model, Point
from lvapp.models.sizes import Sizes, sizes_of
from lvapp.models.structure import flow_like, system_of
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, LotkaVolterra, System
from lvapp.models.timed import Timed

EVALUATIONS, FEW = 50_000, 8_000
"""The budgets for a search, and for the orbits that show who dies out."""
AROUND = 4
"""Continua are cut off at this multiple of the system's own sizes."""
MOST_KNOWN = 30
MOST_CENTRAL = 5
"""If equilibria are countless, this many stand for the rest: one or two of each kind."""


@dataclass(frozen=True)
class Equilibria:
    """A model at some values, with its equilibria and the scales that they suggest."""

    model: Model
    values: Point
    starts: tuple[Point, ...]
    """Their sizes guide the search where the equations leave the scale open."""
    system: System
    known: tuple[Equilibrium, ...] = ()
    """Every isolated equilibrium that was found."""
    continua: tuple[Continuum, ...] = ()
    crowded: bool = False
    """True if there are more equilibria than are `known`, further from the origin."""
    complete: bool = True
    """False if the budget ran out."""
    frozen: "Equilibria | None" = None
    """If the rates depend on time: those at arbitrary fixed inputs, which suggest the scales."""

    @classmethod
    def of(
        cls,
        model: Model,
        values: Point,
        starts: tuple[Point, ...] = (),
        budget: Budget | None = None,
    ) -> "Equilibria":
        """Find the equilibria: exactly for a Lotka–Volterra system, and otherwise by a search."""
        (system, exact), budget = _exactly(model, values), Budget(EVALUATIONS, budget)
        if isinstance(system, Timed):
            frozen = cls.of(system.frozen, system.arbitrary_values(0), starts, budget)
            known = constant_solutions(system, frozen.known)
            crowded = frozen.crowded and len(known) > MOST_CENTRAL
            return cls(model, values, starts, system, known, (), crowded, frozen.complete, frozen)
        if isinstance(system, LotkaVolterra):
            found = cls(model, values, starts, system, *exact)
            if found.continua and not found.regime:
                reach = (AROUND * found.scale)[:, None] * [-1, 1]
                found = replace(found, continua=exact_equilibria(system, tuple(reach.ravel()))[1])
        else:
            found = cls(model, values, starts, system)._searched(budget)
        undecided = any(e.kind is Kind.NON_HYPERBOLIC for e in found.known)
        if not undecided or found.regime:  # on a border between regimes, theory says more
            return found
        known = tuple(decided(system, e, found.known, found.scale, budget) for e in found.known)
        return replace(found, known=known)

    @property
    def many(self) -> bool:
        """Whether there are too many variables for a search of every cell, face or corner."""
        return self.system.dimension > MOST_GRIDDED

    @lazy
    def exhaustive(self) -> bool:
        """False if the equilibria come from scattered guesses, which may have missed some."""
        if not self.many or isinstance(self.system, LotkaVolterra):
            return True
        slopes = self.system.jacobians(self.expanse.likely(scattered(self.system.dimension, 4)))
        linear = not self.system.discontinuities and (slopes == slopes[0]).all()
        return bool(linear and (self.known or self.continua))

    def without(self, gone: tuple[int, ...]) -> "Equilibria":
        """Return the equilibria of the rest, after these species have died out."""
        if gone and gone not in self._reduced:
            model, values = without(self.model.unnamed, gone), self.values
            if self.many:  # one model serves for every set, as deriving each would take too long
                model = with_switches(self.model.unnamed)
                values += tuple(float(i not in gone) for i in range(self.system.dimension))
            budget = Budget(EVALUATIONS / 4, self._for_reduced if self.many else None)
            self._reduced[gone] = Equilibria.of(model, values, self.starts, budget)
        return self._reduced[gone] if gone else self

    def beside(self, point: Array, reach: Array, budget: Budget) -> Equilibrium | None:
        """Return the isolated equilibrium within reach of a point, if Newton's method finds one."""
        if not isinstance(self.system, Nonlinear) or self.totals:
            return None
        seed = np.where(self.system.factored & (abs(point) < reach / 100), 0, point)[:, None]
        found = roots_from(self.system, self.expanse, seed, np.ones(seed.shape, bool), 1, budget)
        return next((e for e in found.isolated if (abs(e.point - point) <= reach).all()), None)

    @lazy
    def totals(self) -> list[Total]:
        """The weighted sums that are conserved. They give every equilibrium a zero eigenvalue."""
        if self.frozen:
            return self.frozen.totals
        regular = any(e.kind is not Kind.NON_HYPERBOLIC for e in self.known)
        if regular or self.model.clock is not None:
            return []
        return conserved_totals(self.model, self.values, self.scale, self.system.factored)

    def at_totals_of(self, point: Array) -> "Equilibria":
        """Return the equilibria at which the conserved totals are those of a point."""
        pace, values = 1 if self.system.discrete else 1 / self.sizes.time, list(self.values)
        for total in self.totals:
            values += [pace * float(total.weights.dot(point)), *(pace * total.weights).tolist()]
        model = with_totals(self.model.unnamed, tuple(total.pivot for total in self.totals))
        return Equilibria.of(model, tuple(values), (tuple(point.tolist()),))

    @lazy
    def mortal(self) -> tuple[int, ...]:
        """The species whose rate is negative at 0 at some sampled point, so they can die out."""
        if not self.system.mortal or self.frozen:
            return ()
        size, found = self.system.dimension, []
        for i in np.flatnonzero(~self.system.factored).tolist():
            points = self.scale[:, None] * 10 ** grid((-3, 1) * size, size, 5)
            points[i] = 0
            found += [i] * bool((self.system.rates(points)[i] < 0).any())
        return tuple(found)

    @lazy
    def remnants(self) -> tuple[Equilibrium, ...]:
        """The stable states after an extinction. They are no zeros of the rates."""
        return tuple(
            e
            for gone in self._losses()
            for e in self.without(gone).central
            if e.attracts and (self.system.rates(np.array(e.point))[list(gone)] < 0).all()
        )

    def _losses(self) -> list[tuple[int, ...]]:
        """Return each set of species that might die out or, if those are many, that some do."""
        if len(mortal := self.mortal) <= MOST_GRIDDED:
            return [c for n in range(len(mortal)) for c in combinations(mortal, n + 1)]
        size, flow = self.system.dimension, Flow(self.system, self.scale, Budget(FEW), 1e-4)
        starts = np.array([*self.starts[-3:], *(scattered(size, 3).T * self.scale)])
        lost = {path[-1].held for path in solve(flow, starts, 100 * self.slowest)}
        return sorted({*lost, mortal} - {()})

    @lazy
    def _for_reduced(self) -> Budget:
        return Budget(EVALUATIONS)

    @lazy
    def _reduced(self) -> dict[tuple[int, ...], "Equilibria"]:
        return {}

    @lazy
    def sizes(self) -> Sizes:
        """The typical sizes and time that the terms of the rates suggest."""
        return self.frozen.sizes if self.frozen else sizes_of(self.model, self.values, self.starts)

    @lazy
    def expanse(self) -> Expanse:
        """Where equilibria are sought, unless they are exact."""
        return Expanse.of(self.sizes, not self.system.floored)

    @lazy
    def central(self) -> tuple[Equilibrium, ...]:
        """All the equilibria or, if they are countless, those nearest the origin."""
        if not self.crowded:
            return self.known
        distances = [float(np.hypot.reduce(e.point / self.sizes.typical)) for e in self.known]
        limit = 1.001 * max(sorted(distances)[:MOST_CENTRAL], default=0)
        return tuple(e for e, far in zip(self.known, distances, strict=True) if far <= limit)

    @lazy
    def regime(self) -> Regime | None:
        return regime_of(self.system)

    @lazy
    def as_flow(self) -> "Equilibria | None":
        """For Leslie–Gower competitors: those of the flow with the same points and regime."""
        system = flow_like(self.model, self.values) if self.system.discrete else None
        if not system or not regime_of(system):
            return None
        return Equilibria(self.model, self.values, (), system, *exact_equilibria(system, None))

    @lazy
    def saddle(self) -> Equilibrium | None:
        """The saddle that divides the basins in founder control."""
        if self.regime is not Regime.FOUNDER_CONTROL:
            return None
        return next(e for e in self.known if all(e.present))

    @lazy
    def capacities(self) -> dict[int, float]:
        """Where each species settles alone, for those that settle at one positive size."""
        alone = [e for e in self.known if sum(e.present) == 1 and e.eigenvalues]
        found = [
            (i, e.point[i])
            for e in alone
            for i in [e.present.index(True)]
            if e.point[i] > 0 > e.change_of(i)
        ]
        species = [i for i, _ in found]
        if self.system.dimension > 1 and not self.system.all_factored:
            return {}
        return {i: size for i, size in found if species.count(i) == 1}

    @lazy
    def scale(self) -> Array:
        """A typical size for each coordinate, on which tolerances are based."""
        if self.frozen:
            return self.frozen.scale
        points = [e.point for e in self.central]
        if self.many and self._stays_positive():  # those beyond the axes are legion, and far
            points = [point for point in points if min(point) >= 0]
        if self.regime:  # each species has a capacity, which says it all
            points += [end for c in self.continua for end in c.ends]
        else:
            points.append(tuple(self.sizes.typical.tolist()))
        axes = range(self.system.dimension)
        return np.array([max((abs(p[i]) for p in points), default=0) or 1.0 for i in axes])

    @lazy
    def slowest(self) -> float:
        """The longest time that the terms of the rates or the equilibria suggest."""
        times = [1 / abs(z) for e in (self.frozen or self).central for z in e.exponents if z]
        return min(max([self.sizes.time, *times, self.system.discrete]), 1e30)

    def _stays_positive(self) -> bool:
        return np.min(self.starts, initial=0) == 0 and bool(self.system.cannot_empty.all())

    def _around(self, point: Array) -> Box:
        """Return the box at which to cut off a continuum through a point, which is a column."""
        reach = AROUND * np.maximum(abs(point), self.sizes.typical[:, None])
        if self.many and self.starts:
            reach = np.maximum(reach, 2 * abs(np.array(self.starts).T).max(axis=1)[:, None])
        return Box(-reach * (not self.system.floored), reach)

    def _searched(self, budget: Budget) -> "Equilibria":
        system, typical = self.system, self.sizes.typical[:, None]
        assert isinstance(system, Nonlinear)
        if system.absent_at_rest:
            box = self._around(0 * typical)
            return replace(self, continua=where_absent(system.absent_at_rest, box), complete=True)
        found = search(system, self.expanse, MOST_KNOWN, budget, self.starts)
        continua: tuple[Continuum, ...] = ()
        if found.spread.size:
            nearest = found.spread[:, [abs(found.spread / typical).max(axis=0).argmin()]]
            box = self._around(nearest)
            continua = (
                sheets(system, box, found.spread, budget)
                if self.many
                else joined(system, box, search(system, box, 0, budget).spread, budget)
            )
        return replace(
            self,
            known=found.isolated,
            continua=continua,
            crowded=found.crowded,
            complete=not budget.spent,
        )


@lru_cache(64)  # a click, a zoom and the drag of a start leave the system as it was
def _exactly(model: Model, values: Point) -> tuple[System, Found]:
    system = system_of(model, values)
    return system, exact_equilibria(system, None) if isinstance(system, LotkaVolterra) else ((), ())
