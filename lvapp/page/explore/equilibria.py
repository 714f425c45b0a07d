"""The table of equilibria and cycles."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.core.equilibria import stability
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.explain.attractors import continuum_name, cycle_name, cycle_range, kind_name, through
from lvapp.explain.notation import eigenvalues, number, point
from lvapp.figures.layers import symbol_of
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, label, region
from lvapp.page.widgets import classes, group, symbol
from lvapp.scenario.reveal import Part, shown

MOST_LISTED = 30
MOST_IN_LINE = 3
"""With more variables than this, a point takes a line of its own."""


def equilibria() -> Component:
    """Return the section for the table of equilibria."""
    parts = [html.H2(id="resting-title"), group("Equilibria", None, id="equilibria", tabIndex=0)]
    return html.Section(parts, id="resting")


@label("resting-title")
def _title(picture: Picture) -> str:
    """Return the heading. Rates that change with time seldom have an equilibrium to promise."""
    return "In the long run" if picture.model.timed else "Equilibria"


@label("resting", prop="className")
def _room(picture: Picture) -> str:
    return classes(timed=picture.model.timed)


@region("equilibria")
@drafted("equilibria-words")
def listed(picture: Picture) -> Component | None:
    """Return the table of equilibria, or None while an activity hides them."""
    on_show = Part.EQUILIBRIA in shown(picture.scenario)
    return table(picture.analysis, picture.decided) if on_show else None


def table(analysis: Analysis, kinds: bool = True, invariants: bool = False) -> Component:
    """Return the table of the equilibria in view, followed by any continua and cycles.

    Without `kinds`, stability and cycles are hidden. With `invariants`, each equilibrium of two
    variables also has its Jacobian's trace and determinant.
    """
    invariants &= analysis.system.dimension == 2
    model, visible = analysis.scenario.model, analysis.visible
    wide, points = len(model.states) > MOST_IN_LINE, list(visible.equilibria)
    if kinds and (wide or points[MOST_LISTED:]):
        points.sort(key=lambda equilibrium: not equilibrium.attracts)
    rows = [_row(equilibrium, kinds, invariants) for equilibrium in points[:MOST_LISTED]]
    if unlisted := len(visible.equilibria[MOST_LISTED:]):
        remedy = ": zoom in to list them" * (not wide)
        rows.append(_across(f"and {'at least ' * visible.crowded}{unlisted} more{remedy}"))
    if unseen := len(analysis.all_equilibria) - len(visible.equilibria):
        count = "many" if analysis.equilibria.crowded else unseen
        more = " more" if visible.equilibria else ""
        rows.append(_across(f"{count}{more} out of view", className="quiet"))
    for remnant in analysis.equilibria.remnants if kinds else ():
        rows.append(_across([symbol("stable"), f"{point(remnant.point)}, after an extinction"]))
    for continuum in visible.continua[:MOST_LISTED]:
        words = f"a {continuum_name(continuum.dimension)} of equilibria{through(continuum)}"
        rows.append(_across([symbol("continuum"), words]))
    for cycle in analysis.cycles if kinds else ():
        rows.append(_across([symbol("cycle"), cycle_name(cycle)], title=cycle_range(model, cycle)))
    unsteady = f"The rates change with {model.time}: see each trajectory’s row."
    rows = rows or [_across(unsteady if model.timed else "none found", className="quiet")]
    if not points and (wide or model.timed):
        return html.Table(html.Tbody(rows))
    stars = ", ".join(f"{state.label}*" for state in model.states)
    rates = "Floquet exponents" if any(e.floquet for e in points) else "eigenvalues"
    titles = f"({stars})" if model.states[1:] else stars, "kind", rates
    extra = ("trace", "determinant") * invariants
    layout = "stacked" if wide else f"dimension-{len(model.states)}"
    return html.Table([_head((*titles, *extra)), html.Tbody(rows)], className=layout)


def _row(equilibrium: Equilibrium, kinds: bool, invariants: bool) -> Component:
    shape, kind, values = "undecided", "?", "?"
    if kinds:
        shape, kind = symbol_of(equilibrium), kind_name(equilibrium)
        values = eigenvalues(equilibrium.eigenvalues) or "undefined"
    cells: list[Any] = [[symbol(shape), point(equilibrium.point)], kind, values]
    if invariants and equilibrium.eigenvalues:
        cells += map(number, stability.invariants(equilibrium.eigenvalues)[:2])
    return html.Tr([html.Td(cell) for cell in cells])


def _head(titles: tuple[str, ...]) -> Component:
    return html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))


def _across(words: Any, **attributes: Any) -> Component:
    """Return a row of one cell that spans three columns."""
    return html.Tr(html.Td(words, colSpan=3, **attributes))
