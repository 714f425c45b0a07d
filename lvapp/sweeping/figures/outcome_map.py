"""The map of outcomes in the plane of two parameters, with each region named in place."""

import textwrap

import numpy as np
from scipy.ndimage import distance_transform_edt, label, minimum_filter

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.outcomes.regions import Outcome
from lvapp.core.bifurcation.regime_map import RegimeMap
from lvapp.core.equilibria.regimes import Regime
from lvapp.explain.notation import number
from lvapp.figures import style
from lvapp.figures.labels import Labels, Spot
from lvapp.figures.panels import Panel, figure_of, stacked
from lvapp.figures.traces import join, line, markers, shape
from lvapp.figures.viewport import Axis, Json, Size, Viewport
from lvapp.models.model import SHARED
from lvapp.models.system import Array, Mask
from lvapp.sweeping.outcomes import outcome_name
from lvapp.sweeping.results import Sweep

CELL = 3
"""The side, in pixels, of the cells in which room for a name is sought."""
LINE_HEIGHT, HALF_LETTER = 17, 0.29 * style.TEXT_SIZE
MOST_PARTS = 3
"""The most separate parts of one outcome that are named."""
_ROUND_THE_POINT = 12 * np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
"""The corners, in pixels from the current point, of a square that names keep off if they can."""
_FILLS = {
    Regime.COEXISTENCE: style.CYCLE_TINT,
    Regime.SPECIES_1_WINS: style.STRONG_TINTS[0],
    Regime.SPECIES_2_WINS: style.STRONG_TINTS[1],
    Regime.FOUNDER_CONTROL: style.STRONG_TINTS[2],
    Regime.RUNAWAY: style.RULE,
}


def outcome_figure(sweep: Sweep, size: Size, cursor: bool = False) -> Json:
    """Return the map as a plotly figure. `cursor` marks the current parameter values.

    A region that is too small for its name gets a letter. The figure's extra key "key" says what
    each letter stands for.
    """
    (margin,), found, model = stacked(size, [1]), sweep.outcomes, sweep.scenario.model
    sides = zip(sweep.plane.spans, margin.inside(size), strict=True)
    view = Viewport(*(Axis(s.low, s.high, pixels, log=s.logarithmic) for s, pixels in sides))
    fills = _fills(list(found.regions), len(model.states))
    data = [
        shape(f"region {i}", view, outline, fills[outcome])
        for i, (outcome, outline) in enumerate(found.regions.items())
    ]
    labels, borders, key = Labels(view), join(found.borders), list[str]()
    labels.avoid(borders)
    if sweep.regime_map:
        data.append(_landmarks(sweep, sweep.regime_map, view, labels))
    data.append(line("borders", view, borders, style.INK, 1.5))
    now = np.array([[sweep.scenario.values[index]] for index in sweep.pair])
    now = now[:, view.shows(now)]
    clear = ~_inside(
        view, view.to_values(view.to_pixels(now) + _ROUND_THE_POINT[:, : 4 * now.size])
    )
    for outcome, outline in found.regions.items():
        name, inside = outcome_name(model, outcome), _inside(view, outline)
        named = inside.any() and any(
            _named(labels, room, name) for room in (inside & clear, inside)
        )
        if inside.any() and not (named or found.exact):
            letter = chr(ord("A") + len(key) % 26)
            if _named(labels, inside, letter) or _marked(labels, inside, letter):
                key.append(f"{letter}: {name}")
    data.append(labels.trace())
    if cursor:
        data.append(markers("cursor", view, now, "circle", 13, style.UNDECIDED, style.INK))
    below, title = (
        (
            f"{p.label}, {p.meaning}".rstrip(", "),
            style.INK if p.species == SHARED else style.SPECIES[p.species],
        )
        for p in (model.parameters[index] for index in sweep.pair)
    )
    x, y = ({"dtick": 1} if span.logarithmic else {} for span in sweep.plane.spans)
    return figure_of([Panel(view, margin, data, title, below, x, y)], size) | {"key": key}


def _fills(outcomes: list[Outcome], size: int) -> dict[Outcome, str]:
    """Return a colour for each outcome. The usual ones always get their own."""
    fills: dict[Outcome, str] = {}
    for outcome in sorted(outcomes, key=lambda one: len(str(one))):  # the simplest first
        usual = _FILLS[outcome] if isinstance(outcome, Regime) else _usual_fill(outcome, size)
        if usual and usual not in fills.values():
            fills[outcome] = usual
    every = (*style.MAP_TINTS[1:], *style.STRONG_TINTS, *style.FADED_SPECIES)
    spare = [colour for colour in every if colour not in fills.values()]
    others = sorted(outcome for outcome in outcomes if outcome not in fills)
    return fills | {outcome: spare[i % len(spare)] for i, outcome in enumerate(others)}


