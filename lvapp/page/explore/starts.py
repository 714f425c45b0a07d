"""The list of trajectories: adding, editing and removing starts."""

from collections.abc import Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.explain.comparison import measures_table, start_words, timing
from lvapp.explain.curves import expression_measures
from lvapp.link.points import read_start, write_starts
from lvapp.models.model import Model, Point
from lvapp.models.starts import time_of
from lvapp.numbers import read_whole, write_number
from lvapp.page.actions import Entry, action, does
from lvapp.page.explore.equilibria import MOST_IN_LINE
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, label, region, whenever
from lvapp.page.widgets import aria, box, button, classes, data, spoken, text_table
from lvapp.scenario import MAX_STARTS, TOO_MANY_STARTS, Scenario
from lvapp.scenario.reveal import shows_results


def trajectories() -> Component:
    """Return the section with the list of starts, and the ways to add more."""
    limit = data(most=MAX_STARTS, full=TOO_MANY_STARTS)
    adding = does(add_start) | data(once="")
    ways = [
        html.Summary("Add a start"),
        html.Form(id="new-start", **adding),
        html.Div(id="filling"),
    ]
    parts = [html.Ol(id="start-list", **limit), html.Details(ways, id="adding", className="fold")]
    return html.Section([html.H2("Trajectories"), html.Div(parts, id="starts")], id="trajectories")


def with_starts(scenario: Scenario, more: Sequence[Point]) -> Scenario:
    """Return the scenario with more starts, and none selected. Raise InputError past a limit."""
    if len(scenario.starts) + len(more) > MAX_STARTS:
        raise InputError(TOO_MANY_STARTS)
    checked = [read_start(scenario.model, write_starts([start]).split(",")) for start in more]
    return replace(scenario, starts=(*scenario.starts, *checked), selected=None)


@action
def add_start(scenario: Scenario, entry: Entry) -> Scenario:
    """Add the start whose coordinates were typed."""
    return with_starts(scenario, [_typed(scenario.model, entry.texts)])


@action
def move_start(scenario: Scenario, entry: Entry) -> Scenario:
    """Move a row's start to the coordinates that were typed."""
    starts = list(scenario.starts)
    starts[_index(scenario, entry)] = _typed(scenario.model, entry.texts)
    return replace(scenario, starts=tuple(starts))


@action
def remove_start(scenario: Scenario, entry: Entry) -> Scenario:
    """Remove a row's start. If another is selected, it stays selected."""
    index, chosen = _index(scenario, entry), scenario.selected
    return replace(
        scenario,
        starts=scenario.starts[:index] + scenario.starts[index + 1 :],
        selected=None if chosen is None or chosen == index else chosen - (chosen > index),
    )


def _typed(model: Model, texts: list[str]) -> Point:
    """Return the start in a row's boxes. One more box than there are variables holds its time."""
    if len(texts) == len(model.states) + 1:
        *texts, last, time = texts
        texts.append(f"{last}@{time.strip() or 0}")
    return read_start(model, texts, "the start")


def _index(scenario: Scenario, entry: Entry) -> int:
    """Return the index of the start that a row showed. `entry.given` is "<index> <point>".

    The start has moved up if one above it was removed in the meantime.
    """
    place, _, shown = entry.given.partition(" ")
    index = read_whole(place, "The number of a start", 0, MAX_STARTS)
    above = [
        i for i, start in enumerate(scenario.starts[: index + 1]) if write_starts([start]) == shown
    ]
    if not above and index >= len(scenario.starts):
        raise InputError("That start has been removed.")
    return above[-1] if above else index


def _listing(picture: Picture) -> object:
    """Return what the list depends on. With a start selected, its measures are always resent."""
    scenario = picture.scenario
    measured = whenever(lambda _: scenario.selected is not None)(picture)
    return picture.model.unnamed, scenario.starts, scenario.selected, measured


