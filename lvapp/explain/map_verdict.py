"""The verdict for a map: a model in discrete generations."""

from dataclasses import dataclass

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import Chaos, LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.explain.attractors import (
    alternatives,
    continuum_name,
    listed,
    ranges,
    resting_states,
    survivors,
)
from lvapp.explain.findings import UNSOUGHT, Verdict
from lvapp.explain.method import search_method
from lvapp.explain.notation import beside_one, number, point
from lvapp.explain.observations import CUT_SHORT, IRREGULAR, RESTLESS
from lvapp.explain.pairs import regime_verdict
from lvapp.explain.stages import stage_verdict
from lvapp.explain.totals import at_these_totals, total_words
from lvapp.explain.typeset import stated
from lvapp.models.model import Model

MOST_NAMED, MOST_STATES = 4, 4
"""The most attractors that are named, and the most numbers that list a cycle's states."""
UNSTABLE = "unstable", "saddle"


def map_verdict(analysis: Analysis) -> Verdict:
    """Return a map's outcome: by theory if that applies, and otherwise by what was found."""
    if analysis.stage_matrix:
        return stage_verdict(analysis.scenario.model, analysis.stage_matrix)
    if analysis.equilibria.as_flow:
        return regime_verdict(analysis)
    if not analysis.long_run.sought:
        return UNSOUGHT
    found, run = Attractors.of(analysis), analysis.long_run
    sentences = [
        total_words(analysis),
        found.attraction() if found.goals else found.continuum() or found.instability(),
        "Some other starts grow without limit." * bool(found.goals and run.escapes),
        "Orbits near it overshoot 0 in the end, and die out." * (run.crashes and not found.goals),
        "Some orbits repeat, and so do their neighbours." * run.closed,
        IRREGULAR * found.irregular,
        RESTLESS * run.restless,
        "There are more, further out." * (analysis.equilibria.crowded and bool(found.sinks)),
        CUT_SHORT * (not (run.complete and analysis.equilibria.complete)),
    ]
    reason = " ".join(filter(None, sentences))
    return Verdict(found.headline(), reason, method=search_method(analysis, run))


