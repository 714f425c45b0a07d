"""The routes that the page's scripts call. Each parses, calls and returns."""

import re
from dataclasses import replace
from typing import Any

import orjson
from flask import Blueprint, Response, request

from lvapp import link as links
from lvapp.analysis import Analysis
from lvapp.core.framing import suits
from lvapp.errors import InputError
from lvapp.figures.viewport import Size
from lvapp.scenario import MAX_LINK_LENGTH, Scenario
from lvapp.switching import switched, with_equations
from lvapp.web.panel import MENU, panel
from lvapp.web.picture import picture
from lvapp.web.turns import turn

SMALLEST_PLOT, LARGEST_PLOT = 120, 8000

api = Blueprint("api", __name__)


@api.route("/picture/<plane>/<series>", methods=["GET", "POST"])
def get_picture(plane: str, series: str) -> Response:
    """The picture of the link in the query. A link too long for a URL comes as the body."""
    link = request.get_data() if request.method == "POST" else request.query_string
    scenario = links.read_link(link.decode(errors="replace"))
    with turn():
        return _json(picture(scenario, _size(plane), _size(series)))


@api.post("/open")
def open_link() -> Response:
    """As much of a pasted `link` as is good, over the `current` one, and its model's controls."""
    link, current = _field("link"), _field("current")
    scenario, messages = links.salvage_link(link, links.read_link(current) if current else None)
    # Equations that could not be read go into the editor, to be mended there.
    unread = messages and len(link) <= MAX_LINK_LENGTH and "=" in link.partition("#")[2]
    draft = links.read_pairs(link).get("equations") if unread else None
    return _opened(scenario, messages=messages, draft=draft)


@api.post("/model")
def choose_model() -> Response:
    """The scenario after `model` is chosen from the menu."""
    chosen = {model.id: model for model in MENU}.get(_field("model"))
    if not chosen:
        raise InputError("That model is not on the menu.")
    return _opened(switched(_scenario(), chosen))


@api.post("/equations")
def enter_equations() -> Response:
    return _opened(with_equations(_scenario(), _field("text")))


@api.post("/fit")
def fit_view() -> Response:
    """The changes to `link` that frame it afresh."""
    return _json({"changes": _fitted_axes(_scenario())})


@api.post("/number")
def enter_number() -> Response:
    """The changes to `link` when `text` is typed for `key`."""
    key, before = _field("key"), _scenario()
    after = Analysis(links.with_number(before, key, _field("text")))
    changes = {key: links.link_pairs(after.scenario).get(key, "")}
    # Typed equations are only known within their window, so that is left as it is.
    lost = not before.model.signed and not suits(after.frame, after.portrait)
    if lost and suits(after.frame, Analysis(before).portrait):
        changes |= _fitted_axes(after.scenario)
    return _json({"changes": changes})


@api.post("/start")
def enter_start() -> Response:
    """A start, as a link spells it, from the `texts` typed for its coordinates."""
    texts = _body().get("texts")
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError("texts must be a list of strings.")
    point = links.read_start(_scenario().model, texts, "the start")
    return _json({"point": links.write_point(point)})


def _opened(scenario: Scenario, **more: Any) -> Response:
    pairs = links.link_pairs(Analysis(scenario).pinned())
    return _json({"pairs": pairs, "panel": panel(scenario.model), **more})


def _fitted_axes(scenario: Scenario) -> dict[str, str]:
    axes: dict[str, Any] = dict.fromkeys(("window", "floor", "ceiling"))
    pairs = links.link_pairs(Analysis(replace(scenario, **axes)).pinned())
    return {key: pairs[key] for key in axes}


def _scenario() -> Scenario:
    return links.read_link(_field("link"))


def _size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not match or not all(SMALLEST_PLOT <= int(n) <= LARGEST_PLOT for n in match.groups()):
        raise InputError(f"A plot's size is WIDTHxHEIGHT, each {SMALLEST_PLOT} to {LARGEST_PLOT}.")
    return int(match[1]), int(match[2])


def _body() -> dict[str, Any]:
    try:
        body = orjson.loads(request.get_data())
    except orjson.JSONDecodeError:
        body = None
    if not isinstance(body, dict):
        raise InputError("The body must be a JSON object.")
    return body


def _field(name: str) -> str:
    value = _body().get(name)
    if not isinstance(value, str):
        raise InputError(f"{name} must be a string.")
    return value


def _json(value: Any) -> Response:
    return Response(
        orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json"
    )
