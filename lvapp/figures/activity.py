"""Draws what an activity adds to the plots: Euler or RK4 steps, or a student's guessed point."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.stepping import trial_headline
from lvapp.figures import style
from lvapp.figures.labels import Labels, around
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import in_view
from lvapp.figures.traces import line, markers, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario.activities import Quiz

MOST_DOTTED = 150
"""A fixed-step run with more points than this is drawn as a line without dots."""
_CROSS = ((-7, -7), (7, 7), (0, 0), (-7, 7), (7, -7))


def on_plane(analysis: Analysis, plane: Plane, labels: Labels) -> list[Json]:
    """Return the phase plot's traces for the step-size lab or a clicked guess, and label them."""
    view, quiz = plane.view, analysis.scenario.activity
    if trial := analysis.trial:
        points = plane.project(trial.points, trial.times)
        seen = view.to_pixels(points[:, view.shows(points)]).T.tolist()
        labels.avoid(in_view(view, _bounded(view, points)))
        spots = [spot for at in seen[1:12] + seen[:1] for spot in around(*at)]
        labels.place(trial_headline(trial), style.METHOD, spots)
        return fixed_steps("steps", view, points, "solid")
    if isinstance(quiz, Quiz) and not isinstance(quiz.answer, str):
        place = plane.project(np.array(quiz.answer, dtype=float)[:, None])
        if view.shows(place).all():
            at = view.to_pixels(place)
            labels.reserve(place.T.tolist(), 7)
            x, y = at[:, 0].tolist()
            spots = [(x + 4 * dx, y + 4 * dy, dx, dy) for _, _, dx, dy in around(x, y)]
            labels.place("your guess", style.METHOD, spots)
            cross = stamp(view, _CROSS, at, np.array([[1.0], [0.0]]))
            return [line("guess", view, cross, style.METHOD, 3)]
    return []


def fixed_steps(name: str, view: Viewport, points: Array, dash: str) -> list[Json]:
    """Return a line through the fixed steps, with a dot at each if there are few enough."""
    data = [line(name, view, in_view(view, _bounded(view, points)), style.METHOD, 1.5, dash)]
    if points.shape[1] <= MOST_DOTTED:
        dots = points[:, view.shows(points)]
        data.append(markers(f"{name} dots", view, dots, "circle", 3, style.METHOD, style.METHOD))
    return data


def _bounded(view: Viewport, points: Array) -> Array:
    """Pull far-off points in to 100,000 pixels, as a browser struggles with larger coordinates.

    On a log scale the points are returned as they are.
    """
    if view.x.log or view.y.log:
        return points
    pixels = view.to_pixels(points)
    return view.to_values(pixels / np.maximum(abs(pixels).max(axis=0) / 1e5, 1))
