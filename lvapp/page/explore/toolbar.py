"""The player, undo and redo, clearing and filling the plane, and its layers."""

from dataclasses import replace
from itertools import product

import numpy as np
from dash import html
from dash.development.base_component import Component

from lvapp.errors import choice
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.explore.axes import axes_button
from lvapp.page.explore.stage import ends_of, rounded
from lvapp.page.explore.starts import with_starts
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.widgets import button, menu, toggle, track
from lvapp.scenario import LAYERS, Scenario

FILLS = {1: ("line", (12,)), 2: ("plane", (6, 5)), 3: ("box", (2, 2, 2))}
"""By dimension: what is filled, and with how many starts along each axis."""
LAYER_NAMES = {
    "signs": "Signs of growth in each region",
    "eigenvectors": "Eigenvectors at each equilibrium",
    "speed": "Arrows as long as the speed",
}


@region("filling", lambda picture: len(picture.model.states))
def _filling(picture: Picture) -> Component:
    size = min(len(picture.model.states), 3)
    return button(f"Fill the {FILLS[size][0]}", id="fill", **does(fill))


def toolbar() -> Component:
    """Return the toolbar: the player, Undo, Redo, Clear and the Layers menu."""
    player = [button("Play", id="play"), track("Time", 0, 0, 1, id="scrub")]
    parts = [
        html.Div(player, id="player"),
        button("Undo", id="undo", title="Undo (Ctrl+Z)"),
        button("Redo", id="redo", title="Redo (Ctrl+Shift+Z)"),
        button(
            "Clear", id="clear", title="Remove all trajectories", **does(put, "start=&selected=")
        ),
        menu("layers", "Layers", html.Div(id="layer-list", className="wrapper")),
    ]
    return html.Div(parts, id="toolbar")


@label("clear", prop="disabled")
def _nothing_to_clear(picture: Picture) -> bool:
    return not picture.scenario.starts


@region("layer-list", lambda picture: (picture.scenario.layers, picture.scenario.log_scale))
def _layers(picture: Picture) -> list[Component]:
    on, log = picture.scenario.layers, picture.scenario.log_scale
    layers = [
        toggle(LAYER_NAMES[name], name in on, id=f"show-{name}", **does(toggle_layer, name))
        for name in LAYERS
    ]
    scale = does(put, "scale=" + "log" * (not log))
    return [
        *layers,
        toggle("Time series on a log scale", log, id="log-scale", **scale),
        html.Hr(),
        axes_button(),
    ]


@action
def toggle_layer(scenario: Scenario, entry: Entry) -> Scenario:
    """Show or hide the layer that `entry.given` names."""
    on = {*scenario.layers} ^ {choice("show", entry.given, LAYERS)}
    return replace(scenario, layers=tuple(name for name in LAYERS if name in on))


@action
def fill(scenario: Scenario, _: Entry) -> Scenario:
    """Add a grid of starts over the window. Each axis has its own margin, to avoid the diagonal."""
    model, axes = scenario.model, []
    counts = FILLS[len(model.states)][1]
    for axis, (count, (low, high)) in enumerate(zip(counts, ends_of(scenario), strict=False)):
        low, margin = low if model.signed else max(low, 0), 0.03 + 0.012 * axis
        places = low + (high - low) * np.linspace(margin, 1 - margin, count)
        axes.append([rounded(place, (high - low) / 500) for place in places.tolist()])
    return with_starts(scenario, [p for p in product(*axes) if p not in scenario.starts])
