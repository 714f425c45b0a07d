"""Events, measures and kept runs, as words and as the cells of tables."""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.measures import Measures, measures_of
from lvapp.core.trajectories import Trajectory
from lvapp.explain.notation import number, point
from lvapp.explain.verdict import verdict_of
from lvapp.models.model import Model, Point
from lvapp.scenario import MAX_KEPT, Scenario

LETTERS = "ABCDEF"
"""The names of the kept runs."""
SIGNS = {"*": "×", "+": "+", "-": "−", "=": "="}
NONE = "–"

Table = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


def change_words(model: Model, event: Intervention) -> str:
    return f"{model.states[event.species].label} {SIGNS[event.operation]} {number(event.amount)}"


def events_words(run: Scenario, duration: float) -> str:
    """List the events that act within a duration, in their order."""
    events, model = sorted(run.events, key=lambda event: event.time), run.model
    return "; ".join(
        f"{change_words(model, e)} at {model.elapsed} = {number(e.time)}"
        for e in events
        if e.time < duration
    )


def experiment_lines(scenario: Scenario) -> list[str]:
    """For a caption: the events that act, the noise and the kept runs."""
    noise, events = scenario.noise, events_words(scenario, scenario.duration)
    lines = [events] * bool(events)
    lines += [f"Noise: σ = {number(noise.size, 15)}, seed {noise.seed}"] * bool(noise.size)
    kept = zip(LETTERS, differences(scenario)[:-1], strict=False)
    return lines + [f"{letter}: {summary(settings)}" for letter, settings in kept]


def measures_table(model: Model, trajectory: Trajectory, measures: Measures) -> Table:
    """A row for each species."""
    m, rows = measures, []
    for state, *own in zip(
        model.states, m.least, m.least_time, m.greatest, m.greatest_time, m.mean, strict=True
    ):
        least, when_least, greatest, when_greatest, mean = (number(float(n)) for n in own)
        rows.append(
            [state.label, f"{least} at {when_least}", f"{greatest} at {when_greatest}", mean]
        )
    return [["", "least", "greatest", "mean"], *rows]


def timing(model: Model, trajectory: Trajectory, measures: Measures) -> str:
    deaths = zip(model.states, measures.extinct_at, strict=True)
    words = [
        f"{state.label} died out at {number(time)}." for state, time in deaths if time is not None
    ]
    if trajectory.period:
        words.append(f"Means of one period, {number(trajectory.period)}.")
    elif measures.settling_time is None:
        words.append("Not settled in this run.")
    else:
        words.append(f"Settles to 1% at {number(measures.settling_time)}.")
    return " ".join(words)


def compared_start(run: Scenario, scenario: Scenario) -> int:
    """Return the index of the start by which a kept run is shown.

    It is the start that the time series is about if the run has it, and otherwise the run's last.
    """
    start = scenario.starts[scenario.strongest] if scenario.starts else None
    return run.starts.index(start) if start in run.starts else len(run.starts) - 1


def differences(scenario: Scenario) -> list[dict[str, str]]:
    """For each kept run and then the current one: the settings on which any two differ."""
    settings = [_settings(run, scenario) for run in (*scenario.kept, scenario.as_kept())]
    names = dict.fromkeys(name for own in settings for name in own)
    differing = [name for name in names if len({own.get(name, "0") for own in settings}) > 1]
    return [{name: own.get(name, "0") for name in differing} for own in settings]


def summary(settings: dict[str, str]) -> str:
    worded = {"start": "from {}", "events": "{}"}
    parts = [
        f"no {name}" if text == "none" else worded.get(name, f"{name} = {{}}").format(text)
        for name, text in settings.items()
    ]
    return ", ".join(parts) or "as it is now"


def comparison_table(analysis: Analysis) -> Table:
    """Return a column for each run, with the measures of all taken from one start.

    That is the start that the time series is about. If the runs differ in nothing but their starts,
    those are what is compared, and each run keeps its own.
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
    values = zip(run.model.parameters, run.values, strict=True)
    return {p.label: number(value, 15) for p, value in values} | {
        "start": point(run.starts[compared_start(run, scenario)]) if run.starts else "none",
        "events": events_words(run, scenario.duration) or "none",
    }


def _measured(run: Analysis, start: Point | None) -> dict[str, str]:
    """Return the cells of a run from this start, which is solved if it is not one of its own."""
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
        "from": point(trajectory.start.tolist()),
        "cut short at": time(orbit.end_time if orbit.outcome.cut_short else None),
        "at the end": point(orbit.end.tolist()),
    }
    (_, *titles), *rows = measures_table(model, trajectory, measures)
    for (label, *row), died in zip(rows, measures.extinct_at, strict=True):
        cells |= {f"{title} {label}": cell for title, cell in zip(titles, row, strict=True)}
        cells[f"{label} died out at"] = time(died)
    return cells | {"period": time(trajectory.period), "settled by": time(measures.settling_time)}
