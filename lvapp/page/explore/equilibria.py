"""The table of equilibria and cycles."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LongRun
from lvapp.core.equilibria import stability
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.stage_matrix import StageMatrix
from lvapp.explain.attractors import (
    continuum_name,
    cycle_name,
    cycle_range,
    kind_name,
    ranges,
    resting_states,
    through,
)
from lvapp.explain.notation import beside_one, eigenvalues, number, point
from lvapp.explain.stages import percent
from lvapp.explain.typeset import stated
from lvapp.explain.wording import in_words_of
from lvapp.figures.layers import symbol_of
from lvapp.models.model import Model
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, label, region
from lvapp.page.widgets import classes, colour_of, group, symbol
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
    if picture.model.discrete and picture.decided and _stages(picture.analysis):
        return "Stable distribution and elasticities"
    return "In the long run" if picture.model.timed else picture.worded("Equilibria")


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
    if kinds and (stages := _stages(analysis)):
        return _stage_table(analysis.scenario.model, stages)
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
        if zeros := resting_states(model, continuum):
            words = f"every state with {zeros}"
        words = in_words_of(analysis.scenario, words)
        rows.append(_across([symbol("continuum"), words]))
    for cycle in analysis.cycles if kinds else ():
        rows.append(_across([symbol("cycle"), cycle_name(cycle)], title=cycle_range(model, cycle)))
    swinging = analysis.swinging if kinds else LongRun()
    for circle in swinging.circles[:1]:
        rows.append(_across([symbol("cycle"), "an invariant circle"], title=ranges(model, circle)))
    unsteady = f"The rates change with {model.time}: see each trajectory’s row."
    rows = rows or [_across(unsteady if model.timed else "none found", className="quiet")]
    if not points:
        return html.Table(html.Tbody(rows))
    stars = ", ".join(f"{state.label}*" for state in model.states)
    rates = "Floquet exponents" if any(e.floquet for e in points) else "eigenvalues"
    rates = rates if model.states[1:] or model.timed else "slope"
    titles = f"({stars})" if model.states[1:] else stars, "kind", rates
    extra = ("trace", "determinant") * invariants
    layout = "stacked" if wide else f"dimension-{len(model.states)}"
    return html.Table([_head((*titles, *extra)), html.Tbody(rows)], className=layout)


def _stages(analysis: Analysis) -> StageMatrix | None:
    """Return the stage matrix, if there is one with several stages and a stable structure."""
    found = analysis.stage_matrix
    several = found and found.structure is not None and stated(analysis.scenario.model)[1:]
    return found if several else None


def _stage_table(model: Model, stages: StageMatrix) -> Component:
    """Return a row for each stage: its stable share, and the elasticity of each entry into it."""
    assert stages.structure is not None
    shares = stages.elasticities
    sources = [f"from {state.label}" for state in model.states if shares is not None]
    rows = []
    for i, state in enumerate(model.states):
        cells = [percent(float(stages.structure[i]))]
        cells += [] if shares is None else [f"{n:.3f}" if n else "·" for n in shares[i].tolist()]
        name = html.Th(state.label, scope="row", className=colour_of(i))
        rows.append(html.Tr([name, *map(html.Td, cells)]))
    titles = f"λ = {beside_one(stages.growth_rate)}", "proportion", *sources
    return html.Table([_head(titles), html.Tbody(rows)], className="stages")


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
