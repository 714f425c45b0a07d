"""Sentences and tables for interventions, measures of trajectories, and kept runs.

A kept run is an earlier scenario that the user has saved to compare with the current one.
"""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.measures import Measures, measures_of
from lvapp.core.trajectories import Trajectory
from lvapp.explain.notation import number, point
from lvapp.explain.verdict import verdict_of
from lvapp.models.model import Model, Point
from lvapp.models.starts import time_of
from lvapp.scenario import MAX_KEPT, Scenario

LETTERS = "ABCDEF"
"""The names of the kept runs."""
SIGNS = {"*": "×", "+": "+", "-": "−", "=": "="}
"""The printed sign for each operation of an intervention."""
NONE = "–"
"""The text of a table cell that has no value."""

Table = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


def start_words(model: Model, start: Point) -> str:
    """Return a start as a point, with its time if it has one of its own: "2 at t = 1.5"."""
    return point(start) + f" at {model.time} = {number(time_of(start))}" * bool(time_of(start))


def change_words(model: Model, event: Intervention) -> str:
    """Return what an intervention does, such as "N × 0.5"."""
    return f"{model.states[event.species].label} {SIGNS[event.operation]} {number(event.amount)}"


def events_words(run: Scenario, duration: float) -> str:
    """List a run's interventions before `duration` in time order, as "N × 0.5 at t = 10; …"."""
    events, model = sorted(run.events, key=lambda event: event.time), run.model
    return "; ".join(
        f"{change_words(model, e)} at {model.elapsed} = {number(e.time)}"
        for e in events
        if e.time < duration
    )


def experiment_lines(scenario: Scenario) -> list[str]:
    """Return caption lines for the interventions that take place, the noise and each kept run."""
    noise, events = scenario.noise, events_words(scenario, scenario.duration)
    lines = [events] * bool(events)
    lines += [f"Noise: σ = {number(noise.size, 15)}, seed {noise.seed}"] * bool(noise.size)
    kept = zip(LETTERS, differences(scenario)[:-1], strict=False)
    return lines + [f"{letter}: {summary(settings)}" for letter, settings in kept]


def at_time(model: Model, value: float, time: float) -> str:
    """Return a value with the time at which it is reached, such as "60 at t = 0"."""
    return f"{number(value)} at {_moment(model, time)}"


def _moment(model: Model, time: float) -> str:
    return f"{model.elapsed}\xa0=\xa0{number(time)}"


def measures_table(model: Model, trajectory: Trajectory, measures: Measures) -> Table:
    """Return a table of each species' minimum and maximum, with their times, and its mean."""
    m, rows = measures, []
    for state, *own in zip(
        model.states, m.least, m.least_time, m.greatest, m.greatest_time, m.mean, strict=True
    ):
        least, when_least, greatest, when_greatest, mean = map(float, own)
        rows.append(
            [
                state.label,
                at_time(model, least, when_least),
                at_time(model, greatest, when_greatest),
                number(mean),
            ]
        )
    return [["", "minimum", "maximum", "mean"], *rows]


def timing(model: Model, trajectory: Trajectory, measures: Measures) -> str:
    """Return sentences that give any extinction times, and the period or the settling time."""
    deaths = zip(model.states, measures.extinct_at, strict=True)
    words = [
        f"{state.label} died out at {_moment(model, time)}."
        for state, time in deaths
        if time is not None
    ]
    if trajectory.period:
        words.append(f"Means over one period, {number(trajectory.period)}.")
    elif measures.settling_time is None:
        words.append("Not settled in this run.")
    else:
        words.append(f"Within 1% of its limit from {_moment(model, measures.settling_time)}.")
    return " ".join(words)


def compared_start(run: Scenario, scenario: Scenario) -> int:
    """Return the index of the start that represents a kept run in comparisons.

    It is the start featured in the time series if the run has it, and otherwise the run's last.
    """
    start = scenario.starts[scenario.featured] if scenario.starts else None
    return run.starts.index(start) if start in run.starts else len(run.starts) - 1


