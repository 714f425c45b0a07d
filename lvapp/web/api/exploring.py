"""Routes that draw a scenario, and that change it."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, Response

from lvapp import link as links
from lvapp.analysis import Analysis
from lvapp.core.framing import suits
from lvapp.core.sight import within
from lvapp.errors import InputError
from lvapp.figures.look import Look
from lvapp.link.points import read_start
from lvapp.models.naming import with_name
from lvapp.numbers import read_whole, write_point
from lvapp.page.controls import MENU, panel
from lvapp.page.picture import picture
from lvapp.scenario import MAX_LINK_LENGTH, Scenario
from lvapp.scenario.activities import MAX_SEED, Quiz
from lvapp.switching import switched, with_equations
from lvapp.teaching.problems import problem
from lvapp.web.api.messages import (
    answer,
    field,
    plot_size,
    posted_scenario,
    queried_scenario,
    texts,
)
from lvapp.web.scheduling import turn

routes = Blueprint("exploring", __name__)


@routes.route("/<any(picture, draft):kind>/<plane>/<series>", methods=["GET", "POST"])
@routes.route("/<any(picture, draft):kind>/<plane>/<series>/<look>", methods=["GET", "POST"])
def get_picture(kind: str, plane: str, series: str, look: str = "light") -> Response:
    scenario = queried_scenario()
    with turn():
        sizes = plot_size(plane), plot_size(series)
        return answer(picture(scenario, *sizes, Look.read(look), draft=kind == "draft"))


@routes.post("/open")
def open_link() -> Response:
    """As much of a pasted `link` as is good, over the `current` one, and its model's controls."""
    link, current = field("link"), field("current")
    scenario, messages = links.salvage_link(link, links.read_link(current) if current else None)
    # Equations that could not be read go into the editor, to be mended there.
    unread = messages and len(link) <= MAX_LINK_LENGTH and "=" in link.partition("#")[2]
    draft = links.read_pairs(link).get("equations") if unread else None
    return _opened(scenario, messages=messages, draft=draft)


@routes.post("/model")
def choose_model() -> Response:
    """The scenario after `model` is chosen from the menu."""
    chosen = {model.id: model for model in MENU}.get(field("model"))
    if not chosen:
        raise InputError("That model is not on the menu.")
    return _opened(switched(posted_scenario(), chosen))


@routes.post("/equations")
def enter_equations() -> Response:
    return _opened(with_equations(posted_scenario(), field("text")))


@routes.post("/frame")
def reframe() -> Response:
    """The changes to `link` that frame it afresh."""
    return answer({"changes": _fitted_axes(posted_scenario())})


@routes.post("/number")
def enter_number() -> Response:
    """The changes to `link` when `text` is typed for `key`."""
    key, before = field("key"), posted_scenario()
    after = Analysis(links.with_pair(before, key, field("text").strip()))
    changes = {key: links.link_pairs(after.scenario).get(key, "")}
    if after.scenario.values != before.values and _carried_away(Analysis(before), after):
        changes |= _fitted_axes(after.scenario)
    return answer({"changes": changes})


@routes.post("/start")
def enter_start() -> Response:
    """A start, as a link spells it, from the `texts` typed for its coordinates."""
    point = read_start(posted_scenario().model, texts("texts"), "the start")
    return answer({"point": write_point(point)})


@routes.post("/names")
def enter_names() -> Response:
    scenario = posted_scenario()
    model = scenario.model
    for species, text in enumerate(texts("texts")):
        model = with_name(model, species, text)
    return _opened(replace(scenario, model=model))


@routes.post("/problem")
def new_problem() -> Response:
    """The problem of a `seed`, with its answer hidden."""
    seed = read_whole(field("seed").strip(), "The number of a problem", 0, MAX_SEED)
    with turn():
        return _opened(replace(problem(posted_scenario(), seed), activity=Quiz(seed=seed)))


def _carried_away(before: Analysis, after: Analysis) -> bool:
    """Whether a new value spoils a frame that suited, or leaves nothing in one that showed some."""
    frame = after.frame
    if suits(frame, after.portrait, after.landmarks):
        return False
    old, new = (
        any(within(frame.window, p) for p in (*a.landmarks.resting, *a.landmarks.moving) if any(p))
        for a in (before, after)
    )
    return suits(frame, before.portrait, before.landmarks) or (old and not new)


def _opened(scenario: Scenario, **more: Any) -> Response:
    pairs = links.link_pairs(Analysis(scenario).pinned())
    return answer({"pairs": pairs, "panel": panel(scenario.model), **more})


def _fitted_axes(scenario: Scenario) -> dict[str, str]:
    axes: dict[str, Any] = dict.fromkeys(("window", "floor", "ceiling"))
    pairs = links.link_pairs(Analysis(replace(scenario, **axes)).pinned())
    return {key: pairs[key] for key in axes}
