"""The parts of the page that are generated from a model: presets, equations and controls."""

from functools import cache

from lvapp import scenario as limits
from lvapp.analysis import Analysis
from lvapp.explain.typeset import Html, Plain
from lvapp.figures.thumbnail import thumbnail
from lvapp.figures.viewport import Json
from lvapp.link import link_pairs
from lvapp.models.expression import parse
from lvapp.models.model import Model
from lvapp.scenario import Scenario
from lvapp.web.fragments import render

PRESET_KEYS = ("start", "duration", "window", "ceiling")


@cache
def panel(model: Model) -> Json:
    shown = [Analysis(Scenario.of(model, preset)) for preset in model.presets]
    names = [parameter.name for parameter in model.parameters]
    equations = [
        (
            Html(model).name(s.name),
            Html(model).markup(parse(s.rate)),
            Plain(model).write(parse(s.rate)),
        )
        for s in model.states
    ]
    return {
        "title": model.title,
        "parameters": names,
        "labels": [state.label for state in model.states],
        "presets": [
            {
                "caption": preset.caption,
                "pairs": {
                    key: text
                    for key, text in link_pairs(analysis.pinned()).items()
                    if key in (*names, *PRESET_KEYS)
                },
            }
            for preset, analysis in zip(model.presets, shown, strict=True)
        ],
        "controls": render(
            "controls.html",
            model=model,
            thumbnails=list(map(thumbnail, shown)),
            equations=equations,
            limits=limits.parameter_limits,
        ),
        "legend": render("legend.html", model=model),
        "starts": render("starts.html", model=model),
        "limits": {
            "starts": limits.MAX_STARTS,
            "tooMany": limits.TOO_MANY_STARTS,
            "narrowest": limits.NARROWEST_WINDOW,
            "smallest": limits.WINDOW_LIMITS.smallest,
            "largest": limits.WINDOW_LIMITS.largest,
        },
    }
