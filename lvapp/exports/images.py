"""Self-contained plotly figures with a key and a caption, for the page to save as PNG or SVG."""

import textwrap
from collections.abc import Sequence

from lvapp.analysis import Analysis
from lvapp.explain.comparison import experiment_lines
from lvapp.explain.curves import curve_title
from lvapp.explain.notation import number
from lvapp.explain.typeset import Plain, axis_title, stated
from lvapp.explain.values import ending_of, ending_words
from lvapp.figures import style
from lvapp.figures.plots import plots_of
from lvapp.figures.series_axes import on_second_scale
from lvapp.figures.traces import literal, untyped
from lvapp.figures.viewport import Json, Size
from lvapp.models.model import Model
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown
from lvapp.view.curves import curves_of

SIZES = {"plane": (760, 600), "series": (760, 380)}
"""The width and height in pixels of each exported plot, before its key and caption are added."""
PAIR = {"plane": (520, 454), "series": (460, 380)}
"""The sizes of the two plots when they are side by side."""
MOST_TOLD = 3
"""The most cut-short trajectories that a caption names."""
LINE_HEIGHT = 20
LETTER_WIDTH = 7.2
"""The assumed width of a character in pixels, for wrapping captions."""


def images_of(analysis: Analysis, sizes: dict[str, Size] = SIZES, caption: bool = True) -> Json:
    """Return the phase plot and the time series for export, under "plane" and "series"."""
    plots = plots_of(analysis, sizes["plane"], sizes["series"])
    scenario, right = analysis.scenario, on_second_scale(analysis)
    drawn = Part.TRAJECTORIES in shown(scenario)
    lines = caption_of(scenario) + (_cut_short(analysis) if drawn else []) if caption else []
    curves, key = curves_of(scenario), []
    for curve, second in zip(curves, right, strict=True):
        stroke = f" ({list(style.STROKES)[curve.style]})" * (len(curves) > 1)
        words = curve_title(scenario.model, curve) + stroke + ", right scale" * second
        key.append((words, style.SPECIES[curve.style]))
    if analysis.twin:
        key.append(("A second start, a millionth away", style.METHOD))
    if scenario.starts[1:] and drawn:
        key.append((f"Start {scenario.featured + 1} is drawn strongly", style.QUIET))
    return {
        "plane": standing_alone(plots.plane, sizes["plane"], lines),
        "series": standing_alone(plots.series, sizes["series"], lines, key),
    }


def _cut_short(analysis: Analysis) -> list[str]:
    """Return caption lines for the first few starts whose trajectories end early."""
    lines = [
        f"Start {i} was {ending_words(analysis.scenario.model, ending)}"
        for i, ending in enumerate(map(ending_of, analysis.trajectories), 1)
        if ending
    ]
    more = len(lines) - MOST_TOLD
    return lines[:MOST_TOLD] + [f"And {more} more"] * (more > 0)


