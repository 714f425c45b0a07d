"""The controls of the Sweep view: the kind, the parameters and their ranges, and the variables."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.link import sweep_keys
from lvapp.numbers import write_number, write_point
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.callbacks import MALFORMED
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import aria, box, button, colour_of, data, group, select
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown
from lvapp.scenario.sweep import MOST_SHOWN, ParameterAxis
from lvapp.sweeping.results import Sweep, Work

KIND_NAMES = {
    "map": "Outcome map",
    "branches": "Bifurcations",
    "loop": "Hysteresis",
    "robustness": "Robustness",
}
_IN_STEPS = {"branches": "Orbit diagram", "loop": ""}
"""A map's names for the kinds. One with no name is not offered."""
_SIDES = ("across", "up")


def open_sweep(scenario: Scenario, work: Work | None = None) -> Sweep:
    """Return the scenario's sweep. Raise InputError while an activity hides the outcome."""
    if Part.STABILITY not in shown(scenario):
        raise InputError("Sweeps are hidden while the activity keeps the answer back.")
    return Sweep(scenario, work)


def _choices(scenario: Scenario) -> tuple[list[ParameterAxis], list[int]]:
    """Return the map's axes or else the variables that are plotted, with the defaults filled in."""
    with suppress(InputError):  # the view says why there is no sweep
        sweep = Sweep(scenario)
        return (sweep.axes, []) if sweep.kind == "map" else ([], sweep.shown)
    return [], []


def _depends_on(picture: Picture) -> Any:
    scenario = picture.scenario
    return scenario.page == "sweep" and (picture.model.unnamed, scenario.sweep, _choices(scenario))


@region("sweep-bar", _depends_on)
def _controls(picture: Picture) -> list[Component] | None:
    if picture.scenario.page != "sweep":
        return None
    settings, states = picture.scenario.sweep, picture.model.states
    axes, plotted = _choices(picture.scenario)
    kinds = [
        button(
            name or KIND_NAMES[kind],
            **does(put, f"sweep-kind={kind}"),
            **aria(pressed=kind == settings.kind),
        )
        for kind, name in (KIND_NAMES | _IN_STEPS if picture.model.discrete else KIND_NAMES).items()
        if name or kind == settings.kind
    ]
    names = [(parameter.name, parameter.label) for parameter in picture.model.parameters]
    choosing = does(sweep_parameter) | aria(label="Parameter to sweep")
    parts = [
        select(names, settings.parameter or "", id="sweep-parameter", **choosing),
        _ends(settings.ends, does(sweep_range)),
        button("Sweep again", id="sweep-again", hidden=settings.kind != "loop"),
    ]
    if settings.window:
        name, *ends = settings.window
        label = next(state.label for state in states if state.name == name)
        parts += [html.B(label), _ends((ends[0], ends[1]), does(sweep_zoom, name))]
    if settings.kind == "branches" and (settings.window or picture.model.discrete):
        parts.append(button("Zoom out", id="sweep-out", **does(sweep_whole)))
    bar = [
        group("Kind of sweep", kinds, className="segments"),
        html.Div(
            parts,
            id="sweep-range",
            hidden=not settings.ends or settings.kind not in ("branches", "loop"),
        ),
    ]
    ranges = []
    for side, axis in zip(_SIDES, axes, strict=False):
        choosing = does(axis_parameter, side) | aria(label=f"Parameter {side}")
        parts = [
            select(names, axis.parameter, **choosing),
            _ends(axis.ends, does(axis_range, side)),
        ]
        ranges.append(group(f"The axis {side}", parts, id=f"sweep-{side}", className="range"))
    bar += [html.Div(ranges, className="ranges")] * bool(axes)
    variables = [
        button(
            s.label,
            className=colour_of(i),
            **does(plot_variable, s.name),
            **aria(pressed=i in plotted),
        )
        for i, s in enumerate(states)
        if not s.name.endswith(LAG)
    ]
    if plotted and len(variables) > 2 - picture.model.discrete:
        bar.append(group("Variables to plot", variables, id="sweep-show", className="segments"))
    return bar


def _ends(ends: tuple[float, float] | None, doing: dict[str, Any]) -> Component:
    """Return the two boxes for the ends of a range."""
    both = zip(("from ", "to "), ends or (), strict=False)
    boxes = [html.Label([word, box(write_number(end))]) for word, end in both]
    return html.Div(boxes, className="wrapper", **doing, **data(value=write_point(ends or ())))


@action
def sweep_parameter(scenario: Scenario, entry: Entry) -> Scenario:
    """Sweep the parameter that was chosen in the menu."""
    settings = sweep_keys.read(scenario, "sweep-parameter", entry.text)
    return replace(scenario, sweep=replace(settings, window=None))


@action
def sweep_zoom(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the ends of a variable's axis, and then the parameter's if there are two more."""
    window = ",".join([entry.given, *entry.texts[:2]])
    scenario = replace(scenario, sweep=sweep_keys.read(scenario, "sweep-window", window))
    return (
        sweep_range(scenario, replace(entry, texts=entry.texts[2:]))
        if entry.texts[2:]
        else scenario
    )


@action
def sweep_whole(scenario: Scenario, entry: Entry) -> Scenario:
    """Go back to the usual range of the parameter, and to axes that cover every attractor."""
    return replace(scenario, sweep=replace(scenario.sweep, ends=None, window=None))


@action
def sweep_range(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the sweep's range to the two typed ends."""
    if len(entry.texts) != 2:
        raise InputError(MALFORMED)
    sweep = open_sweep(scenario)
    ends = sweep_keys.read_ends(sweep.parameter, *entry.texts)
    return replace(
        scenario, sweep=replace(sweep.pinned(), parameter=sweep.parameter.name, ends=ends)
    )


@action
def axis_parameter(scenario: Scenario, entry: Entry) -> Scenario:
    """Put the parameter that was chosen on an axis of the map. If it is on the other, they swap."""
    axes, side = open_sweep(scenario).axes, entry.given == "up"
    name = sweep_keys.parameter_named(scenario.model, entry.text, "The parameter").name
    if axes[not side].parameter == name:
        axes.reverse()
    else:
        axes[side] = ParameterAxis(name)
    return replace(scenario, sweep=replace(scenario.sweep, across=axes[0], up=axes[1]))


@action
def axis_range(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the range of an axis of the map to the two typed ends."""
    if len(entry.texts) != 2:
        raise InputError(MALFORMED)
    sweep, side = open_sweep(scenario), entry.given == "up"
    axes, parameter = sweep.axes, scenario.model.parameters[sweep.pair[side]]
    axes[side] = ParameterAxis(parameter.name, sweep_keys.read_ends(parameter, *entry.texts))
    return replace(scenario, sweep=replace(scenario.sweep, across=axes[0], up=axes[1]))


@action
def plot_variable(scenario: Scenario, entry: Entry) -> Scenario:
    """Show or hide a variable. The last one stays, and one too many displaces the oldest."""
    usual = [scenario.model.states[i].name for i in open_sweep(scenario).shown]
    names = list(scenario.sweep.shown or usual)
    others = [name for name in names if name != entry.given]
    names = (others or names) if entry.given in names else [*names, entry.given][-MOST_SHOWN:]
    return replace(scenario, sweep=sweep_keys.read(scenario, "sweep-show", ",".join(names)))
