"""The player, undo and redo, clearing and filling the plane, and its layers."""

from dataclasses import replace
from itertools import product

import numpy as np
from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.errors import InputError, choice
from lvapp.link import with_pair
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.explore.axes import axes_button
from lvapp.page.explore.stage import ends_of, value_at
from lvapp.page.explore.starts import with_starts
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.widgets import button, menu, select, sign, toggle, track
from lvapp.scenario import LAYERS, Scenario
from lvapp.scenario.plane import MAX_ITERATE
from lvapp.view.axes import Plot

FILLS = {1: ("line", (12,)), 2: ("plane", (6, 5)), 3: ("box", (2, 2, 2))}
"""By the number of variables on the axes: what is filled, and the starts along each axis."""
LAYER_NAMES = {
    "signs": "Signs of growth in each region",
    "eigenvectors": "Eigenvectors at each equilibrium",
    "speed": "Arrows as long as the speed",
    "backwards": "Orbits backwards in time",
    "section": "A dot once a period",
    "twin": "Two close starts, and how fast they part",
}


@region("filling", lambda picture: len(picture.analysis.axes.chosen))
def _filling(picture: Picture) -> Component:
    size = len(picture.analysis.axes.chosen)
    return button(f"Fill the {FILLS[size or 2][0]}", id="fill", disabled=not size, **does(fill))


def toolbar() -> Component:
    """Return the toolbar: the player, Undo, Redo, Clear and the Layers menu."""
    steps = [
        sign("‹", "One step back (←)", id="step-back", className="stepper"),
        sign("›", "One step on (→)", id="step-forward", className="stepper"),
    ]
    player = [button("Play", id="play"), *steps, track("Time", 0, 0, 1, id="scrub")]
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


def _offered(picture: Picture) -> list[str]:
    """Return the layers that would add something to this plot."""
    phase, system = picture.analysis.phase_view, picture.analysis.system
    able = {
        "signs": phase.has_field,
        "eigenvectors": phase.axes.whole and not system.timed,
        "speed": phase.has_field and not system.discrete,
        "backwards": phase.axes.kind not in (Plot.SLOPES, Plot.LINE) and not system.discrete,
        "section": system.period,
        "twin": system.discrete,
    }
    return [name for name in LAYERS if able[name]]


def _layer_state(picture: Picture) -> object:
    scenario, sliced = picture.scenario, picture.analysis.phase_view.has_field
    axes = scenario.model, scenario.plane.axes, scenario.plane.logs, scenario.plane.iterate, sliced
    return scenario.layers, scenario.log_scale, scenario.large_series, _offered(picture), axes


@region("layer-list", _layer_state)
def _layers(picture: Picture) -> list[Component]:
    on, log, phase = (
        picture.scenario.layers,
        picture.scenario.log_scale,
        picture.analysis.phase_view,
    )
    layers = [
        toggle(LAYER_NAMES[name], name in on, id=f"show-{name}", **does(toggle_layer, name))
        for name in _offered(picture)
    ]
    if phase.axes.kind is Plot.PLANE and phase.axes.held:
        flip = does(put, f"plane-slice={int(not phase.has_field)}")
        layers.insert(
            0, toggle("Field, with the rest held fixed", phase.has_field, id="show-slice", **flip)
        )
    if phase.axes.kind is Plot.COBWEB:
        orders = [
            ("1", "none"),
            *((str(n), f"{n} steps at once") for n in range(2, MAX_ITERATE + 1)),
        ]
        chosen = select(orders, str(phase.settings.iterate), id="iterate", **does(choose_iterate))
        layers.insert(0, html.Label(["Iterate", chosen], className="iterate"))
    scale = does(put, "scale=" + "log" * (not log))
    return [
        *layers,
        toggle("Time series on a log scale", log, id="log-scale", **scale),
        toggle("Time series as the large plot", picture.scenario.large_series, id="swap-layer"),
        html.Hr(),
        axes_button(),
    ]


@action
def toggle_layer(scenario: Scenario, entry: Entry) -> Scenario:
    """Show or hide the layer that `entry.given` names."""
    on = {*scenario.layers} ^ {choice("show", entry.given, LAYERS)}
    return replace(scenario, layers=tuple(name for name in LAYERS if name in on))


@action
def choose_iterate(scenario: Scenario, entry: Entry) -> Scenario:
    """Add the graph of the chosen number of steps at once to a cobweb. 1 removes it."""
    return with_pair(scenario, "plane-iterate", entry.text)


@action
def fill(scenario: Scenario, _: Entry) -> Scenario:
    """Add a grid of starts over the variables on the axes, with the rest as in the start in focus.

    Each axis has its own margin, to avoid the diagonal.
    """
    phase, grid = Analysis(scenario).phase_view, dict[int, list[float]]()
    if not phase.axes.chosen:
        raise InputError("No axis is a variable, so these axes cannot be filled with starts.")
    count, axes = iter(FILLS[len(phase.axes.chosen)][1]), phase.axes
    for i, (low, high), log in zip(axes.variables, ends_of(scenario), axes.logs, strict=True):
        if i is not None:
            low, margin = (
                low if scenario.model.signed or log else max(low, 0),
                0.03 + 0.012 * len(grid),
            )
            places = low + (high - low) * np.linspace(margin, 1 - margin, next(count))
            grid[i] = [value_at(place, (high - low) / 500, log) for place in places.tolist()]
    points = product(*(grid.get(i, [value]) for i, value in enumerate(phase.base)))
    return with_starts(scenario, [p for p in points if p not in scenario.starts])
