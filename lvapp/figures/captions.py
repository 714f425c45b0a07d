"""Chooses the text and the candidate positions of the labels on the phase plane."""

from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.attractors.forced import Response
from lvapp.core.equilibria.slices import Slice
from lvapp.explain.axes import held_fixed
from lvapp.explain.notation import number
from lvapp.explain.typeset import called, plain, wins
from lvapp.figures import style
from lvapp.figures.labels import Labels, Spot, around, width_of
from lvapp.figures.layers import lies_off
from lvapp.figures.orbits import stairs_drawn
from lvapp.figures.projection import Plane
from lvapp.figures.ruler import Ruler
from lvapp.figures.viewport import Pixel
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import Array, LotkaVolterra
from lvapp.scenario.reveal import Part, shown
from lvapp.view.axes import Plot

ROOMY = 420
"""The least plot width, in pixels, at which intercept labels give values as well as names."""
NEIGHBOURING = 60
"""Pixels. A label avoids the side that has another intercept this near, lest it be misread."""
_ROUND_CYCLE = (0.8, 0.7, 0.6, 0.3, 0.45, 0.15)
"""Candidate positions for a cycle's label, as fractions of its length, best first."""
_CYCLE_NOUNS = ("limit cycle", "cycle")
_IN_BASIN = ((0.8, 0.3), (0.85, 0.15), (0.8, 0.5), (0.6, 0.15), (0.8, 0.7), (0.5, 0.5))
"""Candidate positions for the first basin's label, as fractions of the plot's width and height.

The two are swapped for the second basin.
"""


def write_caption(
    labels: Labels, analysis: Analysis, plane: Plane, cut: Slice | None = None
) -> None:
    """Write what is held fixed or left out along the top of the plot, wrapped to its width."""
    parts, marked = shown(analysis.scenario), analysis.marked
    if Part.FIRST not in parts and Part.STABILITY not in parts:
        return
    webbed, scenario = plane.axes.kind is Plot.COBWEB, analysis.scenario
    told = Part.TRAJECTORIES in parts or not webbed  # a step's caption has the orbit's values
    notes = [held_fixed(plane.phase, cut, plane.moment) * told]
    most = stairs_drawn(len(scenario.starts))
    if webbed and told and scenario.starts and (plane.moment or scenario.duration) > most:
        notes.append([f"The {'last' if plane.moment else 'first'} {most} steps are drawn"])
    if Part.EQUILIBRIA in parts:
        sliced = cut if plane.phase.has_field else None
        if sliced and any(lies_off(sliced, plane.axes, e) for e in marked.equilibria):
            notes.append(["Small dots lie off this slice"])
        if marked is not analysis.visible:
            notes.append(["Only stable equilibria are marked"])
    notes = [note for note in notes if note]
    for note in notes[:-1]:
        note[-1] += "."
    width, lines = labels.view.x.pixels, list[str]()
    for phrase in (phrase for note in notes for phrase in note):
        if lines and width_of(f"{lines[-1]} {phrase}") < width - 20:
            lines[-1] += f" {phrase}"
        else:
            lines.append(phrase)
    for text in lines:
        heights = [labels.view.y.pixels - 9 - 17 * row for row in range(len(lines) + 3)]
        spots: list[Spot] = [(width / 2, y, 0, 0) for y in heights]
        any(labels.place(text, style.INK, [spot]) for spot in spots)  # the first that is free


def name_intercepts(labels: Labels, analysis: Analysis, lines: list[Array]) -> None:
    """Label the points where the nullclines in `lines` meet the axes, such as "K₁ = 100".

    Only Lotka–Volterra systems get these labels. An intercept that is out of view is labelled with
    an arrow, where its nullcline leaves the plot.
    """
    view, model = labels.view, analysis.scenario.model
    if not isinstance(analysis.system, LotkaVolterra):
        return
    intercepts = analysis.system.intercepts
    for (species, axis), value in intercepts.items():
        if species >= len(lines):
            continue
        tree, colour = intercept_name(model, species, axis), style.SPECIES[species]
        symbol = plain(model, tree) if tree else model.states[axis].label
        valued = f"{symbol} = {number(value)}"
        name = symbol if tree else valued
        point = (0.0, value) if axis else (value, 0.0)
        if view.shows(point):
            gap = (intercepts.get((1 - species, axis), value) - value) * view.scales.item(axis)
            spots = _beside_intercept(*view.pixel(point), axis, gap)
            if view.x.pixels < ROOMY or not labels.place(valued, colour, spots, strict=True):
                labels.place(name, colour, spots)
        elif lines[species].size and view.shows((0.0, 0.0)):
            # The intercept lies beyond the edge through which the line leaves.
            x, y = view.pixel(max(lines[species].T.tolist(), key=itemgetter(axis)))
            labels.place(f"{valued} {'→↑'[axis]}", colour, around(x, y))


