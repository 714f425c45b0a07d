"""The printable report of a scenario, and the same as a blank worksheet."""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.explain.conclusion import conclusion
from lvapp.explain.fates import fates_of
from lvapp.explain.typeset import Html, plain
from lvapp.explain.verdict import verdict_of
from lvapp.exports.images import images_of
from lvapp.figures.viewport import Json
from lvapp.page.fragments import render
from lvapp.page.picture import equilibria_table
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Build, Lab

SIZES = {"plane": (440, 360), "series": (320, 320)}
BLANK_SIZES = {"plane": (640, 470), "series": (640, 220)}
MOST_STARTS = 8


def report(scenario: Scenario, address: str, blank: bool) -> Json:
    """Markup, and the figures that go in it."""
    lab = scenario.activity if isinstance(scenario.activity, Lab) else None
    # A worksheet has the picture as it is before the first line is drawn.
    analysis = Analysis(replace(scenario, activity=Build() if blank else lab, selected=None))
    values = {
        "model": scenario.model,
        "html": Html(scenario.model),
        "plain": plain,
        "parameters": list(zip(scenario.model.parameters, scenario.values, strict=True)),
        "starts": scenario.starts[:MOST_STARTS],
    }
    if blank:
        markup = render("worksheet.html", **values)
    else:
        markup = render(
            "report.html",
            verdict=verdict_of(analysis),
            equilibria=equilibria_table(analysis),
            fates=fates_of(analysis, MOST_STARTS),
            unlisted=len(scenario.starts) - MOST_STARTS,
            conclusion=conclusion(analysis),
            address=address,
            **values,
        )
    figures = images_of(analysis, BLANK_SIZES if blank else SIZES, caption=False)
    return {"html": markup, "figures": figures}
