"""The Steps view: the analysis worked out step by step, as one HTML document."""

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.explain.steps import worked_steps
from lvapp.explain.typeset import trace_symbol
from lvapp.figures import chart
from lvapp.page.documents import render
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.widgets import section


def view() -> Component:
    """Return the empty section of the Steps view."""
    return section("steps", "Worked steps", className="view", tabIndex=0)


@region("steps", whenever(lambda picture: picture.scenario.page == "steps"))
@drafted("steps-words")
def worked(picture: Picture) -> Component | None:
    """Return the worked steps while the view is open: only the first, if the outcome is hidden."""
    if picture.scenario.page != "steps":
        return None
    analysis, sections = picture.analysis, worked_steps(picture.analysis)
    planar = any(one.chart for one in sections)
    document = render(
        "steps.html",
        sections=sections if picture.decided else sections[:1],
        decided=picture.decided,
        chart=chart.chart_of(analysis.visible.equilibria) if planar else None,
        size=chart,
        trace=trace_symbol(picture.model),
    )
    return filled(html.Div(), Markup(picture.worded(document)))
