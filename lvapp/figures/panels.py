"""Combines several plots into one figure, side by side or one above another."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lvapp.figures import style
from lvapp.figures.traces import literal
from lvapp.figures.viewport import Json, Margin, Size, Viewport, base_layout

MARGIN = Margin(left=56, right=16, top=24, bottom=44)
GAP = 30
"""Pixels between stacked plots, which leave room for the title of the lower one."""


@dataclass(frozen=True)
class Panel:
    """One plot within a figure: its axes, position, traces and titles."""

    view: Viewport
    margin: Margin
    """The plot's distances from the edges of the whole figure."""
    data: list[Json]
    title: tuple[str, str] = ("", style.INK)
    """The text and colour of the title at the top of the vertical axis."""
    below: tuple[str, str] | None = None
    """The text and colour of the horizontal axis's title. None also hides its tick labels."""
    x: Json = field(default_factory=dict)
    y: Json = field(default_factory=dict)
    """`x` and `y` hold extra plotly settings for the two axes."""


def stacked(size: Size, weights: Sequence[float]) -> list[Margin]:
    """Return the margins of plots stacked from the top, with heights in proportion to `weights`."""
    room = size[1] - MARGIN.top - MARGIN.bottom - GAP * (len(weights) - 1)
    margins, top = [], MARGIN.top
    for weight in weights:
        height = max(round(room * weight / sum(weights)), 10)
        margins.append(Margin(MARGIN.left, MARGIN.right, top, size[1] - top - height))
        top += height + GAP
    return margins


def figure_of(panels: Sequence[Panel], size: Size) -> Json:
    """Return one plotly figure that holds all the panels.

    Its extra key "panels" has each plot's axes and margin, so that the page can convert between
    values and pixels.
    """
    sides = zip(*(panel.margin.layout().values() for panel in panels), strict=True)
    outer = Margin(*map(min, sides))
    width, height = outer.inside(size)
    layout: Json = base_layout(outer) | {"annotations": [], "dragmode": False}
    data = []
    for i, panel in enumerate(panels):
        suffix, own = str(i + 1) if i else "", panel.margin
        across = [(own.left - outer.left) / width, 1 - (own.right - outer.right) / width]
        up = [(own.bottom - outer.bottom) / height, 1 - (own.top - outer.top) / height]
        frame = {"showline": True, "linecolor": style.FADED, "zeroline": False}
        x = {"domain": across, "anchor": f"y{suffix}", "showticklabels": bool(panel.below)}
        y = {"domain": up, "anchor": f"x{suffix}"}
        layout[f"xaxis{suffix}"] = panel.view.x.layout(**frame | x | panel.x)
        layout[f"yaxis{suffix}"] = panel.view.y.layout(**frame | y | panel.y)
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        data += [trace | axes | {"uid": f"{trace['uid']}-{i}"} for trace in panel.data]
        head = {"x": across[0], "y": up[1], "xanchor": "left", "yanchor": "bottom", "xshift": -4}
        foot = {"x": across[1], "y": up[0], "xanchor": "right", "yanchor": "top", "yshift": -20}
        layout["annotations"] += [
            {"text": literal(words[0]), "font": {"size": 14, "color": words[1]}, **place}
            | {"xref": "paper", "yref": "paper", "showarrow": False}
            for words, place in ((panel.title, head), (panel.below, foot))
            if words
        ]
    places = [
        {"xaxis": p.view.x.layout(), "yaxis": p.view.y.layout(), "margin": p.margin.layout()}
        for p in panels
    ]
    return {"data": data, "layout": layout, "panels": places}
