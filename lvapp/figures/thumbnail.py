"""Draws a scenario as a small SVG picture, for a preset's button or a card of the gallery.

A thumbnail has classes in place of colours, so that the page's style sheet gives it the theme.
"""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.core.integrate.solution import Segments, states_at
from lvapp.core.tolerances import Accuracy
from lvapp.figures.cobweb import map_graph
from lvapp.figures.orbits import staircase
from lvapp.figures.phase_line import graph_of
from lvapp.figures.projection import Plane, plane_of
from lvapp.figures.sampling import sample_segments
from lvapp.figures.viewport import Axis, Size, Viewport
from lvapp.models.model import Topic
from lvapp.models.system import Array, Function
from lvapp.scenario import Scenario
from lvapp.view.axes import Plot

PRESET, CARD = (52, 34), (168, 92)
"""The two sizes, in pixels. A card has room for the direction field and every trajectory."""
MARGIN = 4
MOST_STAIRS, MOST_GENERATIONS, MOST_DOTS = 14, 40, 300
"""The steps of a map that are drawn: on a cobweb, against the time, and as dots in a plane."""
FIELD_SPACING, DASH = 14, 5
"""The pixels between the dashes of a direction field, and the length of each."""

Shapes = Iterator[Markup]
_FRAME = Markup(
    '<svg viewBox="{0} {0} {1} {2}" aria-hidden="true"><g transform="matrix(1 0 0 -1 0 {3})">'
    "{4}</g></svg>"
)


@np.errstate(all="ignore")
def thumbnail(scenario: Scenario, size: Size) -> Markup:
    """Return an SVG sketch of the scenario's phase plot, or of its curves in time if they say more.

    It is as rough as a draft, and takes about as long.
    """
    analysis = Analysis(scenario, Accuracy.DRAFT)
    shapes = (_in_time if _told_in_time(analysis, size) else _phase_plot)(analysis, size)
    width, height = (length + 2 * MARGIN for length in size)
    return _FRAME.format(-MARGIN, width, height, size[1], Markup().join(shapes))


def _told_in_time(analysis: Analysis, size: Size) -> bool:
    """Return whether curves in time are the more telling picture.

    They are for an epidemic, unless a preset compares orbits in its plane, for the card of a
    population that has no threshold, and for three or more populations that do not keep swinging.
    """
    model, kind = analysis.scenario.model, analysis.axes.kind
    if model.signed or not analysis.scenario.starts:
        return False
    if model.topic is Topic.DISEASE:
        return size == CARD or analysis.scenario.large_series or not analysis.scenario.starts[1:]
    if kind is Plot.LINE:
        return size == CARD and len(analysis.visible.equilibria) < 3
    if not model.states[2:] or analysis.axes.consumers:
        return False
    return model.discrete or not any(map(_swings, _run(analysis, analysis.scenario.featured)[1]))


def _swings(values: Array) -> bool:
    """Return whether a curve has several peaks, and still rises and falls at the end of its run."""
    late = values[len(values) // 2 :]
    peaks = (values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])
    return bool(peaks.sum() > 1 and np.ptp(late) > 0.2 * np.ptp(values))


def _run(analysis: Analysis, index: int) -> tuple[Array, Array]:
    """Return even times along a start's run, and the states then, with a row for each variable."""
    path: Segments = analysis.segments[index]
    first, last = path[0].times[0], path[-1].end_time if path[-1].period else path[-1].times[-1]
    if analysis.system.discrete:
        times = np.arange(first, min(last, MOST_GENERATIONS) + 1)
    else:
        times = np.linspace(first, last, 400)
    return times, states_at(path, times)[: len(analysis.scenario.model.states)]


def _in_time(analysis: Analysis, size: Size) -> Shapes:
    """Yield each variable's curve from the main start or, of a single variable, every start's."""
    scenario = analysis.scenario
    starts = [scenario.featured] if scenario.model.states[1:] else range(len(scenario.starts))
    runs = [_run(analysis, index) for index in starts]
    heights = np.hstack([states for _, states in runs])
    low, high = min(np.nanmin(heights), 0), np.nanmax(heights)
    across = Axis(0, max(times[-1] for times, _ in runs) or 1, size[0])
    view = Viewport(across, Axis(low, high if high > low else low + 1, size[1]))
    yield _axes(view)
    for times, states in runs:
        for i, values in enumerate(states):
            # The cases of an endemic disease would be a flat line beside the susceptible.
            dwarfed = 0 < values.max() < high / 8 and _swings(values)
            curve = np.array([times, values * (0.6 * high / values.max() if dwarfed else 1)])
            yield _line(f"curve group-{i + 1}", view, curve)


