"""Draws what goes with a curve of the time series: its data, extremes, random runs and steps."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.equations.expression import names_in
from lvapp.explain.notation import number
from lvapp.explain.typeset import plain
from lvapp.figures import style
from lvapp.figures.activity import fixed_steps
from lvapp.figures.experiments import MOST_RANDOM
from lvapp.figures.labels import Labels
from lvapp.figures.observed import SYMBOLS
from lvapp.figures.sampling import FURTHEST, in_view
from lvapp.figures.traces import line, markers
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.intercepts import intercept_name
from lvapp.models.starts import time_of
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown, shows_results
from lvapp.view.curve_measures import measures_along
from lvapp.view.curves import Curve, curves_of

MOST_ANNOTATED = 4
"""With more curves than this, lines at capacities and the values of extremes would hide them."""


def under(analysis: Analysis, curve: Curve, view: Viewport, labels: Labels) -> list[Json]:
    """Return the traces that lie under a curve, and label them."""
    return _capacity(analysis, curve, view, labels) + _random_runs(analysis, curve, view)


def over(analysis: Analysis, curve: Curve, view: Viewport, labels: Labels) -> list[Json]:
    """Return the traces that lie over a curve, and label them."""
    scenario = analysis.scenario
    data = _lab_steps(analysis, curve, view)
    if Part.TRAJECTORIES in shown(scenario):
        data += _observed(scenario, curve, view) + _late_start(scenario, curve, view)
    return data + _extremes(analysis, curve, view, labels)


def _capacity(analysis: Analysis, curve: Curve, view: Viewport, labels: Labels) -> list[Json]:
    """Return a dashed line at a species' carrying capacity if it is in view, and label it."""
    if Part.STABILITY not in shown(analysis.scenario) or _crowded(analysis.scenario):
        return []
    model, i = analysis.scenario.model, curve.style
    capacity = analysis.equilibria.capacities.get(i, np.nan)
    swinging = model.discrete and analysis.long_run.swings  # its label would lie among the dots
    if swinging or not view.y.low <= capacity <= view.y.high:
        return []
    y = float(view.y.to_pixels(capacity))
    spots = [(view.x.pixels - dx, y - 5 * dy, -1, dy) for dy in (1, -1) for dx in (-4, 20)]
    if model.discrete:
        labels.place(number(capacity), style.SPECIES[i], spots)
    elif name := intercept_name(model, i, i):
        labels.place(plain(model, name), style.SPECIES[i], spots)
    points = (view.x.low, view.x.high), (capacity, capacity)
    return [line(f"capacity {i + 1}", view, points, style.SPECIES[i], 1, "3px,4px")]


def _random_runs(analysis: Analysis, curve: Curve, view: Viewport) -> list[Json]:
    """Return the trace of a curve in the first few random runs, or [] if none are shown."""
    scenario, i = analysis.scenario, curve.style
    if not (scenario.noise.size and shows_results(scenario) and (ensemble := analysis.ensemble)):
        return []
    values = curve.at(scenario, ensemble.points[:, :MOST_RANDOM], ensemble.times)
    rows = np.array(np.broadcast_arrays(ensemble.times, _drawable(view, values)))
    points = np.pad(rows, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan).reshape(2, -1)
    return [line(f"random runs {i + 1}", view, in_view(view, points), style.RANDOM[i], 1)]


def _lab_steps(analysis: Analysis, curve: Curve, view: Viewport) -> list[Json]:
    """Return the traces of a curve at the step-size lab's fixed steps, or [] outside the lab."""
    if not (trial := analysis.trial):
        return []
    values = _drawable(view, curve.at(analysis.scenario, trial.points, trial.times))
    points, i = np.array([trial.times, values]), curve.style
    return fixed_steps(f"steps {i + 1}", view, points, style.DASHES[i])


def _observed(scenario: Scenario, curve: Curve, view: Viewport) -> list[Json]:
    """Return markers for the observed counts, or for an expression in them alone, as a total is.

    An expression with a parameter in it is the model's, and was not observed.
    """
    if not scenario.observed:
        return []
    rows, i = np.array(scenario.observed, dtype=float).T, curve.style
    if curve.expression:
        model, used = scenario.model, set(names_in(curve.expression.tree))
        rates = any(
            name not in model.symbols and "'" in name for name in names_in(curve.expression.written)
        )
        unused = np.array([state.name not in used for state in model.states])
        if rates or unused.all() or any(p.name in used for p in model.parameters):
            return []
        rows[1:][unused] = 0  # these need not have been counted
    at = np.array([rows[0], curve.at(scenario, rows[1:], rows[0])])
    at, symbol = at[:, view.shows(at)], SYMBOLS[i % len(SYMBOLS)]
    return [markers(f"data {i + 1}", view, at, symbol, 4, style.PAPER, style.SPECIES[i])]


def _late_start(scenario: Scenario, curve: Curve, view: Viewport) -> list[Json]:
    """Return a marker where the bold curve begins, if its start has a time of its own."""
    if not scenario.starts or not time_of(start := scenario.starts[scenario.featured]):
        return []
    times, i = np.array([time_of(start)]), curve.style
    at = np.array([times, curve.at(scenario, np.array(start, dtype=float)[:, None], times)])
    at = at[:, view.shows(at)]
    return [markers(f"start {i + 1}", view, at, "square", 6, style.PAPER, style.SPECIES[i])]


def _extremes(analysis: Analysis, curve: Curve, view: Viewport, labels: Labels) -> list[Json]:
    """Return markers at a curve's maximum and minimum on the selected trajectory, and label them.

    Return [] if no start is selected, or if results are hidden.
    """
    scenario, i = analysis.scenario, curve.style
    if scenario.selected is None or not shows_results(scenario) or not analysis.featured:
        return []
    points = np.full((2, 2), np.nan)
    if curve.expression:
        own = measures_along(curve, scenario, analysis.featured)
        for column, extreme in enumerate((own.greatest, own.least)):
            points[:, column] = (extreme.time, extreme.value) if extreme else np.nan
    elif m := analysis.measured:
        points = np.array([(m.greatest_time, m.least_time), (m.greatest, m.least)])[:, :, i]
    if points[1, 0] == points[1, 1]:  # a constant needs its value once
        points[:, 1] = np.nan
    colour, pixels = style.SPECIES[i], view.to_pixels(points).T.tolist()
    for (x, y), value, side in zip(pixels, points[1].tolist(), (1, -1), strict=True):
        if np.isfinite(value) and not _crowded(scenario):
            # The label goes above a peak or below a trough, so that it is off its own curve.
            labels.place(number(value), colour, [(x, y, dx, side) for dx in (0, 1, -1)])
    points = points[:, view.shows(points)]
    return [markers(f"extremes {i + 1}", view, points, "diamond", 6, style.PAPER, colour)]


def _crowded(scenario: Scenario) -> bool:
    return len(curves_of(scenario)) > MOST_ANNOTATED


def _drawable(view: Viewport, values: Array) -> Array:
    """Return values within single precision, with a gap for any that a log scale cannot show."""
    values = values.clip(-FURTHEST, FURTHEST)
    return np.where(values > 0, values, np.nan) if view.y.log else values
