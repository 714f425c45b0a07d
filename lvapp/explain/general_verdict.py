"""The verdict for an arbitrary system, which reports only what the searches have found.

It does not depend on the window or on the solver's tolerance.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import Chaos, LimitCycle
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.measures import resting_place
from lvapp.core.trajectories import followed_on
from lvapp.explain.attractors import (
    continuum_name,
    counted,
    listed,
    ranges,
    resting_states,
    survivors,
)
from lvapp.explain.discontinuities import discontinuity_words
from lvapp.explain.findings import Verdict
from lvapp.explain.notation import number, point
from lvapp.models.model import State
from lvapp.models.system import Array, LotkaVolterra, Mask

MOST_NAMED, MOST_NAMED_OF_COUNTLESS = 8, 3
"""The most items that a sentence names: usually, and when equilibria are too many to list."""
MOST_NAMED_OF_MANY = 2
"""The same beyond three variables, where each point is long."""
MOST_TOTALS = 3
SHEAR = 1e-7
"""The error of a computed double eigenvalue of 0, relative to the Jacobian's largest entry."""
RESTLESS = "Some orbits stay bounded, but were not seen to settle, to repeat or to part."
IRREGULAR = "Some orbits were irregular for as long as they were followed, but may yet settle."
UNSOUGHT = Verdict("Not yet known", "Cycles and chaos are sought when the drag pauses.")
CUT_SHORT = "The search was cut short, so there may be more."


def general_verdict(analysis: Analysis) -> Verdict:
    """Return a verdict that lists the equilibria, cycles and chaos found, for any model."""
    if not analysis.long_run.sought:
        return UNSOUGHT
    findings = _Findings.of(analysis)
    sentences = [
        findings.conserved() or findings.attraction(),
        IRREGULAR * findings.irregular,
        *findings.half_stable(),
        findings.closed_orbits(),
        findings.continua(),
        findings.loop(),
        RESTLESS * analysis.long_run.restless,
        findings.repelling_cycles(),
        findings.undecided(),
    ]
    if not findings.attractors and not any(sentences[:-2]) and not analysis.equilibria.remnants:
        sentences = [findings.unstable(), *sentences, findings.extent()]
    complete = analysis.equilibria.complete and analysis.long_run.complete
    sentences += [
        findings.extinction(),
        findings.negative(),
        findings.discontinuities(),
        CUT_SHORT * (not complete),
    ]
    return Verdict(findings.headline(), " ".join(filter(None, sentences)))


