"""A fit's data and progress as JSON, which the page holds between requests.

They come back as untrusted input, so they are checked each time.
"""

from dataclasses import asdict, fields
from typing import Any

import numpy as np

from lvapp.core.equilibria.regimes import Regime
from lvapp.core.fit.dataset import ADDRESS, Culture, Dataset, LeftOut
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.search import Search
from lvapp.data.counts import MOST_SHOWN
from lvapp.data.limits import LARGEST, MAX_ROWS
from lvapp.equations.statements import MAX_VARIABLES
from lvapp.errors import InputError
from lvapp.fitting.progress import DRAWS, NO_REGIME, Fitting, Progress
from lvapp.fitting.task import Task

_MALFORMED = (AttributeError, KeyError, OverflowError, TypeError, ValueError)


def data_json(data: Dataset) -> dict[str, Any]:
    """Return a dataset as JSON for the page to store."""
    cultures = [{f.name: getattr(c, f.name).tolist() for f in fields(c)} for c in data.cultures]
    return {f.name: getattr(data, f.name) for f in fields(data)} | {"cultures": cultures}


def read_dataset(sent: Any) -> Dataset:
    """Rebuild a dataset from what `data_json` gave. Raise InputError if it is malformed."""
    try:
        names = tuple(str(name)[:300] for name in sent["names"])
        cultures = tuple(_culture(culture, len(names)) for culture in sent["cultures"])
        _require(1 <= len(names) <= MAX_VARIABLES and 1 <= len(cultures) <= 1 + len(names))
        either = bool(sent["either_order"]) and cultures[0].present == [True, True]
        return Dataset(
            cultures,
            names,
            str(sent["time_name"])[:300],
            min(int(sent["rows"]), MAX_ROWS),
            either,
            str(sent["zero"])[:300],
            tuple(str(name)[:300] for name, _ in zip(sent["columns"], names, strict=True)),
            tuple(_left_out(one, len(names)) for one in sent["left_out"][: 2 * MOST_SHOWN]),
            int(sent["omitted"]),
        )
    except _MALFORMED:
        raise InputError("The data are malformed. Read the file again.") from None


def progress_json(fitting: Fitting) -> dict[str, Any]:
    """Return a fit's progress as JSON for the page to store."""
    return asdict(fitting.progress)


def resumed(task: Task, sent: Any) -> Fitting:
    """Return a fit at the progress that the page sent, or a new one if that is None.

    Progress that is malformed, or does not match the task, raises InputError.
    """
    fitting = Fitting(task)
    if sent is None:
        return fitting
    try:
        rivals = [fitting.rival_problem(variant) for variant in task.rivals]
        regimes = tuple(sent["regimes"])
        _require(len(regimes) <= DRAWS and set(regimes) <= {*Regime, NO_REGIME})
        searches, checks, others = (
            tuple(_search(*pair) for pair in zip(sent[key], problems, strict=True))
            for key, problems in (
                ("searches", fitting.problems),
                ("checks", fitting.problems[:1] * 2),
                ("rivals", rivals),
            )
        )
        _require(0 <= (nested := int(sent["nested"])) <= len(others))
    except _MALFORMED:
        raise InputError("This progress belongs to another fit. Start the fit again.") from None
    fitting.progress = Progress(searches, checks, regimes, others, nested)
    return fitting


def _culture(sent: Any, size: int) -> Culture:
    times, counts = np.array(sent["times"], dtype=float), np.array(sent["counts"], dtype=float)
    _require(times.ndim == 1 and counts.shape == (size, len(times)) and len(times) <= 2 * MAX_ROWS)
    _require(bool((abs(times) <= LARGEST).all()) and not (abs(counts) > LARGEST).any())
    cells = np.array(sent["cells"], dtype=ADDRESS)
    runs = np.array(sent["runs"], dtype=float)
    _require(cells.shape == counts.shape and runs.shape == times.shape)
    culture = Culture.of(times, counts, cells, runs)
    _require(len(culture.times) > 0)
    return culture


def _left_out(sent: Any, size: int) -> LeftOut:
    species, time, count, cell = sent
    _require(species in range(size) and abs(time) <= LARGEST and abs(count) <= LARGEST)
    return int(species), float(time), float(count), str(cell)[:14]


def _search(sent: Any, problem: Problem) -> Search:
    best, trial = (tuple(float(n) for n in sent[key]) for key in ("best", "trial"))
    ends = tuple(tuple(float(n) for n in end) for end in sent["ends"][:100])
    for pure in (*filter(None, (best, trial)), *(end[1:] for end in ends)):
        _require(len(pure) == len(problem.unknowns) and bool((abs(np.array(pure)) < 1e6).all()))
    counts = {key: int(sent[key]) for key in ("agreed", "attempts", "steps", "rounds", "waves")}
    cost, share = None if sent["cost"] is None else float(sent["cost"]), float(sent["share"])
    _require(0 <= min(counts.values()) <= max(counts.values()) < 1000 and 0 < share <= 1)
    _require((cost is None) == (not best) and 0 <= (cost or 0) < np.inf)
    finished = bool(sent["finished"])
    return Search(best, cost, trial=trial, share=share, finished=finished, ends=ends, **counts)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
