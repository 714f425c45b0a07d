"""Draws what an experiment adds to the plots: kept runs, random runs, events and extremes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.noise import Ensemble
from lvapp.explain.comparison import LETTERS, change_words
from lvapp.figures import style
from lvapp.figures.captions import name_beside, name_line
from lvapp.figures.labels import Labels
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import FURTHEST, in_view, sample_segments
from lvapp.figures.traces import dots, join, line, markers
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario.reveal import shows_results

MOST_RANDOM = 15
"""The most random runs drawn as curves, as more would hide each other. All end points are drawn."""


def kept_runs(analysis: Analysis) -> Iterator[tuple[str, Analysis]]:
    """Return the letter and analysis of each run kept for comparison, unless results are hidden."""
    return zip(LETTERS, analysis.kept if shows_results(analysis.scenario) else (), strict=False)


def on_plane(analysis: Analysis, plane: Plane, labels: Labels) -> list[Json]:
    """Return the phase plot's traces for kept runs and random runs, and label the kept ones.

    A kept run's nullcline is drawn only if it differs from the current one.
    """
    view, data, curved = plane.view, [], not plane.axes.graphed
    for letter, run in kept_runs(analysis):
        data += _kept_lines(letter, run, plane, labels)
        if curved:
            own = plane.for_run(run.scenario)
            samples = sample_segments(run.system, run.segments, own, rough=True)
            points = own.project(samples.points, samples.times)
            data.append(_runs(f"kept {letter}", plane, points, style.KEPT[-1], 1.2))
            last = points[:, samples.owners == len(run.segments) - 1]
            if run.system.discrete:  # beside a dot, as nothing lies between them
                seen = view.to_pixels(last[:, view.shows(last)][:, 1:6])
                name_beside(labels, letter, style.QUIET, seen.T.tolist())
            else:
                name_line(labels, letter, style.QUIET, in_view(view, last), (0.85, 0.7, 0.5, 0.3))
    if (ensemble := _ensemble(analysis)) and curved:
        rows = _laid_out(ensemble)
        points, ends = (
            plane.project(rows[1:], rows[0]),
            plane.project(ensemble.ends, ensemble.times[-1]),
        )
        data.append(_runs("random runs", plane, points, style.RANDOM[-1], 1))
        ends = ends[:, view.shows(ends)]
        data.append(markers("random ends", view, ends, "circle", 2, style.METHOD, style.METHOD))
    return data


def _runs(name: str, plane: Plane, points: Array, colour: str, width: float) -> Json:
    """Return the curves of some runs, or in a map their dots."""
    if plane.axes.model.discrete:
        return dots(name, plane.view, points, colour, 2)
    return line(name, plane.view, in_view(plane.view, points), colour, width)


def _kept_lines(letter: str, run: Analysis, plane: Plane, labels: Labels) -> list[Json]:
    """Return a kept run's nullclines and zero-growth lines, where they have changed since."""
    view, axes, data = plane.view, plane.axes, list[Json]()
    if not (cut := plane.phase.slice_at(plane.moment)):
        return data
    kept = replace(cut, system=run.system.at(0 if axes.timed else plane.moment))
    for i in (*axes.chosen * plane.phase.has_field, *plane.for_run(run.scenario).axes.consumers):
        points = kept.nullcline(i, view.box)
        if not np.array_equal(points, cut.nullcline(i, view.box), equal_nan=True):
            name = f"kept {letter} line {i + 1}"
            data.append(line(name, view, points, style.KEPT[i], 1.5, style.DASHES[i]))
            name_line(labels, letter, style.SPECIES[i], points, (0.15, 0.85, 0.3, 0.7))
    return data


def event_lines(analysis: Analysis, view: Viewport, labels: Labels) -> list[Json]:
    """Return a dotted vertical line at the time of each event, such as a cull, and label each."""
    scenario, lines = analysis.scenario, []
    for event in [event for event in scenario.events if event.time < scenario.duration]:
        lines.append(np.array([[event.time] * 2, [view.y.low, view.y.high]]))
        x, top = float(view.x.to_pixels(event.time)), view.y.pixels
        spots = [
            (x + 16 * side, top + 6 - drop, side, -1) for drop in (0, 16, 32) for side in (1, -1)
        ]
        labels.place(change_words(scenario.model, event), style.METHOD, spots)
    return [line("events", view, join(lines), style.METHOD, 1, "2px,3px")] if lines else []


def _ensemble(analysis: Analysis) -> Ensemble | None:
    """Return the random runs, or None if there is no noise or results are hidden."""
    return (
        analysis.ensemble
        if analysis.scenario.noise.size and shows_results(analysis.scenario)
        else None
    )


def _laid_out(ensemble: Ensemble) -> Array:
    """Return the first `MOST_RANDOM` runs end to end, each followed by a column of NaN.

    The first row has the times, and then there is a row for each species.
    """
    points = ensemble.points[:, :MOST_RANDOM].clip(-FURTHEST, FURTHEST)
    rows = np.concatenate([np.broadcast_to(ensemble.times, points[:1].shape), points])
    return np.pad(rows, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan).reshape(len(rows), -1)
