"""The printable report of a scenario, and the same as a blank worksheet."""

from dataclasses import replace
from typing import Any

from dash import Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.explain.comparison import comparison_table, experiment_lines, measures_table, timing
from lvapp.explain.conclusion import conclusion
from lvapp.explain.course import quantities_of
from lvapp.explain.curves import expression_measures
from lvapp.explain.description import nullclines_and_regions
from lvapp.explain.fates import fates_of
from lvapp.explain.tally import tally_sentences
from lvapp.explain.verdict import verdict_of
from lvapp.explain.wording import in_words_of
from lvapp.exports.images import images_of
from lvapp.figures import style
from lvapp.figures.viewport import Json
from lvapp.link import read_link
from lvapp.models.model import Point
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.documents import render
from lvapp.page.explore.equilibria import table
from lvapp.page.explore.values import value_table
from lvapp.page.markup import filled, markup_of
from lvapp.page.scheduling import turn
from lvapp.page.share.files import answered
from lvapp.page.share.links import address_of
from lvapp.page.widgets import button, data, dialog, equations, group, text_table
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Build, Lab

SIZES = {"plane": (440, 360), "series": (320, 300)}
BLANK_SIZES = {"plane": (640, 470), "series": (640, 220)}
MOST_STARTS, MOST_VALUES = 8, 60


def preview() -> Component:
    """Return the dialog that previews a report, a worksheet or a lesson for printing."""
    choices = {"Worksheet": "worksheet", "Key": "key", "Both": "worksheet key"}
    parts = [button(text, **data(parts=names)) for text, names in choices.items()]
    return dialog(
        "handout",
        "Print preview",
        button("Print, or save as PDF", id="print", className="main"),
        group("What to print", parts, id="lesson-parts", className="segments"),
        html.Article(id="sheet", className="sheet", **data(theme="light")),
        html.Article(id="lesson-sheet", className="sheet", **data(theme="light")),
        dcc.Store(id="sheet-figures"),
    )


tell_scripts("sheet-figures")


@callback(
    Output("sheet", "children"),
    Output("sheet-figures", "data"),
    Input("open-report", "n_clicks"),
    Input("open-worksheet", "n_clicks"),
    State("link", "data"),
    State("home", "data"),
    pace=turn,
)
def hand_out(_: int | None, __: int | None, link: str, home: str) -> tuple[Component, Json]:
    """Return the report or the blank worksheet, whichever was clicked, and its figures."""
    scenario, blank = read_link(link), ctx.triggered_id == "open-worksheet"
    document, figures = report(
        scenario if blank else answered(scenario), address_of(scenario, home), blank
    )
    return filled(html.Div(), document), figures


def report(scenario: Scenario, address: str, blank: bool) -> tuple[Markup, Json]:
    """Return a report's HTML, or a worksheet's if `blank`, and the figures that go in it."""
    model, lab = scenario.model, scenario.activity if isinstance(scenario.activity, Lab) else None
    key = replace(scenario, activity=lab, layers=("signs",))
    # A worksheet has the picture as it is before the first line is drawn.
    analysis = Analysis(replace(key, activity=Build(), layers=()) if blank else key)
    values = {
        "model": model,
        "equations": Markup(markup_of(equations(model))),
        "parameters": list(zip(model.parameters, scenario.values, strict=True)),
        "starts": _listed(key),
        "strongest": key.featured + 1,
        "experiment": experiment_lines(scenario),
    }
    if blank:
        document = render("worksheet.html", **values)
    else:
        document = render(
            "report.html",
            verdict=verdict_of(analysis),
            equilibria=Markup(markup_of(table(analysis, invariants=True))),
            quantities=quantities_of(analysis),
            fates=fates_of(analysis),
            unlisted=len(scenario.starts) - MOST_STARTS,
            lines=nullclines_and_regions(analysis),
            conclusion=conclusion(analysis),
            address=address,
            results=_results(analysis),
            **values,
        )
    figures = images_of(analysis, BLANK_SIZES if blank else SIZES, caption=False)
    for layout in [figure["layout"] for figure in figures.values() if blank]:
        for axis in ("xaxis", "yaxis"):
            layout[axis] |= {"showgrid": True, "gridcolor": style.RULE}
    return Markup(in_words_of(scenario, document)), figures


def _listed(scenario: Scenario) -> dict[int, Point]:
    """Return the starts that the worksheet asks for and the report answers, by their numbers.

    They are the first few, and the one that the time series and the measures are about.
    """
    others = [i for i in range(len(scenario.starts)) if i != scenario.featured]
    chosen = {scenario.featured, *others[: MOST_STARTS - 1]}
    return {i + 1: start for i, start in enumerate(scenario.starts) if i in chosen}


def _results(analysis: Analysis) -> dict[str, Markup]:
    """Return the HTML of each result of an experiment, by its title.

    With no kept runs, a start is measured if it is selected, or if there is an event or a harvest.
    """
    scenario, parts = analysis.scenario, dict[str, Any]()
    start = f"start {scenario.featured + 1}"
    wanted = scenario.selected is not None or scenario.events or scenario.model.harvests
    if scenario.kept:
        parts["The runs side by side"] = text_table(comparison_table(analysis))
    elif wanted and analysis.featured and analysis.measured:
        found = scenario.model, analysis.featured, analysis.measured
        rows = measures_table(*found) + expression_measures(scenario, analysis.featured)
        parts[f"Measures of {start}"] = [text_table(rows), html.P(timing(*found))]
    if analysis.ensemble:
        parts["Random runs"] = html.P(" ".join(tally_sentences(analysis, analysis.ensemble)))
    if scenario.table_step:
        parts[f"Values of {start}"] = value_table(analysis, MOST_VALUES)
    return {title: Markup(markup_of(part)) for title, part in parts.items()}
