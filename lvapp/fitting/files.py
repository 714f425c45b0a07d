"""Exports a fit as the JSON record of `lvapp fit`, and as CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.fit.one_step import OneStep
from lvapp.exports.table import as_csv, column_of
from lvapp.fitting.results import Quantity, Results
from lvapp.fitting.words import fit_notes, fit_warnings
from lvapp.link import write_link

LINK_DIGITS = 8
"""Significant digits of the fitted values in the record's link."""


def fit_record(
    results: Results, notes: Sequence[str] = (), warnings: Sequence[str] = ()
) -> dict[str, Any]:
    """Return the record that `lvapp fit` prints.

    `notes` and `warnings` come from reading the file, and go before the fit's own.
    """
    data, estimate, size = results.data, results.estimate, len(results.model.states)
    scenario, starts = results.scenario(LINK_DIGITS), results.starts[:size]

    def known(quantity: Quantity) -> bool:
        """Return whether to give its numbers. A fit to counts of every variable gives them all."""
        return not (quantity.arbitrary and data.uncounted)

    def values(some: list[Quantity]) -> dict[str, float | None]:
        return {q.name: q.value if known(q) else None for q in some}

    def intervals(some: list[Quantity]) -> dict[str, tuple[float, float] | None]:
        return {q.name: q.interval if known(q) else None for q in some if q.interval}

    record = {
        "parameters": values(results.parameters),
        "start": [*values(starts).values()],
        "sse": estimate.sse,
        "rows": data.rows,
        "link": write_link(scenario),
        "errors": results.task.errors,
        "columns": data.names,
        "time": data.time_name,
        "start_time": results.start_time,
        "starts_alone": values(results.starts[size:]),
        "intervals": intervals(results.parameters),
        "start_intervals": intervals(starts),
        "undetermined": [q.name for q in results.parameters if q.undetermined]
        + [f"{q.name}(0)" for q in starts if not known(q)],
        "uncounted": [results.model.states[i].name for i in data.uncounted],
        "explained": estimate.explained,
        "aicc": estimate.aicc,
        "regime": None if results.open else Analysis(scenario).equilibria.regime,
        "regimes": results.regimes,
        "variants": [
            {"name": r.name, "model": r.model.id, "sse": r.sse, "aicc": r.aicc}
            for r in results.rivals
        ],
        "notes": [*notes, *fit_notes(results)],
        "warnings": [*warnings, *fit_warnings(results)],
    }
    if isinstance(problem := estimate.problem, OneStep):
        first = problem.generations[0].states[:, problem.generations[0].first].tolist()
        record |= {
            "start": [None if np.isnan(count) else count for count in first],
            "prediction": "one step ahead",
            "step": problem.step,
            "predicted": len(problem.observed),
        }
    return record


def fit_csv(results: Results) -> str:
    """Return CSV with a row for each count, beside its fitted value and its residual."""
    problem, residuals = results.estimate.problem, results.estimate.residuals
    names, rows = [*map(column_of, results.model.states)], list[list[Any]]()
    places = zip(
        problem.cultures.tolist(), problem.species.tolist(), problem.rows.tolist(), strict=True
    )
    for (c, i, row), residual in zip(places, residuals.tolist(), strict=True):
        culture = results.data.cultures[c]
        count = float(culture.counts[i, row])
        fitted = count * np.exp(min(-residual, 700)) if problem.log else count - residual
        rows.append(
            ["alone" if c else "together", names[i], culture.times[row], count, fitted, residual]
        )
    value = "predicted one step ahead" if results.model.discrete else "fitted"
    return as_csv(["culture", "species", "time", "count", value, "residual"], rows)
