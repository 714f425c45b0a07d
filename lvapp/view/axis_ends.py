"""Fits the ends of axes that are not simply a variable's, and the angle from which to see a box."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from lvapp.core.integrate.solution import Segments, states_at
from lvapp.models.model import Point
from lvapp.models.system import Array
from lvapp.scenario.plane import Ends
from lvapp.view.framing import LARGEST, SMALLEST, ends_around

POINTS = 2000
"""About the points, for all the runs together, from which ends and angles are judged."""
MOST_DECADES = 12
RUNAWAY, SHOWN_OF_RUNAWAY = 20, 3
"""A solution runs away if the second half of its run enlarges it by the first factor.

It is then shown up to the second factor times the size of the starts and the other solutions.
"""
POLE = 20
"""Values this many times further out than nineteen in twenty of all are taken for a pole's."""
USUAL_ANGLES = (35.0, 22.0)
CLEARLY_BETTER = 1.15
_ANGLES = [USUAL_ANGLES, *product((35, 20, 55, 70, 110, 125, 145, 160), (22, 12, 35))]
_CELLS = 40


def spread(paths: Sequence[Segments]) -> list[tuple[Array, Array]]:
    """Return times and states along each run: at even times, and at some of the solver's steps."""
    found, count = [], max(POINTS // (2 * len(paths) or 1), 20)
    for path in paths:
        steps = np.concatenate([segment.times for segment in path])
        even = np.linspace(steps[0], path[-1].end_time if path[-1].period else steps[-1], count)
        # The first steps are so short that a variable rising from 0 would stretch a log axis.
        steps = steps[steps > even[0] + 1e-3 * (even[-1] - even[0])]
        times = np.sort(np.append(even, steps[:: len(steps) // count + 1]))
        found.append((times, states_at(path, times)))
    return found


def linear_ends(values: Array) -> Ends:
    """Return round ends that cover the values and 0, apart from those close to a pole."""
    values = values[np.isfinite(values)]
    if not values.any():
        return -1.0, 1.0
    usual = float(np.percentile(abs(values[values != 0]), 95))
    values = values if abs(values).max() < POLE * usual else values.clip(-2 * usual, 2 * usual)
    low, high = ends_around([1.1 * values.min(), 1.1 * values.max()], usual, padded=False)
    return low, high


def log_ends(values: Array) -> Ends:
    """Return ends for a log axis that cover the positive values, with some room."""
    values = values[values > SMALLEST]
    if not values.size:
        return 0.1, 10.0
    high = math.log10(min(values.max(), LARGEST / 100))
    low = min(max(math.log10(values.min()), high - MOST_DECADES), high - 0.5)
    room = 0.08 * (high - low)
    return float(f"{10 ** (low - room):.2g}"), float(f"{10 ** (high + room):.2g}")


def solution_ends(paths: Sequence[Segments], marks: Sequence[float], signed: bool) -> Ends:
    """Return the vertical ends of a slope field, which show the `marks` and the solutions."""
    calm, wild = list(marks), list[float]()
    for times, (row,) in spread(paths):
        half = abs(row[times <= (times[0] + times[-1]) / 2]).max()
        runs_away = not abs(row).max() <= RUNAWAY * half
        (wild if runs_away else calm).extend([np.nanmin(row), np.nanmax(row)])
    reach = SHOWN_OF_RUNAWAY * (max(map(abs, calm), default=0) or 1)
    wanted = [1.15 * n for n in calm] + np.clip(wild, -reach, reach).tolist()
    low, high = ends_around(wanted, 1, padded=signed)
    return low, high


def screen_directions(angles: Point) -> Array:
    """Return the directions in a box that point right and up, seen from a turn and a tilt."""
    turn, tilt = np.radians(angles)
    right = [-np.sin(turn), np.cos(turn), 0]
    above = [-np.cos(turn) * np.sin(tilt), -np.sin(turn) * np.sin(tilt), np.cos(tilt)]
    return np.array([right, above])


def best_angles(points: Array) -> Point:
    """Return the turn and tilt from which points in a unit cube cover most of the screen.

    An orbit that is seen edge on, or with one part behind another, covers less.
    """
    points = points[:, ((points >= 0) & (points <= 1)).all(axis=0)]

    def covered(angles: Point) -> float:
        x, y = np.floor(_CELLS * screen_directions(angles).dot(points))
        return len(np.unique(x + 1j * y)) * (CLEARLY_BETTER if angles is USUAL_ANGLES else 1)

    return max(_ANGLES, key=covered)
