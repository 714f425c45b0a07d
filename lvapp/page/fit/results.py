"""What a fit has found: its figure, its estimates, and how sure they are."""

from typing import Any

from dash import Input, Output, State, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from lvapp.errors import InputError
from lvapp.explain.notation import number
from lvapp.figures.look import Look
from lvapp.figures.viewport import Json
from lvapp.fitting import words
from lvapp.fitting.batch import batch_csv
from lvapp.fitting.figures import fit_figure
from lvapp.fitting.results import Results
from lvapp.fitting.simulation import true_start
from lvapp.link import read_link, write_link
from lvapp.page.actions import does
from lvapp.page.callbacks import callback, download, tell_scripts
from lvapp.page.fit.account import answer, callout
from lvapp.page.fit.each import interval_of, table_of, value_of
from lvapp.page.fit.menus import menus
from lvapp.page.fit.reading import Data
from lvapp.page.fit.running import Run
from lvapp.page.gallery import choose_model
from lvapp.page.picture import Canvas
from lvapp.page.scheduling import aside
from lvapp.page.teach import visit
from lvapp.page.widgets import button, classes, quiet, spoken
from lvapp.scenario import Scenario

UNSHOWN = ("search", "checks")
"""The stages of a fit in which it is too early to show results."""

tell_scripts("fit-shown")


@callback(
    Output("fit-chart-graph", "figure"),
    Output("fit-results", "children"),
    Output("each-table", "children"),
    Output("roles", "children"),
    Output("fitting", "className"),
    Output("fit-shown", "data"),
    Input("fit-found", "data"),
    Input("fit-canvas", "data"),
    State("fit-data", "data"),
    pace=aside,
)
def show_fit(
    run: Run | None, canvas: Canvas | None, data: Data | None
) -> tuple[Any, list[Component] | None, list[Component], list[Component], str, Json]:
    """Return a fit's figure and findings, or the table of many fits.

    It also returns the menus for reading the file, the view's CSS classes, and data for the
    scripts.
    """
    if not run or not data:
        raise PreventUpdate
    figure: Any = no_update
    told, table, points, swapped = _refusal(run.trouble), [], [], False
    try:
        if data.units and run.stage == "done":
            table = table_of(read_link(data.link).model.declared, run.lines(data))
        elif not data.units and run.stage not in UNSHOWN:
            results, canvas = results_of(run, data), canvas or Canvas()
            told = _findings(results, read_link(data.truth) if data.truth else None)
            look = Look.read(canvas.look)
            whole = fit_figure(results, look.inner(canvas.size))
            drawn, points, swapped = look.apply(whole), whole["points"], results.fitting.swapped
            figure = {key: drawn[key] for key in ("data", "layout")}
    except InputError as error:
        told = _refusal(str(error))
    fitted, stale = figure is not no_update, data.revised and run.doing and not data.units
    state = classes(view=True, loaded=True, fitted=fitted, stale=stale and not fitted, each=table)
    shown = {"final": not run.doing, "points": points}
    return figure, told, table, menus(data.roles, swapped), state, shown


def results_of(run: Run | None, data: Data | None) -> Results:
    """Return a single fit's results. Raise InputError if there are none yet, or many fits."""
    if data and data.units:
        raise InputError("That is for one fit. Click a name in the table first.")
    if not run or not data or not run.progress or (fitting := run.resumed(data)).stage in UNSHOWN:
        raise InputError("There is no fit yet.")
    return Results(fitting)


@callback(
    Input("save-fits-csv", "n_clicks"),
    State("fit-found", "data"),
    State("fit-data", "data"),
    pace=aside,
)
def save_table(_: int, run: Run | None, data: Data | None) -> None:
    """Download the table of many fits as CSV."""
    if not run or not data:
        raise PreventUpdate
    download("fits.csv", batch_csv(read_link(data.link).model.declared, run.lines(data)))


def _refusal(reason: str) -> list[Component] | None:
    return [html.P(reason, className="callout alarm", role="alert")] if reason else None


