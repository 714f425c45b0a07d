"""The notes and warnings on a fit: how it was made, and what to distrust."""

import re

import numpy as np

from lvapp.core.equilibria.regimes import Regime
from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.outliers import Outlier
from lvapp.core.fit.search import GOOD
from lvapp.core.fit.uncertainty import Estimate
from lvapp.errors import quote
from lvapp.explain.attractors import listed
from lvapp.explain.notation import number
from lvapp.explain.typeset import called, sentence, wins
from lvapp.fitting.progress import NO_REGIME
from lvapp.fitting.results import Results
from lvapp.fitting.undetermined import undetermined_words

POOR = 0.6
"""A fit that explains less of the variation is called bad."""
CLOSE = 2
"""Variants whose AICc differ by less are not told apart."""
FAR_BETTER = 1.3
"""A fit is called far better if its sum of squares is this many times smaller."""


def fit_notes(results: Results) -> list[str]:
    """Return notes on the error model, harvests, events, and any guessed order of species."""
    task, fitting = results.task, results.fitting
    what = "predictions" if task.data.positive else "counts"
    why = "" if task.chosen or task.errors == "log" else f", as some {what} are not above 0"
    notes = [
        "Errors are log-normal: large and small counts may be off by the same percentage."
        if task.errors == "log"
        else f"Errors are absolute{why}: large and small counts may be off by the same number."
    ]
    if isinstance(problem := results.estimate.problem, OneStep):
        notes = _steps(problem) + notes
    if results.estimate.unequal:
        notes.append("Here the larger counts are off by more, and the intervals allow for that.")
    notes += _disturbances(results) + _assumptions(results)
    if task.data.either_order:
        first, second = (
            quote(name) if name else f"the {place} series"
            for name, place in zip(
                results.data.names,
                ("first", "second")[:: -1 if fitting.swapped else 1],
                strict=True,
            )
        )
        one, two = (called(state) for state in task.model.states[:2])
        costs = [s.cost for s in fitting.progress.searches if s.cost is not None]
        close = len(costs) == 2 and max(costs) < 1.15 * min(costs)
        notes.append(
            f"Nothing says which series is which, so both orders were tried. Taken: {first} as "
            f"{one} and {second} as {two}, which fits {'only slightly ' * close}better."
        )
    return notes


def _steps(problem: OneStep) -> list[str]:
    """Say how a map was fitted, what one step is, and which counts could not be predicted."""
    clock = quote(problem.data.time_name) if problem.data.time_name else "the times"
    stranded, certain = problem.stranded, problem.certain
    notes = [
        "The map is fitted by errors one step ahead: each count is predicted from the generation "
        "before. That takes the counts as exact, so large errors of counting bias the estimates.",
        f"One step is the usual spacing of {clock}, which is {problem.step:.4g}.",
    ]
    if stranded:
        some = "1 count is" if stranded == 1 else f"{stranded} counts are"
        notes.append(f"{some} not predicted, as a count just before is missing.")
    if certain:
        some = "1 count is" if certain == 1 else f"{certain} counts are"
        notes.append(f"{some} left out, as 0 after 0, or what an event sets, tests nothing.")
    return notes


def _assumptions(results: Results) -> list[str]:
    """Name the variables that were not counted, and say what time the equations use."""
    model, data, notes = results.model, results.data, []
    if names := [model.states[i].label for i in data.uncounted]:
        signs = " Every value is taken to be positive." * (
            results.unknowns.positive and model.typed
        )
        notes.append(f"{listed(names)} {'were' if names[1:] else 'was'} not counted.{signs}")
    if model.timed:
        first = f"{data.first_time(0):.7g}".replace("-", "−")
        notes.append(f"In the equations, {model.time} is {first} at the first count.")
    return notes


def _disturbances(results: Results) -> list[str]:
    """Name the harvests and the events that are part of the model, and any extinction."""
    model, data = results.model, results.data
    parts = [
        f"the harvest {q.label} = {number(q.value)}"
        for q in results.parameters
        if q.name in model.harvests
    ]
    idle: list[str] = []
    for event in data.events:
        acts = any(c.times[0] < event.time <= c.times[-1] for c in data.cultures)
        change = f"{event.operation}{number(event.amount)}".replace("*", "×").replace("-", "−", 1)
        (parts if acts else idle).append(
            f"the event {model.states[event.species].label} {change} at {event.time:.7g}"
        )
    died = model.populations and data.collapsed
    return [
        *[f"The model includes {listed(parts)}." for _ in parts[:1]],
        *[f"The counts do not span {listed(idle)}, which has no effect." for _ in idle[:1]],
        *["The counts end in zeros, so a population that reaches 0 stays there."] * died,
    ]


def fit_warnings(results: Results) -> list[str]:
    """Return a fit's warnings, starting with those that a change of data or choices may settle."""
    named = [outlier_words(results, wild) for wild in results.wild]
    return [
        *filter(None, (reverse_words(results), *named, errors_words(results))),
        *doubts(results),
    ]