@dataclass(frozen=True)
class _Findings:
    """The equilibria, cycles and chaos that were found, with methods that word the verdict.

    A method returns nothing ("" or []) if its sentence does not apply.
    """

    analysis: Analysis
    points: list[Equilibrium]
    cycles: list[LimitCycle]
    chaos: list[Chaos]
    beyond: list[Equilibrium | LimitCycle | Chaos]
    """For populations, the attractors with a negative coordinate, which the other lists omit."""

    @classmethod
    def of(cls, analysis: Analysis) -> "_Findings":
        """Collect an analysis's findings, leaving out chaos that may be only transient."""
        equilibria, run = analysis.equilibria, analysis.long_run
        points = list(analysis.all_equilibria if not equilibria.crowded else equilibria.known)
        if equilibria.crowded:
            points.sort(key=lambda e: round(np.hypot.reduce(e.point / equilibria.sizes.typical), 6))

        def meant(found: Equilibrium | LimitCycle | Chaos) -> bool:
            if not analysis.positive:
                return True
            return min(found.point if isinstance(found, Equilibrium) else found.extremes[0]) >= 0

        lasting = [chaos for chaos in run.chaos if not chaos.may_settle]
        attractors = (
            [e for e in points if e.attracts],
            [c for c in run.cycles if c.stable],
            lasting,
        )
        return cls(
            analysis,
            [e for e in points if meant(e)],
            [cycle for cycle in run.cycles if meant(cycle)],
            [chaos for chaos in lasting if meant(chaos)],
            [found for group in attractors for found in group if not meant(found)],
        )

    @property
    def attractors(self) -> list[Equilibrium | LimitCycle | Chaos]:
        """The chaotic attractors, stable cycles and stable equilibria, in that order."""
        return [*self.chaos, *self._cycles("stable"), *self._points("stable")]

    @property
    def at_totals(self) -> list[Equilibrium]:
        """The attracting equilibria among states with the same conserved totals as the start."""
        level, positive = self.analysis.at_totals, self.analysis.positive
        known = level.known if level else ()
        return [e for e in known if e.attracts and (min(e.point) >= 0 or not positive)]

    @property
    def irregular(self) -> bool:
        """Whether some orbit looked chaotic but may yet settle."""
        return any(chaos.may_settle for chaos in self.analysis.long_run.chaos)

    @property
    def collapses(self) -> bool:
        """Whether the model is a single population that declines at every size."""
        equilibria = self.analysis.equilibria
        alone = equilibria.system.dimension == 1 and equilibria.complete and not equilibria.continua
        return alone and bool(equilibria.remnants) and not self.points

    def headline(self) -> str:
        """Return the verdict's headline, allowing for extinction in a finite time."""
        model, found, remnants = (
            self.analysis.scenario.model,
            self.attractors,
            self.analysis.equilibria.remnants,
        )
        if self.collapses:
            return "Collapse"
        if remnants:
            lasting = found or self._points("half-stable")
            if lasting:
                return f"{self._kinds()}, or extinction"
            if self.analysis.equilibria.many:  # not every set of survivors was tried
                return "Some can die out"
            if len(remnants) > 1:
                return "The start decides who dies out"
            # With three species, those that are left might cycle, which is not searched for.
            certain = not any(remnants[0].point) and len(model.states) < 3
            return "Only extinction is stable" if certain else survivors(model, remnants[0])
        if (
            not model.typed
            and len(found) == 1
            and isinstance(one := found[0], Equilibrium)
            and not all(one.present)
        ):
            return survivors(model, one)
        return self._kinds()

    def extinction(self) -> str:
        """Say which species can die out in a finite time, and where the rest can settle."""
        equilibria, states = self.analysis.equilibria, self.analysis.scenario.model.states
        if not equilibria.mortal:
            return ""
        if self.collapses:
            return "The rate is below 0 at every size, so every start dies out in a finite time."
        if len(states) == 1 and self.points:
            return f"Below {self._name(self.points[0])} it dies out in a finite time."
        who = listed([states[i].label for i in equilibria.mortal], "or")
        who = "a population" if equilibria.mortal[3:] else who
        words = f"Where {who} runs low it can die out in a finite time"
        rests = [e for e in equilibria.remnants if any(e.point) or not equilibria.many]
        left = f", and the rest can settle at {self._names(rests, 'or')}." if rests else "."
        return words + left

    def _kinds(self) -> str:
        """Return a headline that names the most important kind of behaviour found."""
        equilibria, run = self.analysis.equilibria, self.analysis.long_run
        cycles, points = len(self._cycles("stable")), len(self._points("stable"))
        states = self._counted(points, "stable state")
        loops = "Limit cycle" if cycles == 1 else counted(cycles, "limit cycle")
        level = "these totals" if equilibria.totals[1:] else "this total"
        options = [
            (self.chaos, "Probably chaotic"),
            (cycles and points, f"{loops} and {states.lower()}"),
            (cycles, loops),
            (points, states + " found" * (not equilibria.exhaustive and not equilibria.crowded)),
            (
                equilibria.many and self.at_totals,
                f"{counted(len(self.at_totals), 'stable state')} at {level}",
            ),
            (self._cycles("half-stable"), "Half-stable cycle"),
            (self._points("centre") or run.closed, "Closed orbits"),
            (half := self._points("half-stable"), self._counted(len(half), "half-stable state")),
            (equilibria.continua, self._shapes().capitalize()),
            (run.loop, "A loop through saddles"),
            (run.restless, "Bounded, but restless"),
            (self.cycles, "Unstable limit cycle"),
            (self._points("non-hyperbolic"), "Eigenvalues cannot tell"),
            (equilibria.model.clock is not None, "No equilibrium"),
        ]
        otherwise = "No stable state found" if self.points else "No equilibrium found"
        return next((words for holds, words in options if holds), otherwise)

    def conserved(self) -> str:
        """Name each conserved total, and the attractors at the start's values of those totals."""
        analysis = self.analysis
        words, found = total_words(analysis), [*self.attractors, *self.at_totals]
        if not (words and found):
            return words
        names = self._names(found, "or")
        return f"{words} {at_these_totals(analysis)}, nearby starts approach {names}."

    def attraction(self) -> str:
        """Say what nearby starts approach, with a range or recovery time for a sole attractor."""
        found, states = self.attractors, self.analysis.scenario.model.states
        if not found:
            return ""
        if self.analysis.equilibria.many and len(found) == len(self.chaos):
            found = found[:1]  # a finite run cannot tell whether two such attractors are one
        if len(found) > 1:
            words = f"Nearby starts approach {self._names(found, 'or')}."
            stable = sorted(e.point for e in self._points("stable"))
            between = [
                e for e in self.points if len(states) == 1 and stable[0] < e.point < stable[-1]
            ]
            tips = [e for e in between if e.stability == "unstable"]
            return (
                f"{words} It tips at {self._names(tips)}."
                if tips and not self.analysis.equilibria.crowded
                else words
            )
        (one,) = found
        if not isinstance(one, Equilibrium):
            spans = ranges(self.analysis.scenario.model, one)
            if isinstance(one, Chaos):
                return (
                    f"Orbits stay bounded, yet close starts part: the Lyapunov exponent is about "
                    f"{number(one.exponent, 1)}. They range over about {spans}."
                )
            return f"Nearby starts approach {self._name(one)}, with {spans}."
        if not one.stable:
            how = "signs of the rate beside it show" if len(states) == 1 else "flow beside it shows"
            return f"Nearby starts approach {self._name(one)}, as the {how}."
        verb = "spiral in to" if one.eigenvalues[0].imag else "approach"
        time = number(-1 / one.eigenvalues[0].real, 3)
        return f"Nearby starts {verb} {self._name(one)}, with a recovery time of {time}."

    def half_stable(self) -> list[str]:
        """Return sentences on the equilibria and cycles that attract from one side only."""
        points, cycles = self._points("half-stable"), self._cycles("half-stable")
        if len(self.analysis.scenario.model.states) == 1 and len(points) < 3:
            sides = [(self._name(e), "below" if e.from_below else "above") for e in points]
            return [f"{name} is half-stable: it attracts from {side} only." for name, side in sides]
        found: list[Equilibrium | LimitCycle] = [*points, *cycles]
        verb = "are half-stable: each" if found[1:] else "is half-stable: it"
        return (
            [f"{_opening(self._names(found))} {verb} attracts from one side only."] if found else []
        )

    def closed_orbits(self) -> str:
        """Say that there is a family of closed orbits, and name any centres."""
        centres = self._points("centre")
        measured = (
            ""
            if centres and all(e.kind is Kind.CENTRE for e in centres)
            else ", as nearly as can be measured"
        )
        if centres:
            return f"Nearby orbits close round {self._names(centres)}{measured}."
        return (
            f"Some orbits close, and so do their neighbours{measured}."
            * self.analysis.long_run.closed
        )

    def continua(self) -> str:
        """Describe the lines or surfaces of equilibria, and say whether they attract."""
        continua = self.analysis.equilibria.continua
        if not continua:
            return ""
        signs = np.concatenate([self._attracting(continuum) for continuum in continua])
        it = "them" if continua[1:] else "it"
        words = f"Every point on {self._shapes().removesuffix(' of equilibria')} is at rest."
        told = bool(self.analysis.at_totals)
        if self.analysis.equilibria.many:
            where = [resting_states(self.analysis.scenario.model, one) for one in continua]
            if all(where) and not where[2:]:
                words = f"Every state with {' or with '.join(where)} is at rest."
                it = "that set"
            elif self.at_totals:
                return ""
            told = bool(self.at_totals or self.attractors) and told
            if not told and (end := self._end_of_the_start()):
                return f"{words} {end}"
        if signs.any() and not told:
            part = it if signs.mean() > 0.95 else f"part of {it}"
            words += f" Nearby starts come to rest on {part}, each at a place of its own."
        return words

    def loop(self) -> str:
        """Say that some orbits seem to approach a homoclinic or heteroclinic loop."""
        words = "Some orbits seem to close in on a loop through saddles, ever more slowly."
        return words * self.analysis.long_run.loop

    def repelling_cycles(self) -> str:
        """Name the unstable limit cycles."""
        cycles = self._cycles("unstable")
        verb = "repel" if cycles[1:] else "repels"
        return f"{_opening(self._names(cycles))} {verb}." if cycles else ""

    def undecided(self) -> str:
        """Name the non-hyperbolic equilibria whose stability could not be decided."""
        points = self._points("non-hyperbolic")
        return f"The stability of {self._names(points)} is not decided." if points else ""

    def unstable(self) -> str:
        """Name the only saddle or unstable equilibrium, or count them if there are several."""
        found = [e for e in self.points if e.stability in ("unstable", "saddle")]
        if len(found) == 1:
            kind = found[0].decided or found[0].kind.value
            kind = "unstable" if kind == "unstable" else f"{'an' if kind[0] == 'u' else 'a'} {kind}"
            return f"{self._name(found[0])} is {kind}."
        kinds = Counter("saddle" if e.stability == "saddle" else "unstable point" for e in found)
        parts = [counted(count, kind).lower() for kind, count in kinds.items()]
        verb = "is" if next(iter(kinds.values()), 0) == 1 else "are"
        least = "at least " * (
            self.analysis.equilibria.crowded or not self.analysis.equilibria.exhaustive
        )
        return f"There {verb} {least}{listed(parts)}." if found else ""

    def extent(self) -> str:
        """Say how far a search that found no attractor has looked, or why there can be none."""
        equilibria, reach = self.analysis.equilibria, self.analysis.long_run.reach
        if (clock := equilibria.model.clock) is not None:
            name = equilibria.model.states[clock].label
            return f"{name} never stops. See the time series for what settles or repeats."
        if isinstance(equilibria.system, LotkaVolterra):
            sought = "The equilibria are exact"
        elif equilibria.many:
            sought = (
                "The rates are linear" if equilibria.exhaustive else "Some equilibria may be missed"
            )
        elif equilibria.crowded:
            sought = f"These are the {len(equilibria.known)} nearest the origin"
        else:
            sought = f"Equilibria were sought out to {self._bounds(equilibria.expanse.high[:, 0])}"
        if reach is None:
            return f"{sought}."
        if equilibria.many:
            return f"{sought}, and the orbits that were followed reached no stable cycle."
        return f"{sought}, and orbits followed from {self._bounds(reach)} reached no stable cycle."

    def discontinuities(self) -> str:
        """Say where the rates jump or, if they do not, where they have a corner.

        A jump can hold orbits as an equilibrium does, so it is always mentioned. A corner matters
        only if the rates have no derivative at some equilibrium.
        """
        model, rough = self.analysis.scenario.model, any(not e.eigenvalues for e in self.points)
        if jumps := discontinuity_words(model, "jump"):
            return f"{jumps} Starts may be held there."
        return discontinuity_words(model, "corner") * rough

    def negative(self) -> str:
        """Name the attractors of a population model that have a negative coordinate."""
        if self.analysis.equilibria.many:  # there are often several, and they would crowd the page
            return ""
        verb = "attract" if self.beyond[1:] else "attracts"
        return f"Beyond the axes, {self._names(self.beyond)} {verb}." if self.beyond else ""

    def _counted(self, count: int, noun: str) -> str:
        return f"Many {noun}s" if self.analysis.equilibria.crowded else counted(count, noun)

    def _points(self, stability: str) -> list[Equilibrium]:
        return [e for e in self.points if e.stability == stability]

    def _cycles(self, stability: str) -> list[LimitCycle]:
        return [cycle for cycle in self.cycles if cycle.stability == stability]

    def _name(self, found: Equilibrium | LimitCycle | Chaos) -> str:
        (state, *others) = self.analysis.scenario.model.states
        if isinstance(found, LimitCycle):
            name = f"a cycle of period {number(found.period)}"
            if (
                sum(number(cycle.period) == number(found.period) for cycle in self.analysis.cycles)
                > 1
            ):
                name += f" out to {state.label} = {number(found.extremes[1][0], 3)}"
            return name
        if isinstance(found, Chaos):
            return (
                f"an orbit that never repeats (Lyapunov exponent about {number(found.exponent, 1)})"
            )
        return point(found.point) if others else f"{state.label} = {point(found.point)}"

    def _names(self, found: Sequence[Equilibrium | LimitCycle | Chaos], word: str = "and") -> str:
        countless = self.analysis.equilibria.crowded and any(
            isinstance(f, Equilibrium) for f in found
        )
        most = MOST_NAMED_OF_COUNTLESS if countless else MOST_NAMED
        most = MOST_NAMED_OF_MANY if self.analysis.equilibria.many else most
        # Equilibria come first: after "a cycle out to x = 2", one would read as part of that name.
        shown = sorted(found[:most], key=lambda one: not isinstance(one, Equilibrium))
        names = [self._name(one) for one in shown]
        if len(found) > most:
            names.append("others" if countless else others(len(found) - most))
        return listed(names, word)

    def _shapes(self) -> str:
        """Return a phrase for the continua, such as "a line and a surface of equilibria"."""
        shapes = Counter(continuum_name(c.dimension) for c in self.analysis.equilibria.continua)
        shapes.update(
            "line" for c in self.analysis.equilibria.continua if c.dimension == 1 and c.ends[2:]
        )
        parts = [f"a {shape}" if n == 1 else f"several {shape}s" for shape, n in shapes.items()]
        return f"{listed(parts)} of equilibria" if parts else ""

    def _bounds(self, sizes: Iterable[float]) -> str:
        """Write a search's limits to one digit, just once if all variables have the same."""
        sign = "" if self.analysis.system.floored else "±"
        texts = [sign + number(size, 1).removeprefix("1×") for size in sizes]
        if len(set(texts)) == 1:
            return texts[0]
        pairs = zip(self.analysis.scenario.model.states, texts, strict=True)
        return ", ".join(f"{state.label} = {text}" for state, text in pairs)

    def _end_of_the_start(self) -> str:
        """Say where the main start comes to rest on a continuum: an epidemic's final size."""
        analysis, start = self.analysis, self.analysis.featured
        if not start:
            return ""
        last = followed_on(analysis.equilibria, [start])[0] or start
        if last.outcome is not Outcome.SETTLED or isinstance(last.destination, Equilibrium):
            return ""
        end = resting_place(last, abs(start.points).max(axis=1))
        assert end is not None
        place = ", ".join(number(n, 3) for n in end.tolist())
        return f"Start {analysis.scenario.featured + 1} ends at ({place})."

    def _attracting(self, continuum: Continuum) -> Mask:
        """Return whether every transverse direction is stable, at sample points on a continuum."""
        line = continuum.outline
        points = np.hstack([*np.linspace(line[:, :-1], line[:, 1:], 2 + 60 // line.shape[1])])
        points = points[:, (points >= 0).all(axis=0) | (not self.analysis.positive)]
        jacobians = self.analysis.system.jacobians(points)
        jacobians = jacobians[np.isfinite(jacobians).all(axis=(1, 2))]
        values, sizes = np.linalg.eigvals(jacobians), abs(jacobians).max(axis=(1, 2))
        across = np.take_along_axis(values, abs(values).argsort(), 1)[:, continuum.dimension :]
        return (across.real < -SHEAR * sizes[:, None]).all(axis=1) & bool(across.size)


def others(count: int) -> str:
    """Return the end of a list that leaves some out, such as "3 others"."""
    return f"{count} others" if count > 1 else "one other"


def total_words(analysis: Analysis) -> str:
    """Return a sentence that names each conserved total, or "" if there is none."""
    sums = [name for name, _ in named_totals(analysis)]
    if len(sums) > MOST_TOTALS:
        return f"{counted(len(sums), 'total')} are conserved, such as {sums[0]}."
    return f"{listed(sums)} {'are' if sums[1:] else 'is'} conserved." if sums else ""


def at_these_totals(analysis: Analysis) -> str:
    """Return the opening of a sentence about the totals of the main start: "Where it is 100"."""
    amounts, scenario = [amount for _, amount in named_totals(analysis)], analysis.scenario
    whose = f", as for start {scenario.featured + 1}" * bool(scenario.starts)
    if len(amounts) > MOST_TOTALS and scenario.starts:
        return f"At the totals of start {scenario.featured + 1}"
    return f"Where {'they are' if amounts[1:] else 'it is'} {listed(amounts)}{whose}"


def named_totals(analysis: Analysis) -> list[tuple[str, str]]:
    """Return each conserved total as a sum and as its value at the main start."""
    level, states = analysis.at_totals, analysis.scenario.model.states
    totals = analysis.equilibria.totals
    return [_total_words(states, t.weights, np.array(level.starts[0])) for t in totals if level]


def _total_words(states: Sequence[State], weights: Array, start: Array) -> tuple[str, str]:
    """Return a weighted sum, such as S + 0.5X, and its value at a start."""
    weights = weights / weights[weights != 0][0]
    terms = [
        f"{'−' if weight < 0 else '+'} {number(abs(weight)) * (abs(weight) != 1)}{state.label}"
        for weight, state in zip(weights.tolist(), states, strict=True)
        if weight
    ]
    return " ".join(terms).removeprefix("+ "), number(weights.dot(start))


def _opening(words: str) -> str:
    """Capitalise a phrase that starts with "a cycle". A variable's name must keep its case."""
    return f"A{words[1:]}" if words.startswith("a cycle") else words
