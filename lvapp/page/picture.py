"""One answer that holds everything the page shows of a scenario."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.trajectories import Care
from lvapp.explain.attractors import continuum_name, cycle_name, cycle_range, kind_name
from lvapp.explain.description import description
from lvapp.explain.fates import fates_of
from lvapp.explain.findings import Verdict
from lvapp.explain.steps import worked_steps
from lvapp.explain.verdict import verdict_of
from lvapp.explain.view import ViewNotes, view_notes
from lvapp.figures import chart
from lvapp.figures.layers import symbol_of
from lvapp.figures.look import PLAIN, Look
from lvapp.figures.plots import plots_of
from lvapp.figures.viewport import Json, Size
from lvapp.page.fragments import render
from lvapp.page.teach import activity_panel
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, asking, shown, shows_starts

_ASKING = Verdict("What will happen?", "The answer is hidden until you have made a prediction.")
_BUILDING = Verdict("Step by step", "The verdict comes with the stability of the equilibria.")


@np.errstate(all="ignore")
def picture(
    scenario: Scenario, plane_size: Size, series_size: Size, look: Look = PLAIN, draft: bool = False
) -> Json:
    """A `draft` is right to a pixel, and leaves out what is of no use while something moves."""
    analysis, parts = Analysis(scenario, Care.DRAFT if draft else Care.PICTURE), shown(scenario)
    plots = plots_of(analysis, look.inner(plane_size), look.inner(series_size))
    decided = Part.STABILITY in parts
    verdict = verdict_of(analysis) if decided else _ASKING if asking(scenario) else _BUILDING
    notes = view_notes(analysis) if decided else ViewNotes()
    unknown = [("", "")] * len(scenario.starts)
    return {
        "plane": look.apply(plots.plane),
        "series": look.apply(plots.series),
        "tracks": plots.tracks,
        "verdict": render("verdict.html", verdict=verdict, notes=notes),
        "description": "" if draft else description(analysis),
        "equilibria": equilibria_table(analysis, decided) if Part.EQUILIBRIA in parts else "",
        "fates": fates_of(analysis) if Part.TRAJECTORIES in parts else unknown,
        "hides": decided and analysis.hides(),
        "click": _click(scenario),
        "activity": activity_panel(analysis),
        "steps": _steps(analysis, decided) if scenario.page == "steps" else "",
    }


def _click(scenario: Scenario) -> str:
    """What a click on the plane makes."""
    if asking(scenario) and scenario.starts:
        return "guess"
    return "start" if shows_starts(scenario) else "nothing"


def equilibria_table(analysis: Analysis, kinds: bool = True) -> str:
    helpers = {
        "shape": continuum_name,
        "cycle_range": cycle_range,
        "cycle_name": cycle_name,
        "kind_name": kind_name,
        "symbol": symbol_of,
    }
    return render("equilibria.html", analysis=analysis, kinds=kinds, **helpers)


def _steps(analysis: Analysis, decided: bool) -> str:
    sections = worked_steps(analysis)
    planar = analysis.system.dimension == 2
    return render(
        "steps.html",
        sections=sections if decided else sections[:1],
        decided=decided,
        chart=chart.chart_of(analysis.sight.equilibria) if planar else None,
        size=chart,
    )
