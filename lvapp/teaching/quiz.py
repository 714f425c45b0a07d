"""Words the question of "Predict, then reveal", and marks and explains a student's answer."""

from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.outcome import Outcome
from lvapp.explain.findings import Fact
from lvapp.explain.notation import number, point
from lvapp.explain.pairs import invasion_tests
from lvapp.explain.typeset import called, rate_name, stated
from lvapp.explain.verdict import verdict_of
from lvapp.models.model import Point
from lvapp.models.system import Array
from lvapp.teaching.outcomes import Guess, LongRun, choices, long_run, of_regime

NEAR = 0.05
"""How near a click must be to a point to count as on it, as a fraction of each axis."""

_INVADERS = {
    Guess.COEXISTENCE: "each can invade the other",
    Guess.SPECIES_1_WINS: "{0} can invade and {1} cannot",
    Guess.SPECIES_2_WINS: "{1} can invade and {0} cannot",
    Guess.FOUNDER_CONTROL: "neither can invade the other",
    Guess.NEUTRAL_LINE: "the two nullclines coincide",
    Guess.RUNAWAY: "each helps the other at least as much as crowding hurts",
}
"""The condition for each regime, in words. {0} and {1} stand for the species' names."""


@dataclass(frozen=True)
class Feedback:
    """The mark for an answer, and the sentences that explain it."""

    right: bool | None
    """Whether the guess was right, or None if there was none or the calculation cannot tell."""
    sentences: tuple[str, ...]


def question(analysis: Analysis) -> str:
    """Return the question to ask: about the pair's regime if it has one, or else about a start."""
    scenario = analysis.scenario
    if analysis.equilibria.regime:
        return "What happens when the two species meet?"
    if not scenario.starts:
        return "Add a start, and then say what becomes of it."
    start = point(scenario.starts[scenario.focus])
    return f"What becomes of start {scenario.focus + 1}, at {start}, in the long run?"


def feedback(analysis: Analysis, answer: str | Point) -> Feedback:
    """Mark and explain an answer, which is the value of a `Guess` or a clicked point.

    Text that is not among the offered choices, such as "shown", gets an explanation with no mark.
    """
    regime, options = analysis.equilibria.regime, choices(analysis)
    guess = Guess(answer) if isinstance(answer, str) and answer in options else None
    if regime and isinstance(answer, str):
        return _on_regime(analysis, regime, guess)
    run = long_run(analysis)
    if not run:
        return Feedback(None, (verdict_of(analysis).reason,))
    story = _story(analysis, run)
    if not run.end and not run.guess:
        return Feedback(None, (story,))
    if not isinstance(answer, str):
        return _on_place(analysis, run, answer, story)
    right = guess is run.guess if guess and run.guess else None
    if right is not False:
        return Feedback(right, (story,))
    assert guess
    return Feedback(False, (f"You chose “{options[guess]}”.", story, _why_not(analysis, guess)))


def _on_regime(analysis: Analysis, regime: Regime, guess: Guess | None) -> Feedback:
    """Mark a guess at a pair's regime, and explain the truth by which species can invade."""
    truth, names = of_regime(regime), [called(s) for s in analysis.scenario.model.states]
    tests = tuple(map(_spoken, invasion_tests(analysis)))
    reason = verdict_of(analysis).reason
    if guess in (None, truth):
        return Feedback(True if guess else None, (*tests, reason))
    assert guess
    needs = _INVADERS[guess].format(*names)
    if truth is Guess.RUNAWAY and guess is Guess.COEXISTENCE:
        needs, tests = "crowding outweighs their help to each other", ()
    chosen = f"You chose “{choices(analysis)[guess]}”, which holds when {needs}."
    return Feedback(False, (chosen, *tests, reason))


def _spoken(fact: Fact) -> str:
    """Return an invasion test as a sentence, with its formula and its numbers."""
    link = ", as" if set(fact.symbols) & set("<=>") else " is"
    return f"{fact.title}: {fact.symbols}{link} {fact.numbers}."


def _story(analysis: Analysis, run: LongRun) -> str:
    """Return a sentence that says what becomes of the start."""
    name, trajectory = f"Start {analysis.scenario.focus + 1}", run.trajectory
    if run.end and (trajectory.destination is None or trajectory.outcome is Outcome.SETTLED):
        return f"{name} comes to rest at {point(run.end)}."
    if run.end and isinstance(trajectory.destination, Equilibrium):
        return f"{name} heads for {point(run.end)}."
    if run.end:
        return f"{name} heads for the line of equilibria, near {point(run.end)}."
    if trajectory.period:
        return f"{name} never stops: it cycles with period {number(trajectory.period)}."
    if analysis.system.discrete and run.guess in (Guess.CYCLES, Guess.IRREGULAR):
        return f"{name} stays within bounds, and was not seen to settle or to repeat."
    if run.guess is Guess.CYCLES:
        return f"{name} never comes to rest, as every equilibrium pushes it on."
    if run.guess is Guess.RUNAWAY:
        end, start = trajectory.solution.last, trajectory.start
        how = "runs off, or oscillates ever wider" if end[1:].size else "rises without limit"
        how = "falls without limit" if len(end) == 1 and end[0] < start[0] else how
        how = "runs off without limit" if len(end) == 1 and analysis.system.discrete else how
        return f"{name} has no end point: it {how}."
    time = number(trajectory.solution.end_time)
    return f"{name} was followed to time {time} and its fate is still open, so this is not marked."


