"""Numbers as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.noise import Ensemble
from lvapp.explain.comparison import LETTERS
from lvapp.explain.values import MOST_ROWS, times_by
from lvapp.models.model import State
from lvapp.models.system import Array

INTERVALS = 500


def trajectories_csv(analysis: Analysis) -> str:
    """One row per trajectory and time, with those of kept runs after them, as A1, A2 and so on."""
    runs, rows = [("", analysis), *zip(LETTERS, analysis.kept, strict=False)], []
    for letter, run in runs:
        for number, table in enumerate(tables_of(run, analysis.scenario.table_step), 1):
            rows += [[f"{letter}{number}", *row] for row in table.tolist()]
    return as_csv(["trajectory", "time", *map(column_of, analysis.scenario.model.states)], rows)


def tables_of(analysis: Analysis, step: float | None = None) -> list[Array]:
    """For each trajectory, rows of a time and a state. One that ends early has none after that."""
    scenario, most = analysis.scenario, MOST_ROWS // max(len(analysis.scenario.starts), 1)
    if step := step or scenario.table_step:
        grid = times_by(step, scenario.duration, most)
    else:
        turns = [scenario.duration / t.period for t in analysis.trajectories if t.period]
        intervals = min(INTERVALS * (1 + int(max(turns, default=0) / 12)), most)
        grid = np.linspace(0, scenario.duration, intervals + 1)
    return [trajectory.table(grid) for trajectory in analysis.trajectories]


def measures_csv(analysis: Analysis) -> str:
    """One row per trajectory and species."""
    states, rows = analysis.scenario.model.states, []
    for letter, run in [("", analysis), *zip(LETTERS, analysis.kept, strict=False)]:
        for number, (trajectory, m) in enumerate(
            zip(run.trajectories, run.measures, strict=True), 1
        ):
            columns = m.least, m.least_time, m.greatest, m.greatest_time, m.mean, m.extinct_at
            for state, *own in zip(states, *columns, strict=True):
                cells = (*own, trajectory.period, m.settling_time)
                rows.append(
                    [
                        f"{letter}{number}",
                        column_of(state),
                        *("" if n is None else n for n in cells),
                    ]
                )
    names = "min", "min_time", "max", "max_time", "mean", "extinct_at", "period", "settling_time"
    return as_csv(["trajectory", "species", *names], rows)


def noise_csv(analysis: Analysis, ensemble: Ensemble) -> str:
    """One row per random run and time."""
    rows = [
        [number, time, *state]
        for number, run in enumerate(ensemble.points.transpose(1, 2, 0).tolist(), 1)
        for time, state in zip(ensemble.times.tolist(), run, strict=True)
        if not math.isnan(sum(state))
    ]
    return as_csv(["run", "time", *map(column_of, analysis.scenario.model.states)], rows)


def column_of(state: State) -> str:
    """It begins with the variable's letter, so no spreadsheet takes a name for a formula."""
    return f"{state.name} ({state.meaning})" if state.meaning else state.name


def _as_text(cell: str) -> str:
    """A spreadsheet would take some for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def as_csv(header: Sequence[str], rows: Iterable[Sequence[float | str]]) -> str:
    text, rows = (
        io.StringIO(),
        [[_as_text(n) if isinstance(n, str) else f"{n:.10g}" for n in r] for r in rows],
    )
    whole = "".join(map("".join, (header, *rows)))
    if not whole.isascii():
        text.write("\ufeff")  # without it, Excel reads UTF-8 as a code page
    for row in (header, *rows):
        # Quoted, for the spreadsheets that would part a name at a semicolon.
        quoted = ";" in "".join(row)
        csv.writer(text, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL).writerow(row)
    return text.getvalue()