@region("start-list", _listing)
def _rows(picture: Picture) -> list[Component]:
    model, scenario = picture.model, picture.scenario
    return [
        _row(model, i, start, True, _measures(picture))
        if i == scenario.selected
        else _row(model, i, start, False)
        for i, start in enumerate(scenario.starts)
    ]


@label("starts", prop="style")
def _column(picture: Picture) -> dict[str, str]:
    """Return a style that makes a column as wide as the longest start, so the fates line up."""
    texts = [_origin(picture.model, start) for start in picture.scenario.starts]
    return {"--origin": f"{max(map(_width, texts), default=0) + 0.5}ch"}


@label("starts", prop="className")
def _layout(picture: Picture) -> str:
    """Return the class that gives a start a line of its own, if it has many numbers."""
    return classes(stacked=len(picture.model.states) + picture.model.timed > MOST_IN_LINE)


def _width(text: str) -> float:
    """Return the width of a start's text, in digits. Punctuation is narrower, and a minus wider."""
    return len(text) - sum(map(text.count, "(., )")) / 2 + text.count("−") / 3


def _origin(model: Model, start: Point) -> str:
    """Return a start in words: "(10, 5)", "from 2", or with its own time "2 at x = 1.5"."""
    return "from " * (len(start) == 1 and not time_of(start)) + start_words(model, start)


@drafted("measure-words")
def _measures(picture: Picture) -> Component | None:
    """Return the table of measures for the selected start, or None if there is none to show."""
    analysis, scenario = picture.analysis, picture.scenario
    wanted = scenario.selected is not None and shows_results(scenario)
    if not (wanted and analysis.featured and analysis.measured):
        return None
    found = picture.model, analysis.featured, analysis.measured
    values = button("Table of values", className="inline", **data(dialog="values"))
    rows = measures_table(*found) + expression_measures(scenario, analysis.featured)
    return html.Div(
        [text_table(rows), html.P([timing(*found), " ", values])],
        className="measures",
    )


def _row(
    model: Model, index: int, start: Point, selected: bool, measures: Component | None = None
) -> Component:
    """Return a start's row, editable only if it is selected. The browser fills in its fate."""
    name, given = f"trajectory {index + 1}", f"{index} {write_starts([start])}"
    texts = [*map(write_number, start)]
    texts += [write_number(time_of(start))] * bool(model.timed or time_of(start))
    parts: list[Component | None] = [
        button(index + 1, className="number", **aria(label=f"Select {name}", pressed=selected)),
        _boxes(model, texts, f"at the start of {name}")
        if selected
        else html.Span(_origin(model, start), className="origin"),
        html.Span([html.B(), html.Span()], className="fate"),
        button(
            "×", className="remove", **aria(label=f"Remove {name}"), **does(remove_start, given)
        ),
    ]
    typed = does(move_start, given) | data(value=",".join(texts))
    return html.Li(parts + [measures] * selected, className=classes(selected=selected), **typed)


@region("new-start", lambda picture: picture.model.unnamed)
def _new_start(picture: Picture) -> list[Component]:
    model = picture.model
    boxes = _boxes(model, [""] * (len(model.states) + model.timed), "of a new start")
    return [boxes, button("Add", type="submit")]


def _boxes(model: Model, texts: list[str], whose: str) -> Component:
    """Return a box for each variable, and one for the start's time if `texts` has one more."""
    boxes = [
        html.Label(
            [
                html.Span(state.label, className="name"),
                spoken(f" {whose}"),
                box(text, not model.signed, placeholder=state.label),
            ],
            className=f"group-{i}",
        )
        for i, (state, text) in enumerate(zip(model.states, texts, strict=False), 1)
    ]
    for text in texts[len(boxes) :]:
        words = [html.Span(f"at {model.time} ="), spoken(f" {whose}"), box(text, placeholder="0")]
        boxes.append(html.Label(words, className="moment"))
    return html.Div(boxes, className="coordinates")