def _why_not(analysis: Analysis, guess: Guess) -> str:
    """Return a sentence that says why the start does not end as the student guessed."""
    scenario, equilibria = analysis.scenario, analysis.visible.equilibria
    single = len(stated(scenario.model)) == 1
    if single and not (analysis.system.timed or analysis.system.discrete):
        return _rates_at(analysis, scenario.starts[scenario.focus], "At the start")
    wanted = {
        Guess.COEXISTENCE: (True,) * len(scenario.model.states),
        Guess.SPECIES_1_WINS: (True, False),
        Guess.SPECIES_2_WINS: (False, True),
        Guess.EXTINCTION: (False, False),
    }
    if guess not in wanted or single or analysis.system.timed or not analysis.equilibria.exhaustive:
        verdict = verdict_of(analysis)
        return f"{verdict.headline}: {verdict.reason}"
    meant = [e for e in equilibria if e.present == wanted[guess]]
    if not meant:
        return "No equilibrium of the kind that you chose exists at these values."
    return _passed_over(analysis, max(meant, key=lambda e: e.stable))


def _on_place(analysis: Analysis, run: LongRun, place: Point, story: str) -> Feedback:
    """Mark a clicked point. It is right if it is near the trajectory's end point or its cycle.

    A click near the end point is still wrong if another equilibrium is less than half as far away.
    """
    spans = np.ptp(np.reshape(analysis.window, (-1, 2)), axis=1)[: len(place)]

    def near(other: Point) -> bool:
        """Return whether a point is within `NEAR` of the click on every axis."""
        return bool((abs(np.subtract(other, place)) <= NEAR * spans).all())

    def distance(other: Point) -> float:
        """Return a point's distance from the click, with each axis scaled to a length of 1."""
        return float(np.hypot.reduce(abs(np.subtract(other, place)) / spans))

    nearby = [e for e in analysis.visible.equilibria if near(e.point)]
    meant = min(nearby, key=lambda e: distance(e.point), default=None)
    if run.end and near(run.end) and not (meant and distance(meant.point) < distance(run.end) / 2):
        return Feedback(True, (story,))
    trajectory = run.trajectory
    if period := trajectory.period:
        end = trajectory.solution.times[-1]
        turn = trajectory.at(np.linspace(max(end - period, 0), end, 2000))
        if any(map(near, turn.T.tolist())):
            return Feedback(True, (story, "It passes your point on every turn."))
    if meant:
        return Feedback(False, (story, _passed_over(analysis, meant)))
    if any(near(on) for continuum in analysis.visible.continua for on in _along(continuum.outline)):
        elsewhere = "There are equilibria at your point too, but this start does not lead to them."
        return Feedback(False, (story, elsewhere))
    if run.guess is Guess.IRREGULAR:
        return Feedback(False, (story, "It has no end point."))
    if analysis.system.timed:
        return Feedback(False, (story, "It does not end at your point."))
    moving = _rates_at(analysis, place, f"At your point, {point(place)},")
    return Feedback(False, (story, moving, "A trajectory can only end where every rate is 0."))


def _along(outline: Array) -> list[Point]:
    """Return points at short steps along a line, whose corners are the columns of `outline`."""
    corners = np.arange(outline.shape[1])
    places = np.union1d(corners, np.linspace(0, corners[-1], 200))
    return list(zip(*(np.interp(places, corners, row).tolist() for row in outline), strict=True))


def _passed_over(analysis: Analysis, equilibrium: Equilibrium) -> str:
    """Return a sentence that says why the start does not end at this equilibrium."""
    place, kind = point(equilibrium.point), equilibrium.kind
    states, start = (
        analysis.scenario.model.states,
        analysis.scenario.starts[analysis.scenario.focus],
    )
    for state, first, last, factor in zip(
        states, start, equilibrium.point, analysis.system.factored, strict=True
    ):
        if factor and last and not first and not analysis.scenario.events:
            return f"{place} has {called(state)}, but this start has none, and none can arise."
    if equilibrium.stable:
        border = "the separatrix" if analysis.equilibria.saddle else "the edge of its basin"
        return f"{place} is stable too, but this start lies on the other side of {border}."
    if kind is Kind.CENTRE:
        return f"{place} is a centre: orbits go round it and never come closer."
    if kind is Kind.NON_HYPERBOLIC:
        return f"{place} is an equilibrium, but it does not draw this start in."
    for i, state in enumerate(states if analysis.system.floored else ()):
        if not equilibrium.point[i] and equilibrium.change_of(i) > 0:
            how = "by a factor of" if equilibrium.discrete else "at the rate"
            growth = number(float(equilibrium.jacobian[i, i]))
            return f"At {place}, {called(state)} can grow when rare, {how} {growth}."
    if kind is Kind.SADDLE:
        return f"{place} is a saddle: trajectories come near it and then turn away."
    return f"{place} is an equilibrium, but an unstable one: any perturbation grows."


def _rates_at(analysis: Analysis, place: Point, opening: str) -> str:
    """Return a sentence that begins with `opening` and gives each rate at a point."""
    rates = analysis.system.rates(np.array(place, dtype=float)).tolist()
    model = analysis.scenario.model
    pairs = zip(model.states, rates, strict=True)
    texts = (f"{rate_name(model, state)} = {number(rate, 3)}" for state, rate in pairs)
    return f"{opening} {' and '.join(texts)}."
