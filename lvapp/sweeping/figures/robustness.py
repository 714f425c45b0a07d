"""The robustness plot: how far each parameter can move, and the equilibrium's elasticity to it."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.bifurcation.robustness import Sensitivity
from lvapp.explain.notation import number
from lvapp.figures import style
from lvapp.figures.labels import Labels
from lvapp.figures.panels import MARGIN, Panel, figure_of
from lvapp.figures.traces import HEAD, join, literal, markers, shape, stamp
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport
from lvapp.models.system import Array
from lvapp.sweeping.results import Sweep

LEAST, MOST = -100, 200
"""The range of changes in a parameter that is drawn, in per cent."""
ROW, FEWEST_ROWS = 26, 8
"""The pixels that a row needs, and the number of rows that are drawn even if they have less."""
GAP = 28
"""Pixels between the two panels."""


def robustness_figure(sweep: Sweep, size: Size) -> Json:
    """Return a plotly figure with a row per parameter: its room to move, and its elasticities.

    If there are too many for its height, it has those with the least room.
    """
    fitting = max(MARGIN.inside(size)[1] // ROW, FEWEST_ROWS)
    chosen = sorted(sweep.sensitivities, key=_leeway)[:fitting]
    sensitivities = sorted(chosen, key=lambda one: one.index)
    parameters = [sweep.scenario.model.parameters[one.index] for one in sensitivities]
    split = MARGIN.left + round(0.56 * MARGIN.inside(size)[0])
    left = Margin(MARGIN.left, size[0] - split, MARGIN.top, MARGIN.bottom)
    right = Margin(split + GAP, MARGIN.right, MARGIN.top, MARGIN.bottom)
    rows = Axis(0.5 - len(sensitivities), 0.5, left.inside(size)[1])
    names = {
        "tickvals": [-i for i in range(len(sensitivities))],
        "ticktext": [literal(parameter.label) for parameter in parameters],
        "tickfont": {"size": 14, "color": style.INK},
        "showline": False,
    }
    middle = {"zeroline": True, "zerolinecolor": style.QUIET}
    view = Viewport(Axis(LEAST - 25, MOST + 25, left.inside(size)[0]), rows)
    ticks = {"tickvals": [-100, 0, 100, 200]}
    room = Panel(
        view,
        left,
        _room(view, sensitivities),
        ("Room to move", style.INK),
        ("change, in %", style.QUIET),
        middle | ticks,
        names,
    )
    most = max(
        (
            abs(e)
            for sensitivity in sensitivities
            for i in sweep.shown
            if (e := sensitivity.elasticities[i])
        ),
        default=1,
    )
    view = Viewport(Axis(-1.15 * most, 1.15 * most, max(right.inside(size)[0], 10)), rows)
    pull = Panel(
        view,
        right,
        _pull(view, sensitivities, sweep.shown),
        ("Elasticity", style.INK),
        ("% for each 1%", style.QUIET),
        middle,
        {"visible": False},
    )
    return figure_of([room, pull], size)


def _leeway(sensitivity: Sensitivity) -> float:
    """Return the least share of its value by which a parameter must move to change the outcome."""
    value, limits = sensitivity.value, sensitivity.limits
    gaps = [abs(limit.value / value - 1) for limit in limits if limit.reached and value]
    return min(gaps, default=np.inf)


def _room(view: Viewport, sensitivities: Sequence[Sensitivity]) -> list[Json]:
    """Return the traces of the bars that show how far each parameter can move.

    A bar ends in a diamond where the outcome changes, or in an arrow if it goes further.
    """
    bars, stops, arrows, labels = [], [], [], Labels(view)
    for row, sensitivity in enumerate(sensitivities):
        if not sensitivity.value:  # a percentage of 0 is meaningless
            x, y = view.pixel((0, -row))
            labels.place("is 0: see the table", style.QUIET, [(x, y, 1, 0)])
            continue
        shares = [
            100 * (limit.value - sensitivity.value) / abs(sensitivity.value)
            for limit in sensitivity.limits
        ]
        ends = np.clip(shares, LEAST, MOST).tolist()
        bars.append(_bar(view, ends[0], ends[1], -row, 5))
        for side, limit, share, end in zip((-1, 1), sensitivity.limits, shares, ends, strict=True):
            if limit.reached and share == end:
                stops.append((end, -row))
            else:
                arrows.append((end, -row, side))
            if limit.reached:
                x, y = view.pixel((end, -row))
                labels.place(
                    number(limit.value), style.INK, [(x, y + 1, dx, 1) for dx in (0, -side)]
                )
    x, y, sides = np.reshape(arrows, (-1, 3)).T
    heads = stamp(view, HEAD, view.to_pixels((x, y)) + [[2], [0]] * sides, np.array([sides, 0 * y]))
    return [
        shape("room", view, join(bars), style.FADED),
        shape("further", view, heads, style.FADED),
        markers(
            "limits", view, np.reshape(stops, (-1, 2)).T, "diamond", 9, style.UNDECIDED, style.INK
        ),
        labels.trace(),
    ]


def _pull(view: Viewport, sensitivities: Sequence[Sensitivity], shown: list[int]) -> list[Json]:
    """Return the traces of the elasticity bars, one trace for each variable shown."""
    pitch, data = min(10, 0.8 * view.y.scale / len(shown)), []
    for place, i in enumerate(shown):
        lift = pitch * ((len(shown) - 1) / 2 - place) / view.y.scale
        bars = [
            _bar(view, 0, sensitivity.elasticities[i] or 0, lift - row, 0.45 * pitch)
            for row, sensitivity in enumerate(sensitivities)
        ]
        data.append(shape(f"elasticity {i + 1}", view, join(bars), style.SPECIES[i]))
    return data


def _bar(view: Viewport, left: float, right: float, level: float, half: float) -> Array:
    """Return the corners of a horizontal bar that extends `half` pixels either side of `level`."""
    low, high = level - half / view.y.scale, level + half / view.y.scale
    return np.array([[left, right, right, left], [low, low, high, high]])