def _phase_plot(analysis: Analysis, size: Size) -> Shapes:
    """Yield the graph or the nullclines, the orbits, and the stable equilibria."""
    system, plane = analysis.system, plane_of(analysis, (400, 300))
    kind, card = plane.axes.kind, size == CARD
    # Outside ecology, a portrait is known by its orbits more than by its nullclines.
    portrait = analysis.scenario.model.signed and kind is Plot.PLANE
    undecided = not any(one.stable for one in analysis.visible.equilibria)
    orbits = _orbits(analysis, plane, every=card or portrait or bool(analysis.visible.continua))
    view = _view(plane, orbits, size)
    left, right = view.box[:2]
    lines: dict[str, Array] = {}
    if kind is Plot.LINE:
        lines["line-1"] = graph_of(system.rates, left, right, size[0])
    elif kind is Plot.COBWEB:
        yield _line("axes", view, np.linspace([left] * 2, [right] * 2, size[0]).T)
        lines["line-1"] = map_graph(system, plane)
    elif cut := plane.phase.slice_at(0):
        if card and plane.phase.has_field and not system.discrete:
            yield _field(view, cut.rates)
        lined = plane.axes.chosen if plane.phase.has_field else plane.axes.consumers[:2]
        if kind is Plot.PLANE and not system.timed and (card or not portrait):
            lines = {f"line-{n}": cut.nullcline(i, view.box) for n, i in enumerate(lined, 1)}
    if kind is not Plot.BOX:
        yield _axes(view)

    if system.discrete and kind is not Plot.COBWEB:
        if card or not analysis.segments[1:]:
            yield _dots(view, orbits[:, : MOST_DOTS if card else MOST_DOTS // 5])
    elif portrait or not lines:
        yield _line("orbit alone" + " tangled" * (system.clocked.dimension > 2), view, orbits)
    elif kind is Plot.COBWEB or card or undecided or analysis.cycles:
        yield _line("orbit", view, orbits)
    yield from (_line(name + " faint" * portrait, view, points) for name, points in lines.items())
    for one in () if plane.axes.timed else analysis.visible.equilibria:
        place = plane.project(np.array(one.point)[:, None])
        if (one.stable or (card and kind is Plot.LINE)) and view.shows(place).all():
            circle = Markup('<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="3"/>')
            yield circle.format(one.stability, *view.to_pixels(place).ravel().tolist())


def _orbits(analysis: Analysis, plane: Plane, every: bool) -> Array:
    """Return the line of every start's orbit, or else of a cycle or the first. NaN parts them."""
    kind, paths = plane.axes.kind, analysis.segments
    if kind is Plot.LINE or not paths:
        return np.empty((2, 0))
    if kind is Plot.COBWEB or (kind is not Plot.SLOPES and not every):
        cycles = () if analysis.system.discrete else analysis.cycles
        paths = [(cycle.curve,) for cycle in cycles] or paths[:1]
    found = sample_segments(analysis.system, paths, plane)
    if kind is Plot.COBWEB:
        return staircase(plane, found, found.times <= MOST_STAIRS * (1 + every))
    return plane.project(found.points, found.times)


def _view(plane: Plane, orbits: Array, size: Size) -> Viewport:
    """Return the plot's own axes at a thumbnail's size. A box is cropped to its orbits."""
    ends, logs = plane.phase.ends, plane.axes.logs
    if plane.axes.kind is not Plot.BOX:
        return Viewport(*(Axis(*ends[i], size[i], logs[i]) for i in (0, 1)))
    lows, highs = np.nanmin(orbits, axis=1) - 0.01, np.nanmax(orbits, axis=1) + 0.01
    return Viewport(*(Axis(lows[i], highs[i], size[i]) for i in (0, 1)))


def _axes(view: Viewport) -> Markup:
    """Return the two axes, through the origin if it is in view, and else along the edges."""
    x, y = (axis.to_pixels(0) if axis.low < 0 < axis.high else 0.0 for axis in (view.x, view.y))
    return _path("axes", f"M{x:.1f} 0V{view.y.pixels}M0 {y:.1f}H{view.x.pixels}")


def _field(view: Viewport, rates: Function) -> Markup:
    """Return a direction field, as short dashes."""
    grid = np.meshgrid(
        *(np.arange(FIELD_SPACING / 2, axis.pixels, FIELD_SPACING) for axis in (view.x, view.y))
    )
    middles = np.reshape(grid, (2, -1))
    places = view.to_values(middles)
    moves = DASH * view.directions(rates(places), places)
    dashes = np.vstack([middles - moves / 2, moves])
    dashes = dashes[:, np.isfinite(moves).all(axis=0)].tolist()
    return _path("field", "".join(map("M{:.1f} {:.1f}l{:.1f} {:.1f}".format, *dashes)))


def _dots(view: Viewport, places: Array) -> Markup:
    x, y = view.to_pixels(places[:, view.shows(places)]).tolist()
    return _path("orbit dots", "".join(map("M{:.1f} {:.1f}h0".format, x, y)))


def _line(name: str, view: Viewport, points: Array) -> Markup:
    """Return a path through the points in view, skipping any within a pixel of the last."""
    steps, last = [], None
    for x, y in view.to_pixels(points).T.tolist():
        if not (-1 <= x <= view.x.pixels + 1 and -1 <= y <= view.y.pixels + 1):
            last = None
        elif last is None or abs(complex(x, y) - last) > 1:
            steps.append(f"{'M' if last is None else 'L'}{x:.1f} {y:.1f}")
            last = complex(x, y)
    return _path(name, "".join(steps))


def _path(name: str, steps: str) -> Markup:
    return Markup('<path class="{}" d="{}"/>').format(name, steps)
