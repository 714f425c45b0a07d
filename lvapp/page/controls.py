"""The parts of the page that are generated from a model: menu, presets, equations and controls."""

from functools import cache, lru_cache

from lvapp import scenario as limits
from lvapp.analysis import Analysis
from lvapp.explain.typeset import Html, plain
from lvapp.figures.projection import GUTTER
from lvapp.figures.thumbnail import thumbnail
from lvapp.figures.viewport import Json
from lvapp.link import activity_keys, link_pairs
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model
from lvapp.models.intercepts import intercept_name
from lvapp.models.model import SHARED, Model
from lvapp.page.fragments import render
from lvapp.switching import lines_of, presets_of

MENU = (*CATALOGUE.values(), example_model())


@lru_cache(64)
def panel(model: Model) -> Json:
    intercept_name(model, 0, 0)  # derived now, and not in the first picture
    presets = _presets(example_model() if model.signed else model.unnamed)
    values = {"model": model, "menu": MENU, "html": Html(model), "plain": plain, "shared": SHARED}
    return {
        "parameters": [parameter.name for parameter in model.parameters],
        "symbols": [parameter.label for parameter in model.parameters],
        "labels": [state.label for state in model.states],
        "meanings": list(model.unnamed.meanings),
        "activityKeys": activity_keys.KEYS,
        "signed": model.signed,
        "equations": "\n".join(lines_of(model.equations)),
        "presets": [{key: preset[key] for key in ("caption", "pairs")} for preset in presets],
        "menu": render("menu.html", **values),
        "controls": render(
            "controls.html", presets=presets, limits=limits.parameter_limits, **values
        ),
        "legend": render("legend.html", model=model),
        "starts": render("starts.html", model=model),
        "limits": {
            "starts": limits.MAX_STARTS,
            "tooMany": limits.TOO_MANY_STARTS,
            "narrowest": limits.NARROWEST_WINDOW,
            "smallest": limits.WINDOW_LIMITS.smallest,
            "largest": limits.WINDOW_LIMITS.largest,
            "gutter": GUTTER,
        },
    }


@cache
def _presets(model: Model) -> list[Json]:
    shown = [(name, caption, Analysis(scenario)) for name, caption, scenario in presets_of(model)]
    return [
        {"name": name, "caption": caption, "pairs": link_pairs(a.pinned()), "picture": thumbnail(a)}
        for name, caption, a in shown
    ]