def _findings(results: Results, truth: Scenario | None) -> list[Component]:
    """Return a fit's outcome, warnings and tables. `truth` is the source of any simulated data."""
    scenario, estimate = results.rounded, results.estimate
    stepped = results.model.discrete
    values = "values fitted one step ahead" if stepped else "fitted values"
    where = f"at the {values}{', from simulated data' if truth else ''}."
    finding: list[Component] = [html.Strong("The outcome is open")]
    if not (results.open or results.other_outcome):
        finding = [html.Strong(results.outcome), html.Span(where, className="quiet")]
    warnings = _warnings(results)
    several = any(q.arbitrary for q in results.parameters)
    opening = "Open one such fit in the explorer" if several else "Open in the explorer"
    explained = number(max(round(100 * estimate.explained, 1), 0))
    summary = f"{len(estimate.residuals)} counts, with a sum of squares of {number(estimate.sse)}. "
    if stepped:
        summary += f"Their predictions explain {explained}% of the variation."
        summary += " The band is the curve's 95% interval." * (len(results.model.states) == 1)
    else:
        summary += (
            f"The curves explain {explained}% of the variation, and the bands are their 95% "
            "intervals."
        )
    return [
        html.Div([html.P(finding, className="finding"), *warnings]),
        button(opening, className="main", **does(visit, write_link(scenario))),
        _estimates(results, truth),
        quiet(" ".join([summary, *words.fit_notes(results)])),
        html.Section(_regimes(results) if results.regimes and not results.other_outcome else None),
        html.Section(_rivals(results) if results.rivals else None),
    ]


def _warnings(results: Results) -> list[Component]:
    """Return a fit's warnings, each with the button that would settle it, if there is one."""
    found, cultures = [], results.data.cultures
    if reverse := words.reverse_words(results):
        order = ",".join(results.data.columns[::-1])
        found.append(callout(reverse, answer("Reverse them", "columns", order)))
    for wild in results.wild:
        cell = str(cultures[wild.culture].cells[wild.species, wild.row])
        found.append(
            callout(words.outlier_words(results, wild), answer("Leave it out", "omit", cell))
        )
    return found + [
        callout(one) for one in (words.errors_words(results), *words.doubts(results)) if one
    ]


def _estimates(results: Results, truth: Scenario | None) -> Component:
    """Return the table of estimates and intervals, with the true values for simulated data."""
    known: list[float] = []
    if truth and truth.model.declared == results.task.model.declared:
        start = true_start(truth)
        values = dict(zip((p.name for p in truth.model.parameters), truth.values, strict=True))
        known = [
            *(values.get(q.name, 0.0) for q in results.parameters),
            *start,
            *(start[i] for c, i in results.unknowns.starts if c),
        ]
    rows = []
    for i, quantity in enumerate(results.parameters + results.starts):
        interval = interval_of(quantity)
        name, actual = (
            html.Th(quantity.label, scope="row"),
            [html.Td(number(n)) for n in known[i : i + 1]],
        )
        rows.append(
            [name, html.Td(value_of(quantity)), html.Td(interval, className="quiet"), *actual]
        )
    return _table([spoken("quantity"), "estimate", "95% interval", *["true"] * bool(known)], rows)


def _regimes(results: Results) -> list[Component]:
    """Return bars for the share of the bootstrap fits in each regime."""
    bars = [
        html.Li(
            [
                html.Span(words.regime_name(results, regime)),
                html.I(style={"width": f"{share:.1%}"}),
                html.B(f"{share:.0%}"),
            ]
        )
        for regime, share in results.regimes.items()
    ]
    count = len(results.fitting.progress.regimes)
    return [
        html.H2("How sure is the outcome?"),
        html.Ul(bars, className="shares"),
        quiet(f"The share of {count} bootstrap fits in each regime."),
    ]


def _rivals(results: Results) -> list[Component]:
    """Return the table that compares the model's variants by sum of squares and AICc."""
    rows, least = [], results.rivals[0].aicc
    for rival in results.rivals:
        name: Any = html.B(rival.name) if rival.own else rival.name
        if rival.model != results.task.model:
            name = button(rival.name, className="inline", **does(choose_model, rival.model.id))
        behind = (
            "–" if rival.aicc is None or least is None else number(round(rival.aicc - least, 1))
        )
        rows.append([html.Td(cell) for cell in (name, number(rival.sse), behind)])
    table = _table([spoken("variant"), "sum of squares", "ΔAICc"], rows)
    return [html.H2("Which variant?"), table, quiet(words.comparison(results))]


def _table(titles: list[Any], rows: list[Any]) -> Component:
    head = [html.Th(title, scope="col") for title in titles]
    return html.Table(
        html.Tbody([html.Tr(cells) for cells in (head, *rows)]), className="estimates"
    )
