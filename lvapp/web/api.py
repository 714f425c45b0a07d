"""The routes that the page's scripts call. Each parses, calls and returns."""

import re
from typing import Any

import orjson
from flask import Blueprint, Response, request

from lvapp.analysis import Analysis
from lvapp.core.framing import suits
from lvapp.figures.viewport import Size
from lvapp.link import link_pairs, read_link, read_start, salvage_link, with_number, write_point
from lvapp.numbers import InputError
from lvapp.web.panel import panel
from lvapp.web.picture import fitted_axes, picture
from lvapp.web.turns import turn

SMALLEST_PLOT, LARGEST_PLOT = 120, 8000

api = Blueprint("api", __name__)


@api.route("/picture/<plane>/<series>", methods=["GET", "POST"])
def get_picture(plane: str, series: str) -> Response:
    """The picture of the link in the query. A link too long for a URL comes as the body."""
    link = request.get_data() if request.method == "POST" else request.query_string
    scenario = read_link(link.decode(errors="replace"))
    with turn():
        return _json(picture(scenario, _size(plane), _size(series)))


@api.post("/open")
def open_link() -> Response:
    """As much of a pasted `link` as is good, over the `current` one, and its model's controls."""
    current = _field("current")
    scenario, messages = salvage_link(_field("link"), read_link(current) if current else None)
    pairs = link_pairs(Analysis(scenario).pinned())
    return _json({"pairs": pairs, "messages": messages, "panel": panel(scenario.model)})


@api.post("/number")
def enter_number() -> Response:
    """The changes to `link` when `text` is typed for `key`."""
    key, before = _field("key"), read_link(_field("link"))
    after = Analysis(with_number(before, key, _field("text")))
    changes = {key: link_pairs(after.scenario)[key]}
    if suits(after.frame, Analysis(before).system) and not suits(after.frame, after.system):
        changes |= fitted_axes(after)
    return _json({"changes": changes})


@api.post("/start")
def enter_start() -> Response:
    """A start, as a link spells it, from the `texts` typed for its coordinates."""
    texts = _body().get("texts")
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError("texts must be a list of strings.")
    point = read_start(read_link(_field("link")).model, texts, "the start")
    return _json({"point": write_point(point)})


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
