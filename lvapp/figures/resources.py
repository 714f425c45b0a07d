"""Draws the plane of two resources: zero-growth lines, the supply point, consumption vectors."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.slices import Slice
from lvapp.core.resources import Consumption, consumptions, supply_point
from lvapp.figures import captions, style
from lvapp.figures.labels import Labels, around
from lvapp.figures.projection import Plane
from lvapp.figures.ruler import Ruler
from lvapp.figures.sampling import in_view
from lvapp.figures.traces import HEAD, line, markers, rows_of, shape, stamp
from lvapp.figures.viewport import Json

VECTOR_LENGTH = 58
"""The length of a consumption vector in pixels. Only its direction has a meaning."""
_ALONG = (0.85, 0.15, 0.75, 0.25, 0.6, 0.4)


def on_plane(analysis: Analysis, plane: Plane, cut: Slice, labels: Labels) -> list[Json]:
    """Return the traces for the consumers of the plane's two variables, and label them."""
    view, states = plane.view, analysis.scenario.model.states
    lines = {i: cut.nullcline(i, view.box) for i in plane.axes.consumers}
    if not lines:
        return []
    ruler, known = labels.avoid(*lines.values()), [e.point for e in analysis.equilibria.known]
    data = []
    if not analysis.system.timed and (supply := supply_point(cut, known)):
        for order, one in enumerate(consumptions(cut, lines, supply, known)):
            data += _vector(one, str(order + 1), states[one.consumer].label, plane, labels)
        for place in filter(view.shows, plane.places([supply])):
            labels.reserve([place], 11)
            x, y = view.pixel(place)
            spots = [(x + 6 * dx, y + 6 * dy, dx, dy) for _, _, dx, dy in around(x, y)]
            labels.place("supply point", style.INK, spots)
            data.append(
                markers("supply", view, rows_of([place]), "circle", 22, style.PAPER, style.QUIET)
            )
    for order, (i, points) in enumerate(lines.items()):
        name, colour = f"{states[i].label}: zero growth", style.SPECIES[i]
        captions.name_beside(labels, name, colour, ruler.at(order, _ALONG))
        data.append(line(f"zero growth {i + 1}", view, points, colour, 2.6, style.DASHES[i]))
    return data


def _vector(one: Consumption, key: str, who: str, plane: Plane, labels: Labels) -> list[Json]:
    """Return a consumption vector, and the dotted border of the supplies that allow coexistence."""
    view, colour, place = plane.view, style.SPECIES[one.consumer], one.place[:, None]
    if not view.shows(one.place):
        return []
    along, root = view.directions(one.vector[:, None], place), view.to_pixels(place)
    room = (root / np.maximum(-along, 1e-9)).min() - 6  # it must not leave the plot
    tip = root + min(VECTOR_LENGTH, max(room, 14)) * along
    shaft = view.to_values(np.hstack([root, tip]))
    labels.avoid(shaft)
    pixels = [(tip.item(0), tip.item(1))]
    data = [
        line(f"consumption {key}", view, shaft, colour, 1.8),
        shape(f"consumption {key} head", view, stamp(view, HEAD, tip, along), colour),
    ]
    if one.supplies is not None and (one.supplies >= 0).all():
        reach = ((np.array(view.box[1::2]) - one.place) / one.supplies).min()
        border = in_view(view, place + one.supplies[:, None] * reach * np.linspace(0, 1, 40) ** 3)
        labels.avoid(border)
        data.append(line(f"supplies {key}", view, border, colour, 1.2, "2px,4px"))
        pixels = Ruler(view, [border]).at(0, (0.8, 0.6, 0.9, 0.4))
    if view.x.pixels >= captions.ROOMY:  # on a phone, the colours must do
        captions.name_beside(labels, f"consumption by {who}", colour, pixels)
    return data
