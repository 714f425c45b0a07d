"""What is written on the phase plane, and where each label would like to be."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.notation import number
from lvapp.explain.typeset import called, plain, wins
from lvapp.figures import style
from lvapp.figures.labels import Labels, Spot, around, lengths_along
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import Array, LotkaVolterra

ROOMY = 420
"""The least width of plot, in pixels, at which labels give values as well as names."""


def name_intercepts(labels: Labels, analysis: Analysis, lines: list[Array]) -> None:
    view, model = labels.view, analysis.scenario.model
    if not isinstance(analysis.system, LotkaVolterra):
        return
    for (species, axis), value in analysis.system.intercepts.items():
        if species >= len(lines):
            continue
        tree, colour = intercept_name(model, species, axis), style.SPECIES[species]
        symbol = plain(model, tree) if tree else model.states[axis].label
        valued = f"{symbol} = {number(value)}"
        name = symbol if tree else valued
        point = (0.0, value) if axis else (value, 0.0)
        if view.shows(point):
            x, y = view.x.to_pixels(point[0]), view.y.to_pixels(point[1])
            if axis:
                spots = [(x + 3, y + dy * lift, 1, dy) for lift in (0, 16) for dy in (1, -1)]
            else:
                spots = [(x, y + 2 + lift, dx, 1) for lift in (0, 16) for dx in (1, -1, 0)]
            if view.x.pixels < ROOMY or not labels.place(valued, colour, spots, strict=True):
                labels.place(name, colour, spots)
        elif lines[species].size and view.shows((0.0, 0.0)):
            # The intercept lies beyond the edge through which the line leaves.
            x, y = view.to_pixels(lines[species][:, lines[species][axis].argmax()]).tolist()
            labels.place(f"{valued} {'→↑'[axis]}", colour, around(x, y))


def name_line(
    labels: Labels, text: str, colour: str, points: Array, shares: tuple[float, ...]
) -> None:
    """Label a line at one of these shares of its visible length."""
    pixels = labels.view.to_pixels(points)
    if pixels.size:
        along = lengths_along(pixels)
        wanted = along[-1] * np.array(shares)
        x, y = (np.interp(wanted, along, row).tolist() for row in pixels)
        labels.place(text, colour, (spot for at in zip(x, y, strict=True) for spot in around(*at)))


def name_basins(labels: Labels, analysis: Analysis, separatrix: Array) -> None:
    view = labels.view
    places = np.array([(0.8, 0.3), (0.85, 0.15), (0.8, 0.5), (0.6, 0.15), (0.8, 0.7), (0.5, 0.5)]).T
    for species, state in enumerate(analysis.scenario.model.states):
        pixels = places[:: -1 if species else 1] * [[view.x.pixels], [view.y.pixels]]
        x, y = view.to_values(pixels)
        below = y < np.interp(x, separatrix[0], separatrix[1], right=np.inf)
        inside = (below != species) & (x > 0) & (y > 0)
        spots: list[Spot] = [(px, py, 0, 0) for px, py in pixels[:, inside].T.tolist()]
        labels.place(f"{called(state)} {wins(state)}", style.SPECIES[species], spots, strict=True)
