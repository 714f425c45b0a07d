"""Events, measures and kept runs, as words and as the cells of tables."""

from lvapp.analysis import Analysis
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.measures import Measures
from lvapp.core.trajectories import Trajectory
from lvapp.explain.notation import number, point
from lvapp.explain.verdict import verdict_of
from lvapp.models.model import Model
from lvapp.scenario import Scenario

LETTERS = "ABCDEF"
"""The names of the kept runs."""
SIGNS = {"*": "×", "+": "+", "-": "−", "=": "="}
NONE = "–"

Table = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


def change_words(model: Model, event: Intervention) -> str:
    return f"{model.states[event.species].label} {SIGNS[event.operation]} {number(event.amount)}"


def events_words(scenario: Scenario) -> str:
    events, model = sorted(scenario.events, key=lambda event: event.time), scenario.model
    return "; ".join(
        f"{change_words(model, e)} at {model.elapsed} = {number(e.time)}" for e in events
    )


def experiment_lines(scenario: Scenario) -> list[str]:
    """For a caption: the events, the noise and the kept runs."""
    noise, lines = scenario.noise, [events_words(scenario)] * bool(scenario.events)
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


def differences(scenario: Scenario) -> list[dict[str, str]]:
    """For each kept run and then the current one: the settings on which any two differ."""
    settings = [_settings(run) for run in (*scenario.kept, scenario.as_kept())]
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
    """A column for each run. Measures are of the start that the time series is about."""
    runs = [*analysis.kept, analysis]
    differing = differences(analysis.scenario)
    columns = [
        own | {"verdict": verdict_of(run).headline} | _measured(run)
        for own, run in zip(differing, runs, strict=True)
    ]
    longest = max(columns, key=len)
    rows = [[name, *(column.get(name, NONE) for column in columns)] for name in longest]
    return [["", *LETTERS[: len(runs) - 1], "now"], *(row for row in rows if {*row[1:]} != {NONE})]


def _settings(run: Scenario) -> dict[str, str]:
    values = zip(run.model.parameters, run.values, strict=True)
    return {p.label: number(value, 15) for p, value in values} | {
        "start": point(run.starts[-1]) if run.starts else "none",
        "events": events_words(run) or "none",
    }


def _measured(run: Analysis) -> dict[str, str]:
    trajectory, measures, model = run.strongest, run.measured, run.scenario.model
    if not trajectory or not measures:
        return {}

    def time(value: float | None) -> str:
        return NONE if value is None else number(value)

    cells = {
        "from": point(trajectory.start.tolist()),
        "at the end": point(trajectory.solution.end.tolist()),
    }
    (_, *titles), *rows = measures_table(model, trajectory, measures)
    for (label, *row), died in zip(rows, measures.extinct_at, strict=True):
        cells |= {f"{title} {label}": cell for title, cell in zip(titles, row, strict=True)}
        cells[f"{label} died out at"] = time(died)
    return cells | {"period": time(trajectory.period), "settled by": time(measures.settling_time)}