def side_by_side(analysis: Analysis) -> Json:
    """Return the phase plot and the time series as one plotly figure, for a notebook."""
    plane, series = images_of(analysis, PAIR, caption=False).values()
    left, right = plane["layout"], series["layout"]
    width, height = left["width"] + right["width"], left["height"]
    margin = left["margin"] | {side: right["margin"][side] for side in "rb"}
    margin["b"] = max(margin["b"], left["margin"]["b"])
    across, up = width - margin["l"] - margin["r"], height - margin["t"] - margin["b"]
    end = (left["width"] - left["margin"]["r"] - margin["l"]) / across
    start = (left["width"] + right["margin"]["l"] - margin["l"]) / across
    top = 1 - max(right["margin"]["t"] - margin["t"], 0) / up

    def lowered(axis: Json) -> Json:
        return axis | {"domain": [top * end for end in axis.get("domain", (0, 1))], "anchor": "x2"}

    layout = left | {
        "width": width,
        "margin": margin,
        "template": "none",
        "modebar": {"remove": ["select", "lasso", "zoomin", "zoomout", "autoscale"]},
        "xaxis": left["xaxis"] | {"domain": [0, end]},
        "xaxis2": right["xaxis"] | {"domain": [start, 1], "anchor": "y2"},
        "yaxis2": lowered(right["yaxis"]),
        "annotations": [
            note | {"xref": f"x{number} domain", "yref": f"y{number} domain"}
            for number, part in (("", left), ("2", right))
            for note in part["annotations"]
        ],
    }
    if "yaxis2" in right:
        layout["yaxis3"] = right["yaxis2"] | {"overlaying": "y2", "anchor": "x2"}
    if "yaxis3" in right:
        layout["yaxis4"], layout["xaxis2"]["anchor"] = lowered(right["yaxis3"]), "y4"
    moved = [
        trace | {"xaxis": "x2", "yaxis": {"y2": "y3", "y3": "y4"}.get(trace.get("yaxis"), "y2")}
        for trace in series["data"]
    ]
    data = [
        trace | {"uid": str(i), "x": untyped(trace["x"]), "y": untyped(trace["y"])}
        for i, trace in enumerate(plane["data"] + moved)
    ]
    return {"data": data, "layout": layout}


def caption_of(scenario: Scenario) -> list[str]:
    """Return caption lines for the equations, parameters, interventions, noise and kept runs."""
    return system_lines(scenario) + experiment_lines(scenario)


def system_lines(scenario: Scenario) -> list[str]:
    """Return a line for each equation, and then one with the parameters' values."""
    model = scenario.model
    values = zip(model.parameters, scenario.values, strict=True)
    settings = ",  ".join(f"{p.label}\xa0=\xa0{number(value, 15)}" for p, value in values)
    return [*equation_lines(model), settings]


def equation_lines(model: Model) -> list[str]:
    """Return each equation as plain text, such as "dN/dt = rN"."""
    return [Plain(model).equation(state) for state in stated(model)]


def key_of(scenario: Scenario) -> list[tuple[str, str]]:
    """Return the text and the colour of each species, for a key."""
    return list(zip(map(axis_title, scenario.model.states), style.SPECIES, strict=False))


def standing_alone(
    figure: Json, size: Size, caption: Sequence[str], key: Sequence[tuple[str, str]] = ()
) -> Json:
    """Return a figure with a fixed size, a key above, a caption below and a halo round its labels.

    The height grows beyond `size` to make room for the key and the caption.
    """
    width, height = size
    layout, margin = figure["layout"], figure["layout"]["margin"]
    lines = [
        part for line in caption for part in textwrap.wrap(line, int(width / LETTER_WIDTH) - 4)
    ]
    above, below = LINE_HEIGHT * len(key) + 6, LINE_HEIGHT * len(lines) + 12 * bool(lines)
    edge = {"xref": "paper", "yref": "paper", "x": 0, "xanchor": "left", "showarrow": False}
    notes = [
        {"text": literal(text), "font": {"color": colour}, "y": 1, "yanchor": "bottom", **edge}
        | {"yshift": margin["t"] + LINE_HEIGHT * i}
        for i, (text, colour) in enumerate(reversed(key))
    ] + [
        {"text": literal(text), "y": 0, "yanchor": "top", "xshift": 12 - margin["l"], **edge}
        | {"yshift": -margin["b"] - 4 - LINE_HEIGHT * i}
        for i, text in enumerate(lines)
    ]
    halo = ", ".join(f"{x}px {y}px 1px {style.PAPER}" for x in (-1, 1) for y in (-1, 1))
    return {
        "data": [
            trace | {"textfont": trace["textfont"] | {"shadow": halo}} if "text" in trace else trace
            for trace in figure["data"]
        ],
        "layout": layout
        | {
            "width": width,
            "height": height + above + below,
            "margin": margin | {"t": margin["t"] + above, "b": margin["b"] + below},
            "annotations": [*layout.get("annotations", ()), *notes],
        },
    }
