"""The key under the phase plot, which says what its lines and dots are.

It has an item for all that this kind of plot might draw. The browser shows those that a picture
does draw, so the key follows a drag, and gives away nothing that an activity hides.
"""

from dash import html
from dash.development.base_component import Component

from lvapp.figures.examples import shows_examples
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import aria, colour_of, data, symbol
from lvapp.view.axes import Plot

_DOTS = (
    ("undecided", "equilibrium", "equilibria"),
    ("stable", "stable", "stable|remnants"),
    ("unstable", "unstable", "unstable"),
    ("saddle", "saddle", "saddle"),
    ("centre", "centre", "centre"),
    ("below", "half-stable", "half-stable from below"),
    ("above", "half-stable", "half-stable from above"),
    ("non-hyperbolic", "non-hyperbolic", "non-hyperbolic"),
)
"""Each dot's shape, its words, and a pattern for the names of the traces that draw it."""


def key() -> Component:
    """Return the empty key."""
    return html.Ul(id="plane-key", className="of-plane", **aria(label="Key to the phase plot"))


def items_of(picture: Picture) -> list[tuple[tuple[str, ...], str, str]]:
    """Return the classes of each item's symbols, its words, and the pattern for its traces."""
    axes, discrete = picture.analysis.axes, picture.model.discrete
    items: list[tuple[tuple[str, ...], str, str]] = []
    if axes.kind is Plot.LINE:
        items += [((_line(0),), "rate of change", "rate")]
    elif axes.kind is Plot.COBWEB:
        items += [((_line(0),), "the map", "map"), (("line thin",), "cobweb", "trajectories")]
    else:
        lined = "nullclines" if axes.chosen[1:] else "nullcline"
        items += [(tuple(map(_line, axes.chosen)), lined, r"(axis )?nullcline \d")]
        zero = tuple(map(_line, axes.consumers[:2]))
        items += [(zero, "zero net growth isoclines", r"zero growth \d")] * bool(zero)
    items += [((shape,), words, traces) for shape, words, traces in _DOTS]
    cycle = "periodic response" if picture.model.timed else "limit cycle"
    border = "basin boundary" if discrete else "separatrix"
    items += [
        (("start",), "example" if shows_examples(picture.scenario) else "start", "starts"),
        (("line dotted",), border, "separatrix|basin border"),
        (("cycle",), "cycle", r"cycle \d+") if discrete else (("line loop",), cycle, r"cycle \d+"),
        (("continuum",), "equilibria", "line of equilibria"),
        (("aside",), "equilibrium off this slice", ".* off the slice"),
    ]
    return [(shapes, picture.worded(words), traces) for shapes, words, traces in items]


def _line(species: int) -> str:
    return f"line {colour_of(species)}{' dashed' * bool(species)}"


@region("plane-key", items_of)
def _items(picture: Picture) -> list[Component]:
    return [
        html.Li([*map(symbol, shapes), words], **data(traces=traces))
        for shapes, words, traces in items_of(picture)
    ]
