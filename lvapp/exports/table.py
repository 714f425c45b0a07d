"""Exports trajectories, measures, tables of values and noisy runs as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.noise import Ensemble
from lvapp.equations.names import as_typed
from lvapp.errors import InputError
from lvapp.explain.comparison import LETTERS
from lvapp.explain.values import (
    Ending,
    ending_of,
    from_start,
    steps_in,
    times_by,
    values_ending,
    values_of,
)
from lvapp.models.model import State
from lvapp.models.system import Array
from lvapp.numbers import write_number
from lvapp.scenario import Scenario
from lvapp.view.curve_measures import measures_along
from lvapp.view.curves import expressions_of, rows_at

INTERVALS = 500
"""The default number of time intervals for each trajectory."""
MOST_IN_FILE = 100_000
"""The most rows in the file of trajectories, including those of the kept runs."""

Row = Sequence[float | str]


def trajectories_csv(analysis: Analysis) -> str:
    """Return CSV with one row per trajectory and time. Kept runs follow, as A1, A2 and so on.

    A map has a row for each generation, unless the user has chosen a step.
    Raises InputError if the step would give more than `MOST_IN_FILE` rows.
    """
    scenario = analysis.scenario
    step = scenario.table_step or (1.0 if scenario.model.discrete else None)
    count = max(sum(len(run.starts) for run in (scenario, *scenario.kept)), 1)
    most = MOST_IN_FILE // count - 1
    if step and (steps := steps_in(scenario.duration, step)) > most:
        raise InputError(
            f"At a step of {write_number(step)}, that would be {count * (steps + 1):,} rows: the "
            f"limit is {MOST_IN_FILE:,}. Choose a longer step in the table of values, or use "
            "fewer starts or kept runs."
        )
    runs = []
    for letter, run in _lettered(analysis):
        times = times_by(step, scenario.duration, most) if step else _even_times(run, most)
        runs += [
            (
                _labelled(f"{letter}{number}", _widened(scenario, run.scenario, table)),
                ending_of(one),
            )
            for number, one in enumerate(run.trajectories, 1)
            for table in [one.table(from_start(one, times, step))]
        ]
    return runs_csv(["trajectory", "time", *_columns(scenario)], runs)


def measures_csv(analysis: Analysis) -> str:
    """Return CSV of extremes, means and timings, with one row per trajectory and species."""
    states, runs = analysis.scenario.model.states, []
    for letter, run in _lettered(analysis):
        for number, (trajectory, m) in enumerate(
            zip(run.trajectories, run.measures, strict=True), 1
        ):
            columns = m.least, m.least_time, m.greatest, m.greatest_time, m.mean, m.extinct_at
            rows = [
                [f"{letter}{number}", column_of(state)]
                + ["" if n is None else n for n in (*own, trajectory.period, m.settling_time)]
                for state, *own in zip(states, *columns, strict=True)
            ]
            for curve in expressions_of(analysis.scenario):
                cells = *measures_along(curve, run.scenario, trajectory).cells, None
                rows.append(
                    [f"{letter}{number}", curve.text(run.scenario.model)]
                    + ["" if n is None else n for n in (*cells, trajectory.period, m.settling_time)]
                )
            runs.append((rows, ending_of(trajectory)))
    names = "min", "min_time", "max", "max_time", "mean", "extinct_at", "period", "settling_time"
    return runs_csv(["trajectory", "species", *names], runs)


def values_csv(analysis: Analysis) -> str:
    """Return the table of values as CSV, for the start featured in the time series."""
    headings, rows = values_of(analysis, column_of)
    return runs_csv(headings, [(map(np.ndarray.tolist, rows), values_ending(analysis, rows))])


def noise_csv(analysis: Analysis, ensemble: Ensemble) -> str:
    """Return CSV with one row per noisy run and time."""
    runs = []
    for number, points in enumerate(ensemble.points.transpose(1, 2, 0), 1):
        table = np.column_stack([ensemble.times, points])[~np.isnan(points).any(axis=1)]
        last, ending = float(table[-1, 0]), None
        if len(table) < len(points):
            ending = Ending(last, "it overflows, or the rates are undefined")
        elif last < analysis.scenario.duration * (1 - 1e-9):
            ending = Ending(last, "a longer run would take too many steps")
        runs.append(
            (_labelled(str(number), _widened(analysis.scenario, analysis.scenario, table)), ending)
        )
    return runs_csv(["run", "time", *_columns(analysis.scenario)], runs)


def runs_csv(header: Sequence[str], runs: Sequence[tuple[Iterable[Row], Ending | None]]) -> str:
    """Return CSV of each run's rows in turn, with two more columns if any run was cut short.

    Each row of such a run has the time at which it ended, and its first row has the reason.
    """
    if not any(ending for _, ending in runs):
        return as_csv(header, chain.from_iterable(rows for rows, _ in runs))
    marked = (
        [*row, ending.time, "" if i else ending.reason] if ending else [*row, "", ""]
        for rows, ending in runs
        for i, row in enumerate(rows)
    )
    return as_csv([*header, "cut_short_at", "reason"], marked)


def _lettered(analysis: Analysis) -> list[tuple[str, Analysis]]:
    """Return the current analysis with the prefix "", and then each kept run with its letter."""
    return [("", analysis), *zip(LETTERS, analysis.kept, strict=False)]


def _even_times(analysis: Analysis, most: int) -> Array:
    """Return evenly spaced times over the duration, with more for a cycle of many turns."""
    duration = analysis.scenario.duration
    turns = max((duration / t.period for t in analysis.trajectories if t.period), default=0)
    return np.linspace(0, duration, min(INTERVALS * (1 + int(turns / 12)), most) + 1)


def _columns(scenario: Scenario) -> list[str]:
    """Return the heading of each variable, and of each expression that the time series shows."""
    model = scenario.model
    return [*map(column_of, model.states), *(c.text(model) for c in expressions_of(scenario))]


def _widened(scenario: Scenario, run: Scenario, table: Array) -> Array:
    """Return a run's table of times and states, with a column for each expression that is shown."""
    return np.hstack([table, rows_at(expressions_of(scenario), run, table.T[1:], table.T[0]).T])


def _labelled(label: str, table: Array) -> Iterator[Row]:
    return ([label, *row.tolist()] for row in table)


def column_of(state: State) -> str:
    """Return a variable's column heading, such as "N (prey)".

    The symbol comes first, so that a spreadsheet cannot mistake a user's name for a formula.
    """
    name = as_typed(state.name)
    return f"{name} ({state.meaning})" if state.meaning else name


def _as_text(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would treat as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _cell(value: float | str) -> str:
    """Return a text as it is, a number to ten digits, and nothing for an undefined one."""
    return _as_text(value) if isinstance(value, str) else f"{value:.10g}" * (not math.isnan(value))


def as_csv(header: Sequence[str], rows: Iterable[Row]) -> str:
    """Return CSV text, with numbers to ten digits and a byte-order mark if it is not all ASCII.

    Rows are written one at a time, so a long table takes little more memory than its text.
    """
    text = io.StringIO()
    plain, quoted = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_ALL)
    for row in ([*map(_cell, row)] for row in chain([header], rows)):
        # Quote a row that has a semicolon, as some spreadsheets would split a name there.
        (quoted if ";" in "".join(row) else plain).writerow(row)
    whole = text.getvalue()
    return whole if whole.isascii() else f"\ufeff{whole}"  # or Excel reads UTF-8 as a code page