@dataclass(frozen=True)
class Attractors:
    """What was found to attract. For populations, anything negative is left out."""

    analysis: Analysis
    model: Model
    points: list[Equilibrium]
    """All the fixed points, whether or not they attract."""
    sinks: list[Equilibrium]
    cycles: list[LimitCycle]
    circles: list[Chaos]
    chaos: list[Chaos]
    irregular: bool
    """Whether some orbits look chaotic, but may only be on their way to something else."""

    @classmethod
    def of(cls, analysis: Analysis) -> "Attractors":
        """Collect an analysis's attractors, leaving out chaos that may be only transient."""
        run, lowest = analysis.long_run, 0 if analysis.positive else -float("inf")
        known = (analysis.at_totals or analysis.equilibria).central
        points = [e for e in known if min(e.point) >= lowest]
        sinks = [*(e for e in points if e.attracts), *analysis.equilibria.remnants]
        cycles = [one for one in run.cycles if one.extremes[0].min() >= lowest]
        return cls(
            analysis,
            analysis.scenario.model,
            points,
            sorted(sinks, key=lambda e: e.point),
            sorted(cycles, key=lambda cycle: cycle.period),
            [one for one in run.circles if one.points.min() >= lowest],
            [one for one in run.chaos if one.points.min() >= lowest and not one.may_settle],
            any(one.points.min() >= lowest and one.may_settle for one in run.chaos),
        )

    @property
    def goals(self) -> list[str]:
        """A phrase for each attractor."""
        return [
            *map(self.place, self.sinks),
            *(f"a cycle of period {number(cycle.period)}" for cycle in self.cycles),
            *["an invariant circle"] * bool(self.circles),
            *["a chaotic attractor"] * bool(self.chaos),
        ]

    def headline(self) -> str:
        """Return the outcome in a few words."""
        run, equilibria, sinks = self.analysis.long_run, self.analysis.equilibria, self.sinks
        lost = bool(sinks) and not any(sinks[0].present) and self.analysis.positive
        if self.goals[1:]:
            return (
                "Many stable fixed points"
                if equilibria.crowded and sinks[1:]
                else alternatives(len(self.goals))
            )
        if lost and run.escapes:
            return "Extinction or unbounded growth"
        if sinks and self.analysis.positive and not all(sinks[0].present):
            return survivors(self.model, sinks[0])
        if sinks:
            return "Damped oscillations" if overshoots(sinks[0]) else "Stable fixed point"
        if self.cycles:
            return f"Cycle of period {number(self.cycles[0].period)}"
        spirals = [e for e in self.points if all(e.present) and e.kind.value == "unstable spiral"]
        options = [
            (self.chaos, "Probably chaotic"),
            (self.circles, "Invariant circle"),
            (run.closed, "Neutral cycles"),
            (equilibria.continua, "Many fixed points"),
            (run.restless, "Outcome not determined"),
            (spirals, "Growing oscillations"),
            (run.crashes, "Overshoot and crash"),
            (not self.points, "No fixed point found"),
            (any(e.stability == "half-stable" for e in self.points), "Half-stable fixed point"),
            (any(e.stability not in UNSTABLE for e in self.points), "Stability not determined"),
            (self.points[1:], "Unstable fixed points"),
        ]
        return next((words for holds, words in options if holds), "Unstable fixed point")

    def attraction(self) -> str:
        """Say where nearby starts go. There must be an attractor."""
        analysis, goals = self.analysis, self.goals
        nearby = f"{at_these_totals(analysis)}, nearby" if analysis.at_totals else "Nearby"
        parting = "".join(
            "Nearby starts diverge: the Lyapunov exponent is about "
            f"{number(one.exponent, 2)} a step."
            for one in self.chaos[:1]
        )
        if goals[1:]:
            others = [f"{len(goals) - MOST_NAMED} more"] * (len(goals) > MOST_NAMED)
            ends = listed(goals[:MOST_NAMED] + others, "or")
            return f"Depending on the start, orbits approach {ends}. {parting}".strip()
        if self.sinks:
            remnant = self.sinks[0] in analysis.equilibria.remnants
            how = ", after an extinction." if remnant else _approach(self.sinks[0])
            return f"{nearby} starts approach {goals[0]}{how}"
        if self.cycles:
            return f"{nearby} starts end up {self._turns(self.cycles[0])}."
        if self.circles:
            return (
                f"{nearby} starts go round a closed curve, with "
                f"{ranges(self.model, self.circles[0])}. The motion looks quasi-periodic."
            )
        return f"{parting} Orbits wander, with {ranges(self.model, self.chaos[0])}."

    def continuum(self) -> str:
        """Describe the first continuum of fixed points, or return "" if there is none."""
        for one in self.analysis.equilibria.continua:
            if zeros := resting_states(self.model, one):
                return f"Every state with {zeros} is a fixed point."
            return f"There is a whole {continuum_name(one.dimension)} of fixed points."
        return ""

    def instability(self) -> str:
        """Say what the main fixed point is like, where nothing was found to attract."""
        if not self.points:
            return "No state was found that a step leaves unchanged."
        chosen = max(self.points, key=lambda e: sum(e.present))
        place = self.place(chosen)
        if chosen.stability == "half-stable":
            return f"{place} attracts from {'below' if chosen.from_below else 'above'} only."
        if not chosen.eigenvalues:
            return f"The map has no derivative at its fixed point {place}."
        if chosen.stability == "non-hyperbolic":
            return f"{place} is non-hyperbolic: {_leading(chosen)}."
        return f"{place} is unstable: {_leading(chosen)}."

    def place(self, rest: Equilibrium) -> str:
        """Write a fixed point, without the earlier values that a lag adds, which only repeat it."""
        shown = stated(self.model)
        where = point(rest.point[: len(shown)])
        return where if shown[1:] else f"{shown[0].label} = {where}"

    def _turns(self, cycle: LimitCycle) -> str:
        """Describe a cycle by its states if they are few, and otherwise by its range."""
        states = cycle.curve.points[: len(stated(self.model)), :-1].T.tolist()
        if len(states) * len(states[0]) > MOST_STATES:
            return f"repeating every {number(cycle.period)} steps, with {ranges(self.model, cycle)}"
        first = states.index(min(states))
        return f"at {listed([point(state) for state in states[first:] + states[:first]])} in turn"


def overshoots(rest: Equilibrium) -> bool:
    """Return whether the approach to a fixed point swings, by its leading eigenvalue."""
    return any(z.real < 0 or z.imag for z in rest.eigenvalues[:1])


def _approach(rest: Equilibrium) -> str:
    """Return the end of a sentence on how a stable fixed point is approached, and why."""
    if not rest.eigenvalues:
        return "."
    leading, why = rest.eigenvalues[0], _leading(rest)
    if not rest.stable:
        return f", though only slowly, as {why}."
    if not leading:
        return f" very fast, as {why}."
    if leading.imag:
        return f" in damped oscillations: {why}, below 1."
    if leading.real < 0:
        return f", overshooting it at each step: {why}, between −1 and 0."
    return f"{' without overshooting' * (len(rest.point) == 1)}: {why}, between 0 and 1."


def _leading(rest: Equilibrium) -> str:
    """Return a clause that gives the slope, or the eigenvalue of the largest modulus."""
    value = rest.eigenvalues[0]
    if value.imag:
        which = "largest " * (len(rest.point) > 2)
        return f"the {which}eigenvalues have modulus {beside_one(abs(value))}"
    name = "slope there" if len(rest.point) == 1 else "dominant eigenvalue"
    return f"the {name} is {beside_one(value.real)}"