def _usual_fill(outcome: Outcome, size: int) -> str | None:
    if isinstance(outcome, Regime) or len(outcome) != 1:
        return style.STRONG_TINTS[2] if outcome else style.PAPER
    ((behaviour, absent, periods),) = outcome
    if behaviour in (Behaviour.RUNAWAY, Behaviour.COLLAPSE) or len(absent) == size:
        return style.RULE
    if behaviour is Behaviour.STEADY and absent:
        return style.STRONG_TINTS[0 in absent]
    if behaviour is Behaviour.STEADY or (periods == 1 and not absent):
        return style.CYCLE_TINT
    return style.MAP_TINTS[0] if periods <= 2 and behaviour is not Behaviour.IRREGULAR else None


def _landmarks(sweep: Sweep, regimes: RegimeMap, view: Viewport, labels: Labels) -> Json:
    """Label the straight borders of the regime map, and return the lines where an effect is 0."""
    zeros, edges = [], np.array([[view.x.low, view.x.high], [view.y.low, view.y.high]])
    for species, effect in enumerate(regimes.effects):
        axis, border = sweep.pair.index(effect.index), float(effect.value(1))
        zeros.append(edges.copy())
        zeros[-1][axis] = effect.none
        if edges[axis, 0] < border < edges[axis, 1]:
            at = (view.x, view.y)[axis].to_pixels(border)
            spots: list[Spot] = [(0, at, 1, s) if axis else (at, 0, s, 1) for s in (1, -1)]
            text = f"{sweep.scenario.model.parameters[effect.index].label} = {number(border)}"
            labels.place(text, style.SPECIES[species], spots, strict=True)
    return line("no effect", view, join(zeros), style.FADED, 1, "2px,3px")


def _inside(view: Viewport, outline: Array) -> Mask:
    """Return which cells of the plot an outline encloses, by the crossings to their left."""
    columns, rows = (int(axis.pixels / CELL) for axis in (view.x, view.y))
    x, y = np.nan_to_num(view.to_pixels(outline), nan=-1e9, neginf=-1e9) / CELL
    above = y[:, None] > np.arange(rows) + 0.5
    side, row = np.nonzero(above != np.roll(above, -1, axis=0))
    onward = (side + 1) % len(x)
    at = x[side] + (row + 0.5 - y[side]) / (y[onward] - y[side]) * (x[onward] - x[side])
    crossings = np.zeros((columns + 1, rows), int)
    np.add.at(crossings, (at.round().clip(0, columns).astype(int), row), 1)
    return crossings.cumsum(axis=0)[:-1] % 2 == 1


def _named(labels: Labels, inside: Mask, name: str) -> bool:
    """Write a name in the largest parts of a region that have room, in as few lines as fit."""
    parts, _ = label(inside)
    areas, placed = np.bincount(parts.ravel())[1:], False
    for part in 1 + areas.argsort()[::-1][:MOST_PARTS]:
        for width in (40, 24, 16, 11):
            lines = textwrap.wrap(name, width, break_long_words=False)
            wide, tall = HALF_LETTER * max(map(len, lines)) + 2, len(lines) * LINE_HEIGHT / 2
            if middle := _middle(parts == part, wide, tall):
                x, y = middle
                for i, text in enumerate(lines):
                    lift = LINE_HEIGHT * ((len(lines) - 1) / 2 - i)
                    spots: list[Spot] = [(x, y + lift + dy, 0, 0) for dy in (0, 9, -9)]
                    placed |= labels.place(text, style.INK, spots[: 1 if lines[1:] else 3])
                break
    return placed


def _marked(labels: Labels, inside: Mask, letter: str) -> bool:
    """Put a letter on a sliver, across its borders. A mere speck gets none."""
    x, y = _middle(inside, 1, 1) or (0, 0)
    x, y = np.clip([x, y], 9, [labels.view.x.pixels - 9, labels.view.y.pixels - 9]).tolist()
    return bool(inside.sum() > 8) and labels.place(letter, style.INK, [(x, y, 0, 0)])


def _middle(inside: Mask, wide: float, tall: float) -> tuple[float, float] | None:
    """Return where a box of these half sides has most room, or None if it fits nowhere."""
    sizes = (2 * round(wide / CELL) + 1, 2 * round(tall / CELL) + 1)
    fits = minimum_filter(inside, sizes, mode="constant")
    if not fits.any():
        return None
    room = distance_transform_edt(np.pad(fits, 1))[1:-1, 1:-1]
    best = np.argwhere(room >= 0.9 * room.max())
    x, y = (best[np.hypot(*(best - best.mean(axis=0)).T).argmin()] + 0.5) * CELL
    return float(x), float(y)
