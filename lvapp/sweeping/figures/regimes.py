"""The regime map: the outcome for two species, in the plane of their effects on each other."""

import numpy as np

from lvapp.core.bifurcation.regime_map import RegimeMap
from lvapp.core.equilibria.regimes import Regime
from lvapp.explain.notation import number
from lvapp.explain.typeset import called, wins
from lvapp.figures import style
from lvapp.figures.labels import Labels, Spot
from lvapp.figures.panels import Panel, figure_of, stacked
from lvapp.figures.traces import join, line, markers, shape
from lvapp.figures.viewport import Axis, Json, Size, Viewport
from lvapp.models.system import Array
from lvapp.scenario import Scenario

_FILLS = {
    Regime.COEXISTENCE: style.CYCLE_TINT,
    Regime.SPECIES_1_WINS: style.STRONG_TINTS[0],
    Regime.SPECIES_2_WINS: style.STRONG_TINTS[1],
    Regime.FOUNDER_CONTROL: style.STRONG_TINTS[2],
    Regime.RUNAWAY: style.RULE,
}


def regime_figure(scenario: Scenario, chart: RegimeMap, size: Size, cursor: bool = False) -> Json:
    """Return the regime map as a plotly figure. `cursor` marks the current parameter values."""
    (margin,) = stacked(size, [1])
    u, v = chart.reach
    (left, right), (bottom, top) = np.sort(chart.values(chart.quadrant)).tolist()
    width, height = margin.inside(size)
    view = Viewport(Axis(left, right, width), Axis(bottom, top, height))

    def stroke(*places: tuple[float, float]) -> Array:
        return chart.values(np.array(places).T)

    borders = join([stroke((1, -v), (1, v)), stroke((-u, 1), (u, 1)), chart.hyperbola])
    zeros = join([stroke((0, -v), (0, v)), stroke((-u, 0), (u, 0))])
    data = [
        shape(regime, view, outline, _FILLS[regime]) for regime, outline in chart.regions.items()
    ]
    data.append(line("no effect", view, zeros, style.FADED, 1, "2px,3px"))
    data.append(line("borders", view, borders, style.INK, 1.5))
    labels = Labels(view)
    labels.avoid(borders)
    for text, colour, places in _names(scenario, chart):
        pixels = view.to_pixels(stroke(*(place[:2] for place in places))).T.tolist()
        spots: list[Spot] = [
            (x, y, *place[2:]) for (x, y), place in zip(pixels, places, strict=True)
        ]
        if not labels.place(text, colour, spots, strict=True) and "=" not in text:  # in two lines
            x, y, dx, dy = spots[0]
            for part, lift in zip(text.rsplit(" ", 1), (9, -9), strict=False):
                labels.place(part, colour, [(x, y + lift, dx, dy)])
    data.append(labels.trace())
    first, second = (scenario.model.parameters[effect.index] for effect in chart.effects)
    if cursor:
        now = np.array([[scenario.values[effect.index]] for effect in chart.effects])
        data.append(markers("cursor", view, now, "circle", 13, style.UNDECIDED, style.INK))
    below, title = (
        (f"{p.label}, {p.meaning}".rstrip(", "), style.SPECIES[i])
        for i, p in enumerate((first, second))
    )
    return figure_of([Panel(view, margin, data, title, below)], size)


def _names(scenario: Scenario, chart: RegimeMap) -> list[tuple[str, str, list[Spot]]]:
    """Return each label's text, colour and candidate positions, in `RegimeMap`'s u and v."""
    (u, v), model = chart.reach, scenario.model
    one, two = (f"{called(state)} {wins(state)}" for state in model.states)
    east, north = (1 + u) / 2, (1 + v) / 2
    (left, _), (bottom, _) = chart.quadrant.tolist()
    west, south = -0.25 * u if chart.helps[0] else 0.4, -0.25 * v if chart.helps[1] else 0.65
    first, second = (
        f"{model.parameters[e.index].label} = {number(float(e.value(1)))}" for e in chart.effects
    )
    return [
        (
            "coexistence",
            style.INK,
            [(west, south if west > 0 else max(south, -0.25), 0, 0), (west, 0.7, 0, 0)],
        ),
        (one, style.INK, [(west, north, 0, 0)]),
        (two, style.INK, [(east, south, 0, 0)]),
        ("founder control", style.INK, [(east, north, 0, 0)]),
        ("runaway", style.INK, [(-0.68 * u, -0.68 * v, 0, 0)]),
        (first, style.SPECIES[0], [(1, bottom, 1, 1), (1, bottom, -1, 1)]),
        (second, style.SPECIES[1], [(left, 1, 1, 1), (left, 1, 1, -1)]),
    ]