def explained(estimate: Estimate) -> str:
    """Return the share of the variation that a fit explains, as a percentage of at least 0."""
    return f"{max(round(100 * estimate.explained), 0)}%"


def reverse_words(results: Results) -> str:
    """Return a warning if the reverse order of the species fits far better, or else empty text."""
    other = results.fitting.check(1)
    if not other or FAR_BETTER * other.sse > results.estimate.sse:
        return ""
    return (
        f"The reverse order, {','.join(results.data.columns[::-1])}, fits far better: it explains "
        f"{explained(other)} of the variation, against {explained(results.estimate)}."
    )


def outlier_words(results: Results, wild: Outlier) -> str:
    """Return a warning that names an outlier, and the value that its neighbours suggest."""
    culture = results.data.cultures[wild.culture]
    row = re.search(r"\d+$", culture.cells[wild.species, wild.row])
    name, count = results.data.names[wild.species], culture.counts[wild.species, wild.row]
    source = "the step before suggests" if results.model.discrete else "its neighbours suggest"
    return (
        f"{f'Row {row[0]}: the' if row else 'The'} count {f'of {quote(name)} ' * bool(name)}at "
        f"{culture.times[wild.row]:.7g} is {count:.7g}, where {source} about "
        f"{number(wild.expected, 2)}. Check it for a slip, as one such count can spoil a fit."
    )


def errors_words(results: Results) -> str:
    """Return a warning if the two error models give different outcomes, or else empty text."""
    if not results.other_outcome:
        return ""
    task = results.task
    return (
        f"The choice of errors decides the outcome: “{results.outcome}” with {task.errors} errors, "
        f"but “{results.other_outcome}” with {task.other_errors} ones. Rely on neither."
    )


def doubts(results: Results) -> list[str]:
    """Return warnings of a poor fit, correlated residuals, ill-determined values and the like."""
    estimate, warnings = results.estimate, []
    noiseless = estimate.explained > 0.9999
    if isinstance(estimate.problem, OneStep):
        warnings += [] if noiseless else _doubts_of_steps(estimate.problem, estimate)
    elif estimate.explained < POOR:
        warnings.append(
            f"The model fits badly: it explains {explained(estimate)} of the "
            "variation. Do not rely on its values, or on their intervals."
        )
    elif estimate.autocorrelation > _beyond_chance(estimate) and not noiseless:
        warnings.append(
            "The residuals are autocorrelated, so the model misses something, or the errors are "
            "not independent. The intervals are then too narrow."
        )
    warnings += undetermined_words(results)
    if stopped := [q.label for q in results.parameters if q.at_zero and not q.undetermined]:
        warnings.append(
            f"The fit stops at 0 for {listed(stopped)}, as the other sign is not allowed."
        )
    search = results.fitting.progress.searches[results.fitting.swapped]
    if search.agreed < 2 and estimate.explained < 1 - GOOD / 5:
        warnings.append("Only one attempt reached this fit, so there may be a better one.")
    if estimate.freedom < 3:
        warnings.append("There are hardly more counts than unknowns, so any model would fit.")
    return warnings


def _beyond_chance(estimate: Estimate) -> float:
    """Return the least correlation of the residuals that is both significant and large."""
    return float(max(2.6 / len(estimate.residuals) ** 0.5, 0.3))


def _doubts_of_steps(problem: OneStep, estimate: Estimate) -> list[str]:
    """Return any warning of a map's poor fit.

    Near a stable point even the true map explains little, so that alone does not condemn it.
    """
    own = problem.origins[problem.species, np.arange(len(problem.species))]
    limit = _beyond_chance(estimate)
    if estimate.correlation_along(own, np.zeros(len(own))) > limit or estimate.explained < -0.5:
        return [
            "The model fits badly: the counts follow a curve of another shape. Do not rely on "
            "its values, or on their intervals."
        ]
    if abs(estimate.autocorrelation) > limit:
        return [
            "The residuals are autocorrelated, so the model misses something, such as a "
            "lag, or the counts have errors of their own. The intervals may then mislead."
        ]
    return [
        f"One step ahead, the map explains only {explained(estimate)} of the variation. The rest "
        "is chance, or something that the model lacks."
    ] * (estimate.explained < POOR)


def regime_name(results: Results, regime: str) -> str:
    """Return a regime's name for display, with the winner's name if one species wins."""
    if regime.endswith("wins"):
        state = results.model.states["2" in regime]
        return f"{sentence(state)} {wins(state)}"
    names = {NO_REGIME: "None of the usual regimes", Regime.NEUTRAL_LINE: "Neutral coexistence"}
    return names.get(regime, regime.capitalize())


def comparison(results: Results) -> str:
    """Return a sentence on which variant the data favour, by AICc."""
    scored = [(rival.name, rival.aicc) for rival in results.rivals if rival.aicc is not None]
    if len(scored) < 2:
        return "There are too few counts to compare variants."
    (best, least), (second, next_least) = scored[:2]
    if next_least - least < CLOSE:
        return f"The data hardly tell “{best}” from “{second}”."
    return f"The data favour “{best}”, by {number(next_least - least, 3)} in AICc."
