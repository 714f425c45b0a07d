"""The noise slider, and the tally of the random runs."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.explain.tally import tally_sentences
from lvapp.models.model import SHARED, Domain, Parameter
from lvapp.page.actions import Entry, action, does
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.sliders import slider
from lvapp.page.widgets import button, quiet
from lvapp.scenario import Scenario
from lvapp.scenario.activities import MAX_SEED
from lvapp.scenario.reveal import shows_results

NOISE = Parameter(
    "noise-size", "noise in each rate of growth", SHARED, (0, 0.5), Domain.NON_NEGATIVE, "sigma"
)


def part() -> list[Component]:
    """Return the "Chance" part of the Experiment section."""
    return [html.H2("Chance"), html.Div(id="noise"), html.Div(id="tally")]


@action
def draw_again(scenario: Scenario, _: Entry) -> Scenario:
    """Move on to the next seed, which gives new random runs."""
    return replace(
        scenario, noise=replace(scenario.noise, seed=(scenario.noise.seed + 1) % MAX_SEED)
    )


@region("noise", lambda picture: (picture.model.id, picture.scenario.noise.size))
def _slider(picture: Picture) -> Component:
    return slider(picture, NOISE, picture.scenario.noise.size)


@region("tally", whenever(lambda picture: picture.scenario.noise.size))
@drafted("tally-words")
def _tally(picture: Picture) -> list[Component] | None:
    if not (picture.scenario.noise.size and shows_results(picture.scenario)):
        return None
    if not (ensemble := picture.analysis.ensemble):
        return [quiet("Add a start, and it gets a hundred random runs.")]
    tally, method = tally_sentences(picture.analysis, ensemble)
    return [
        html.P(tally),
        quiet([method, " ", button("New runs", className="inline", **does(draw_again))]),
    ]
