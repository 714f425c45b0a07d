"""Numbers as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from lvapp.analysis import Analysis
from lvapp.models.model import State

INTERVALS = 500
MOST_ROWS = 50_000


def trajectories_csv(analysis: Analysis) -> str:
    """One row per trajectory and time. One that ends early has no rows after its end."""
    scenario = analysis.scenario
    turns = max(
        (scenario.duration / t.period for t in analysis.trajectories if t.period), default=0
    )
    intervals = min(INTERVALS * (1 + int(turns / 12)), MOST_ROWS // max(len(scenario.starts), 1))
    grid = np.linspace(0, scenario.duration, intervals + 1)
    rows: list[Sequence[float]] = []
    for number, trajectory in enumerate(analysis.trajectories, 1):
        times = grid[grid <= trajectory.orbit.end_time]
        states = trajectory.orbit.at(times) if len(times) > 1 else trajectory.curve.origin[:, None]
        block = np.vstack([np.full(len(times), number), times, states]).T
        rows += block[np.isfinite(block).all(axis=1)].tolist()
    return as_csv(["trajectory", "time", *map(column_of, scenario.model.states)], rows)


def column_of(state: State) -> str:
    """It begins with the variable's letter, so no spreadsheet takes a name for a formula."""
    return f"{state.name} ({state.meaning})" if state.meaning else state.name


def as_csv(header: Sequence[str], rows: Iterable[Sequence[float | str]]) -> str:
    text = io.StringIO()
    if not "".join(header).isascii():
        text.write("\ufeff")  # without it, Excel reads UTF-8 as a code page
    # Quoted, for the spreadsheets that would part a name at a semicolon.
    quoted = ";" in "".join(header)
    csv.writer(text, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL).writerow(header)
    csv.writer(text).writerows([n if isinstance(n, str) else f"{n:.10g}" for n in r] for r in rows)
    return text.getvalue()
