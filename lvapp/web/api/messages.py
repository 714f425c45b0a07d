"""Reading requests and writing answers, for all the routes."""

import re
from typing import Any

import orjson
from flask import Response, g, request

from lvapp.errors import InputError
from lvapp.figures.viewport import Size
from lvapp.link import read_link
from lvapp.scenario import Scenario

SMALLEST_PLOT, LARGEST_PLOT = 120, 8000


def queried_scenario() -> Scenario:
    """That of the link in the query. A link too long for a URL comes as the body."""
    link = request.get_data() if request.method == "POST" else request.query_string
    return read_link(link.decode(errors="replace"))


def posted_scenario() -> Scenario:
    return read_link(field("link"))


def plot_size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not match or not all(SMALLEST_PLOT <= int(n) <= LARGEST_PLOT for n in match.groups()):
        raise InputError(f"A plot's size is WIDTHxHEIGHT, each {SMALLEST_PLOT} to {LARGEST_PLOT}.")
    return int(match[1]), int(match[2])


def body() -> dict[str, Any]:
    if "fields" not in g:
        try:
            g.fields = orjson.loads(request.get_data())
        except orjson.JSONDecodeError:
            g.fields = None
    if not isinstance(g.fields, dict):
        raise InputError("The body must be a JSON object.")
    return g.fields


def field(name: str) -> str:
    value = body().get(name)
    if not isinstance(value, str):
        raise InputError(f"{name} must be a string.")
    return value


def texts(name: str) -> list[str]:
    values = body().get(name)
    if not isinstance(values, list) or not all(isinstance(text, str) for text in values):
        raise InputError(f"{name} must be a list of strings.")
    return values


def answer(value: Any) -> Response:
    return Response(
        orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json"
    )
