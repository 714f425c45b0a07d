"""Many fits of one model, one for each treatment or run of a file."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.uncertainty import Estimate
from lvapp.errors import InputError
from lvapp.exports.table import as_csv
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.words import fit_warnings
from lvapp.lazy import lazy
from lvapp.models.model import Model
from lvapp.models.system import Array

WIDTH, HEIGHT = 132, 44
"""The size in pixels of the small plot beside each fit."""
MOST_DOTS = 40
ALIKE = 8
"""The small plots share a scale unless one is this many times as high as their median."""


@dataclass(frozen=True, eq=False)
class Line:
    """One line of the table of fits: its results, or else the reason why there are none."""

    name: str
    results: Results | None
    trouble: str = ""

    @classmethod
    def of(cls, name: str, fitting: Fitting | str) -> "Line":
        """Return the line for a finished fit, or for the message of one that was refused."""
        try:
            return (
                cls(name, None, fitting)
                if isinstance(fitting, str)
                else cls(name, Results(fitting))
            )
        except InputError as error:
            return cls(name, None, str(error))

    @lazy
    def warnings(self) -> list[str]:
        """The fit's warnings, or the reason why it failed."""
        return fit_warnings(self.results) if self.results else [self.trouble]


def batch_csv(model: Model, lines: Sequence[Line]) -> str:
    """Return CSV with a row for each fit: values, 95% intervals, goodness of fit and warnings."""
    starts = [] if model.discrete else [f"{state.name}(0)" for state in model.states]
    names, how = [p.name for p in model.parameters] + starts, " one step ahead" * model.discrete
    ends = [f"{name}{end}" for name in names for end in ("", " low 95%", " high 95%")]
    rows = []
    for line in lines:
        cells: list[float | str] = [""] * (len(ends) + 5)
        if results := line.results:
            found = (
                results.parameters[: len(model.parameters)] + results.starts[: len(model.states)]
            )
            estimate, series = results.estimate, " and ".join(filter(None, results.data.columns))
            cells = [
                "" if q.arbitrary else n
                for q in found
                for n in (q.value, *(q.interval or ("", "")))
            ]
            cells += [estimate.explained, estimate.sse, len(estimate.residuals)]
            cells += [results.task.errors + how, series]
        rows.append(
            [line.name, *cells, " ".join(line.warnings), results.data.omitted if results else ""]
        )
    return as_csv(
        ["name", *ends, "explained", "sse", "counts", "errors", "series", "warnings", "left out"],
        rows,
    )


def shared_tops(lines: Sequence[Line]) -> Array | None:
    """Return each species' common top for the small plots, or None if they differ too much."""
    counts = (line.results.data.cultures[0].counts for line in lines if line.results)
    sizes = np.array([[*map(_top, rows)] for rows in counts])
    alike = sizes.size and (sizes.max(axis=0) < ALIKE * np.median(sizes, axis=0)).all()
    return sizes.max(axis=0) if alike else None


def _top(counts: Array) -> float:
    """Return a little over a high percentile, so that one mistyped count does not set the scale."""
    return 1.0 if np.isnan(counts).all() else 1.15 * float(np.nanpercentile(abs(counts), 95))


def sketch(results: Results, tops: Array | None) -> list[tuple[str, str]]:
    """Return SVG paths of each species' fitted curve and counts, leaving out monocultures."""
    if isinstance(results.estimate.problem, OneStep):
        return _sketch_of_steps(results.estimate.problem, results.estimate, tops)
    culture = results.data.cultures[0]
    elapsed = culture.times - culture.times[0]
    times, paths = np.linspace(0, elapsed[-1], WIDTH // 2), []
    curves = results.estimate.band(0, times)[0]
    for curve, counts, top in zip(
        curves, culture.counts, results.unknowns.sizes if tops is None else tops, strict=True
    ):
        if not (seen := np.flatnonzero(~np.isnan(counts))).size:
            paths.append(("", ""))
            continue
        seen, low = seen[:: len(seen) // MOST_DOTS + 1], -top * (np.nanmin(counts) < 0)
        line, dots = (
            np.c_[
                3 + x / elapsed[-1] * (WIDTH - 6),
                (3 + (top - y) / (top - low) * (HEIGHT - 6)).clip(1, 99),
            ]
            for x, y in ((times, np.nan_to_num(curve)), (elapsed[seen], counts[seen]))
        )
        paths.append(_paths(line, dots))
    return paths


def _sketch_of_steps(
    problem: OneStep, estimate: Estimate, tops: Array | None
) -> list[tuple[str, str]]:
    """Return SVG paths for a map: each count against the one before, and the fitted curve.

    With more variables, each count is against its prediction, and the line is the diagonal.
    """
    single, paths = len(problem.origins) == 1, []
    across, counts = problem.origins[0] if single else estimate.predicted, problem.counts
    for i in range(len(problem.data.names)):
        own = np.flatnonzero(problem.species == i)
        top = (problem.unknowns.sizes if tops is None else tops)[i]
        own, low = own[:: len(own) // MOST_DOTS + 1], -top * (counts[own] < 0).any()
        curve = grid = np.linspace(low, top, WIDTH // 2)
        if single:
            curve = np.nan_to_num(problem.unscaled(problem.curve(estimate.pure, grid)[0]))
        line, dots = (
            (3 + np.c_[x - low, top - y] / (top - low) * [WIDTH - 6, HEIGHT - 6]).clip(1, 999)
            for x, y in ((grid, curve), (across[own], counts[own]))
        )
        paths.append(_paths(line, dots) if own.size else ("", ""))
    return paths


def _paths(line: Array, dots: Array) -> tuple[str, str]:
    """Return the SVG paths of a line and of some dots, from rows of pixels."""
    return (
        "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line),
        "".join(f"M{x:.1f} {y:.1f}h0" for x, y in dots),
    )
