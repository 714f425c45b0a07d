"""Collects what the searches found for a flow, and names each finding."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import Chaos, LimitCycle, LongRun
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.explain.attractors import listed, others
from lvapp.explain.notation import number, point
from lvapp.lazy import lazy

MOST_NAMED, MOST_NAMED_OF_COUNTLESS = 8, 3
"""The most items that a sentence names: usually, and when equilibria are too many to list."""
MOST_NAMED_OF_MANY = 2
"""The same beyond three variables, where each point is long."""

Finding = Equilibrium | LimitCycle | Chaos


@dataclass(frozen=True)
class Survey:
    """The equilibria, cycles and chaos that were found, whatever the window."""

    analysis: Analysis
    run: LongRun
    points: list[Equilibrium]
    cycles: list[LimitCycle]
    chaos: list[Chaos]
    beyond: list[Finding]
    """For populations, the attractors with a negative coordinate, which the other lists omit."""

    @classmethod
    def of(cls, analysis: Analysis) -> "Survey | None":
        """Collect an analysis's findings, or return None for a draft that has not searched.

        Chaos that may be only transient is left out.
        """
        equilibria = analysis.equilibria
        # Where theory rules out cycles, a search can only tell what orbits do if nothing attracts.
        run = analysis.swinging if any(e.stable for e in equilibria.known) else analysis.long_run
        if not run.sought:
            return None
        points = list(analysis.all_equilibria if not equilibria.crowded else equilibria.known)
        if equilibria.crowded:
            points.sort(key=lambda e: round(np.hypot.reduce(e.point / equilibria.sizes.typical), 6))

        def meant(found: Finding) -> bool:
            least = min(found.point if isinstance(found, Equilibrium) else found.extremes[0])
            return least >= 0 or not analysis.positive

        lasting = [chaos for chaos in run.chaos if not chaos.may_settle]
        attractors = [e for e in points if e.attracts], [c for c in run.cycles if c.stable], lasting
        return cls(
            analysis,
            run,
            [e for e in points if meant(e)],
            [cycle for cycle in run.cycles if meant(cycle)],
            [chaos for chaos in lasting if meant(chaos)],
            [found for group in attractors for found in group if not meant(found)],
        )

    @lazy
    def attractors(self) -> list[Finding]:
        """The chaotic attractors, stable cycles and stable equilibria, in that order."""
        return [*self.chaos, *self.cycles_that_are("stable"), *self.points_that_are("stable")]

    @lazy
    def level(self) -> list[Equilibrium]:
        """The equilibria among the states with the same conserved totals as the main start."""
        level = self.analysis.at_totals
        known = level.known if level else ()
        return [e for e in known if min(e.point) >= 0 or not self.analysis.positive]

    @property
    def at_totals(self) -> list[Equilibrium]:
        """Those of `level` that attract."""
        return [e for e in self.level if e.attracts]

    @property
    def irregular(self) -> bool:
        """Whether some orbit looked chaotic but may yet settle."""
        return any(chaos.may_settle for chaos in self.run.chaos)

    @property
    def complete(self) -> bool:
        """False if the budget cut a search short."""
        return self.analysis.equilibria.complete and self.run.complete

    @property
    def calm(self) -> bool:
        """Whether nothing turned up but equilibria and limit cycles, in a complete search."""
        run, equilibria = self.run, self.analysis.equilibria
        odd = run.chaos or run.loop or run.closed or run.restless or equilibria.crowded
        return self.complete and not (odd or equilibria.mortal or equilibria.system.jumps)

    @lazy
    def sole(self) -> Equilibrium | None:
        """The stable equilibrium, if it is all that was found to attract, even from one side."""
        found, equilibria = [*self.attractors, *self.at_totals], self.analysis.equilibria
        if len(found) != 1 or not isinstance(found[0], Equilibrium) or not self.calm:
            return None
        rivals = ("half-stable", "centre", "non-hyperbolic")
        unclear = any(e.stability in rivals for e in self.level or self.points)
        return (
            None if unclear or self.cycles or (equilibria.continua and not self.level) else found[0]
        )

    def points_that_are(self, stability: str) -> list[Equilibrium]:
        """Return the equilibria of one stability, such as "saddle"."""
        return [e for e in self.points if e.stability == stability]

    def cycles_that_are(self, stability: str) -> list[LimitCycle]:
        """Return the limit cycles of one stability."""
        return [cycle for cycle in self.cycles if cycle.stability == stability]

    def name(self, found: Finding) -> str:
        """Return a phrase for a finding, such as "(1, 2)" or "a cycle of period 6.283"."""
        state, *more = self.analysis.scenario.model.states
        if isinstance(found, LimitCycle):
            period = number(found.period)
            twins = sum(number(cycle.period) == period for cycle in self.run.cycles) > 1
            size = f" out to {state.label} = {number(found.extremes[1][0], 3)}"
            return f"a cycle of period {period}{size * twins}"
        if isinstance(found, Chaos):
            return f"a chaotic attractor (Lyapunov exponent about {number(found.exponent, 1)})"
        if more and (starred := self._starred(found)):
            return starred
        return point(found.point) if more else f"{state.label} = {point(found.point)}"

    def names(self, found: Sequence[Finding], word: str = "and") -> str:
        """List the first few of some findings, with `word` before the last."""
        equilibria = self.analysis.equilibria
        countless = equilibria.crowded and any(isinstance(one, Equilibrium) for one in found)
        most = MOST_NAMED_OF_COUNTLESS if countless else MOST_NAMED
        most = MOST_NAMED_OF_MANY if equilibria.many else most
        # Equilibria come first: after "a cycle out to x = 2", one would read as part of that name.
        shown = sorted(found[:most], key=lambda one: not isinstance(one, Equilibrium))
        names = [self.name(one) for one in shown]
        if len(found) > most:
            names.append("others" if countless else others(len(found) - most))
        return listed(names, word)

    def _starred(self, found: Equilibrium) -> str:
        """Return "(R*, N*)" if the model's course quantities give this point, and otherwise ""."""
        model, values = self.analysis.scenario.model, self.analysis.scenario.values
        stars = [f"{state.label}*" for state in model.states]
        given = {quantity.name for quantity in model.quantities} >= {*stars}
        interior = [e for e in self.points if all(e.present)]
        plain = given and not model.base and all(values) and interior == [found]
        return f"({', '.join(stars)})" if plain else ""