def _beside_intercept(x: float, y: float, axis: int, gap: float) -> Sequence[Spot]:
    """Return candidate positions for the label of the intercept at pixel (x, y).

    `gap` is the signed distance in pixels to the other intercept on the same axis.
    """
    sides = [side for side in (1, -1) if not 0 < side * gap < NEIGHBOURING]
    if axis:
        return [(x + 3, y + dy * lift, 1, dy) for lift in (0, 16) for dy in sides] + [
            (x + 6, y, 1, 0)
        ]
    return [(x, y + 2 + lift, dx, 1) for lift in (0, 16) for dx in (*sides, 0)]


def name_line(
    labels: Labels, text: str, colour: str, points: Array, shares: tuple[float, ...]
) -> None:
    """Label a line at one of the fractions `shares` of its length. Pass only its visible part."""
    name_beside(labels, text, colour, Ruler(labels.view, [points]).at(0, shares))


def name_beside(labels: Labels, text: str, colour: str, pixels: Iterable[Pixel]) -> None:
    """Place a label diagonally beside one of these pixels, preferring the earlier ones."""
    labels.place(text, colour, (spot for pixel in pixels for spot in around(*pixel)))


def name_cycles(labels: Labels, cycles: Sequence[tuple[LimitCycle, Array]]) -> None:
    """Label each cycle with its stability, given (cycle, points) pairs.

    All cycles have the same colour, so each label must be nearer to its own cycle than to any
    other.
    """
    rulers = [Ruler(labels.view, [points]) for _, points in cycles]
    marks = [ruler.marks(8) for ruler in rulers] if cycles[1:] else []
    for i, ((cycle, _), ruler) in enumerate(zip(cycles, rulers, strict=True)):

        def is_own(x: float, y: float, own: int = i) -> bool:
            """Return whether the cycle nearest to this pixel is the one being labelled."""
            gaps = [np.hypot(xs - x, ys - y).min(initial=np.inf) for xs, ys in marks]
            return not gaps or np.argmin(gaps) == own

        nouns = ("periodic response", "response") if isinstance(cycle, Response) else _CYCLE_NOUNS
        name = nouns[0] if cycle.stable else f"{cycle.stability} {nouns[1]}"
        pixels = ruler.at(0, _ROUND_CYCLE)
        spots = [spot for pixel in pixels for spot in around(*pixel)]
        spots += [(x, y, 0, dy) for x, y in pixels for dy in (1, -1)]
        labels.place(name, style.CYCLE, spots, suits=is_own)


def name_basins(labels: Labels, analysis: Analysis, separatrix: Array) -> None:
    """Write which species wins on each side of the separatrix, where there is clear space."""
    view, states = labels.view, analysis.scenario.model.states
    shares = [*_IN_BASIN, *((up, across) for across, up in _IN_BASIN)]
    pixels = [(across * view.x.pixels, up * view.y.pixels) for across, up in shares]
    x, y = view.to_values(np.array(pixels).T)
    below = (y < np.interp(x, separatrix[0], separatrix[1], right=np.inf)).tolist()
    positive = (np.minimum(x, y) > 0).tolist()
    for species, state in enumerate(states):
        own = range(species * len(_IN_BASIN), (species + 1) * len(_IN_BASIN))
        spots: list[Spot] = [(*pixels[i], 0, 0) for i in own if positive[i] and below[i] != species]
        labels.place(f"{called(state)} {wins(state)}", style.SPECIES[species], spots, strict=True)