def differences(scenario: Scenario) -> list[dict[str, str]]:
    """Return, for each kept run and then the current one, the settings on which any two differ.

    The keys are parameter labels, "start" and "events". A parameter that a run lacks counts as 0.
    """
    settings = [_settings(run, scenario) for run in (*scenario.kept, scenario.as_kept())]
    names = dict.fromkeys(name for own in settings for name in own)
    differing = [name for name in names if len({own.get(name, "0") for own in settings}) > 1]
    return [{name: own.get(name, "0") for name in differing} for own in settings]


def summary(settings: dict[str, str]) -> str:
    """Return one run's entry from `differences` as a phrase, such as "r = 2, from (10, 5)"."""
    worded = {"start": "from {}", "events": "{}"}
    parts = [
        f"no {name}" if text == "none" else worded.get(name, f"{name} = {{}}").format(text)
        for name, text in settings.items()
    ]
    return ", ".join(parts) or "as it is now"


def comparison_table(analysis: Analysis) -> Table:
    """Return a table of settings, verdicts and measures, with a column for each run.

    The kept runs come first, then the current one. All are measured from the start featured in the
    time series, unless they differ only in their starts, in which case each keeps its own.
    """
    scenario, runs = analysis.scenario, [*analysis.kept, analysis]
    differing = [
        {name: text for name, text in own.items() if name != "start"}
        for own in differences(scenario)
    ]
    starts = [
        own[compared_start(run.scenario, scenario)] if (own := run.scenario.starts) else None
        for run in runs
    ]
    if any(differing):
        starts = [next(filter(None, reversed(starts)), None)] * len(runs)
    columns = [
        own | {"verdict": verdict_of(run).headline} | _measured(run, start)
        for own, run, start in zip(differing, runs, starts, strict=True)
    ]
    longest = max(columns, key=len)
    rows = [[name, *(column.get(name, NONE) for column in columns)] for name in longest]
    return [["", *LETTERS[: len(runs) - 1], "now"], *(row for row in rows if {*row[1:]} != {NONE})]


def _settings(run: Scenario, scenario: Scenario) -> dict[str, str]:
    """Return a run's parameter values, compared start and interventions as text, by name."""
    values = zip(run.model.parameters, run.values, strict=True)
    return {p.label: number(value, 15) for p, value in values} | {
        "start": start_words(run.model, run.starts[compared_start(run, scenario)])
        if run.starts
        else "none",
        "events": events_words(run, scenario.duration) or "none",
    }


def _measured(run: Analysis, start: Point | None) -> dict[str, str]:
    """Return a run's table cells for a start, solving from it if the run does not have it."""
    model = run.scenario.model
    if not start or (min(start) < 0 and not model.signed):
        return {}
    if start not in run.scenario.starts:
        alone = replace(run.scenario, starts=(start,), selected=None)
        run = Analysis(alone, run.accuracy, share=1 / MAX_KEPT)
    trajectory = run.trajectories[run.scenario.starts.index(start)]
    (measures,), orbit = measures_of(run.equilibria, [trajectory]), trajectory.solution

    def time(value: float | None) -> str:
        return NONE if value is None else number(value)

    cells = {
        "from": start_words(model, start),
        "stopped at time": time(orbit.end_time if orbit.outcome.cut_short else None),
        "at the end": point(orbit.end.tolist()),
    }
    (_, *titles), *rows = measures_table(model, trajectory, measures)
    for (label, *row), died in zip(rows, measures.extinct_at, strict=True):
        cells |= {f"{title} {label}": cell for title, cell in zip(titles, row, strict=True)}
        cells[f"extinction time of {label}"] = time(died)
    return cells | {
        "period": time(trajectory.period),
        "settling time": time(measures.settling_time),
    }
