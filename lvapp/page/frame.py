"""The frame of the page. assets/ fills it from the server's answers."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

TITLE = "Lotka–Volterra explorer"


def page() -> Component:
    return html.Div(
        id="page",
        children=[
            html.Header([html.H1(TITLE), html.Div(id="menu"), html.Div(id="navigation")]),
            html.Main(
                [
                    html.Div(
                        className="work",
                        children=[
                            _stage(),
                            html.Section(id="activity", tabIndex=-1, **_aria(label="Activity")),
                            _toolbar(),
                            _section("controls", "Parameters"),
                        ],
                    ),
                    html.Section(
                        id="steps", className="view", tabIndex=0, **_aria(label="Worked steps")
                    ),
                    html.Section(id="sweep", className="view", **_aria(label="Sweep")),
                    html.Section(id="fitting", className="view", **_aria(label="Fit")),
                    _results(),
                ]
            ),
            html.Div(
                id="messages",
                children=[
                    html.Div(id="away", role="status"),
                    html.Div(id="announcement", className="spoken", role="status"),
                    html.Div(
                        id="notice",
                        children=[
                            html.Span(id="notice-text", role="alert"),
                            _button("dismiss", "×", "Dismiss this message", symbol=True),
                        ],
                    ),
                ],
            ),
        ],
    )


def _stage() -> Component:
    zoom = [
        _button("fit", "Fit view", "Frame the plots around the current system"),
        _button("zoom-out", "−", "Zoom out", symbol=True),
        _button("zoom-in", "+", "Zoom in", symbol=True),
    ]
    return _section(
        "stage",
        "Phase plane",
        html.Div(id="verdict"),
        _plot(
            "phase-plane",
            "Phase plane. The arrow keys move a cursor, and Enter starts a trajectory there.",
            html.Div(zoom, className="zoom"),
            html.P(id="hint"),
            html.P(id="description", className="spoken"),
            zooms=True,
        ),
    )


def _toolbar() -> Component:
    layers = [
        _toggle("show-signs", "Signs of growth in each region"),
        _toggle("show-eigenvectors", "Eigenvectors at each equilibrium"),
    ]
    return html.Div(
        id="toolbar",
        children=[
            html.Div(id="player"),
            _button("undo", "Undo", "Undo (Ctrl+Z)"),
            _button("redo", "Redo", "Redo (Ctrl+Shift+Z)"),
            _button("clear", "Clear", "Remove all trajectories"),
            _button("fill", "Fill the plane", "Start trajectories all over the plane"),
            html.Details([html.Summary("Layers"), html.Div(layers)], id="layers", className="menu"),
        ],
    )


def _results() -> Component:
    return html.Div(
        className="results",
        children=[
            _section(
                "series",
                "Time series",
                html.Div(
                    className="heading",
                    children=[html.H2("Over time"), html.Div(id="legend")],
                ),
                _plot("time-series", "Each trajectory against time", html.Div(id="readout")),
                html.Div(id="series-controls"),
            ),
            html.Section(
                [
                    html.H2("Equilibria"),
                    html.Div(
                        id="equilibria", tabIndex=0, role="group", **_aria(label="Equilibria")
                    ),
                ],
                id="resting",
            ),
            html.Section([html.H2("Trajectories"), html.Div(id="starts")], id="trajectories"),
        ],
    )


def _plot(name: str, label: str, *extras: Component, zooms: bool = False) -> Component:
    """A graph under two canvases: one for live pictures, and one for dots and highlights."""
    hidden = {"visible": False}
    graph = dcc.Graph(
        id=name,
        responsive=True,
        figure={"data": [], "layout": {"xaxis": hidden, "yaxis": hidden}},
        config={
            "displayModeBar": False,
            "showSendToCloud": False,
            "showAxisDragHandles": False,
            "showTips": False,
            "doubleClick": False,  # or two quick clicks would reset the axes
            "scrollZoom": zooms,
        },
    )
    canvases = [html.Canvas(className="live"), html.Canvas(className="overlay")]
    access: dict[str, Any]
    if zooms:  # it has keys of its own
        access = {"role": "application", "tabIndex": 0, **_aria(describedby="description")}
    else:
        access = {"role": "img"}
    return html.Div(
        [graph, *canvases, *extras],
        id=f"{name}-frame",
        className="plot",
        **access,
        **_aria(label=label),
    )


def _section(name: str, label: str, *children: Component) -> Component:
    return html.Section(children, id=name, **_aria(label=label))


def _button(name: str, text: str, hint: str, symbol: bool = False) -> Component:
    return html.Button(text, id=name, title=hint, **(_aria(label=hint) if symbol else {}))


def _toggle(name: str, text: str) -> Component:
    return html.Button(text, id=name, className="toggle", role="checkbox", **_aria(checked="false"))


def _aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}
