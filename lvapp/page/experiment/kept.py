"""Runs that are kept for comparison, and the table of them."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.explain.comparison import LETTERS, comparison_table, differences, summary
from lvapp.link.sweep_keys import parameter_named
from lvapp.numbers import read_whole
from lvapp.page.actions import Entry, action, does
from lvapp.page.callbacks import MALFORMED
from lvapp.page.picture import Picture
from lvapp.page.regions import region, whenever
from lvapp.page.sliders import keeping, with_several
from lvapp.page.widgets import (
    aria,
    box,
    button,
    data,
    dialog,
    quiet,
    select,
    sign,
    spoken,
    text_table,
)
from lvapp.scenario import MAX_KEPT, Scenario
from lvapp.scenario.reveal import shows_results


def part() -> list[Component]:
    """Return the "Compare" part of the Experiment section."""
    keep = [
        button("Keep", id="keep", **does(keep_run)),
        html.Span("this run, and then change it", className="quiet"),
    ]
    several = html.Form(id="several", className="row", **does(try_values))
    return [html.H2("Compare"), html.Div(keep, className="row"), several, html.Div(id="kept")]


def comparison() -> Component:
    """Return the dialog for the table of runs, which is filled while it is open."""
    return dialog(
        "comparison",
        "The runs side by side",
        html.Div(id="compared", tabIndex=0, **data(follows="")),
    )


@action
def keep_run(scenario: Scenario, _: Entry) -> Scenario:
    """Keep the current run for comparison. Raise InputError if it is kept already."""
    if scenario.as_kept() in scenario.kept:
        raise InputError("This run is kept already. Change a value, and keep the next.")
    return keeping(scenario, [scenario])


@action
def try_values(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the chosen parameter to the last typed value, and keep a run at each of the others."""
    if len(entry.texts) != 2:
        raise InputError(MALFORMED)
    name, text = entry.texts
    return with_several(scenario, parameter_named(scenario.model, name, "The parameter").name, text)


@action
def drop_run(scenario: Scenario, entry: Entry) -> Scenario:
    """Remove the kept run whose index is `entry.given`."""
    index = read_whole(entry.given, "The number of a kept run", 0, MAX_KEPT)
    return replace(scenario, kept=scenario.kept[:index] + scenario.kept[index + 1 :])


@region("several", lambda picture: picture.model.unnamed)
def _several(picture: Picture) -> list[Component] | None:
    """Return the form for trying several values of one parameter."""
    if not (names := [(p.name, p.label) for p in picture.model.parameters]):
        return None
    return [
        select(names, names[0][0], **aria(label="The parameter to give several values")),
        html.Label(
            [spoken("Its values, with semicolons between them"), box(placeholder="0.5; 1; 1.5")]
        ),
        button("Try all", type="submit"),
    ]


@region("kept", lambda picture: picture.scenario.kept and differences(picture.scenario))
def _rows(picture: Picture) -> list[Component] | None:
    if not picture.scenario.kept:
        return None
    rows = [
        html.Div(
            [
                html.B(letter),
                html.Span(summary(own)),
                sign("×", f"Remove run {letter}", className="remove", **does(drop_run, i)),
            ],
            className="row",
        )
        for i, (letter, own) in enumerate(
            zip(LETTERS, differences(picture.scenario)[:-1], strict=False)
        )
    ]
    return [*rows, button("Table of the runs", **data(dialog="comparison"))]


@region("compared", whenever(lambda picture: picture.screen.dialog == "comparison"))
def _table(picture: Picture) -> Component | None:
    if picture.screen.dialog != "comparison":
        return None
    if not shows_results(picture.scenario):
        return quiet("The table is hidden while the activity keeps the answer back.")
    return text_table(comparison_table(picture.analysis), className="numbers")
