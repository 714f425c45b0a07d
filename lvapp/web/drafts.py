"""The one route beside Dash's own: a picture for something that is still moving."""

import re
import time
from functools import partial

import numpy as np
import orjson
from flask import Blueprint, Response, request

from lvapp.errors import InputError
from lvapp.figures.plots import curves_of, plots_of
from lvapp.figures.viewport import Json, Size
from lvapp.link import read_link
from lvapp.page.picture import LARGEST_PLOT, SMALLEST_PLOT, Picture, Screen
from lvapp.page.pointing import handles
from lvapp.page.regions import digest, draft_words
from lvapp.page.scheduling import busy, turn

routes = Blueprint("drafts", __name__)


@routes.route("/draft/<part>/<plane>/<series>/<look>", methods=["GET", "POST"])
def get_draft(part: str, plane: str, series: str, look: str) -> Response:
    """Of the link in the query or, if it is long or holds a user's data, in the body.

    `part` is `curve` for the trajectories alone, and `words` for all. Numbers cannot be read at the
    pace of a drag, so it may also be the `gist` of the last draft: words, tracks and the numbers of
    the curves in time then come only if the verdict has changed.

    A busy worker gives no curve, as it would only delay the picture that follows it.
    """
    if part == "curve" and busy():
        return Response(status=204)
    link = request.get_data() if request.method == "POST" else request.query_string
    scenario = read_link(link.decode(errors="replace"))
    picture = Picture(scenario, Screen(_size(plane), _size(series), look), draft=True)
    began = time.perf_counter()
    with turn(), np.errstate(all="ignore"):
        draft = _draft(picture, part)
    body = orjson.dumps(draft, option=orjson.OPT_SERIALIZE_NUMPY)
    timing = {"Server-Timing": f"draft;dur={1000 * (time.perf_counter() - began):.1f}"}
    return Response(body, mimetype="application/json", headers=timing)


def _draft(picture: Picture, part: str) -> Json:
    if part == "curve":
        return picture.plots(curves_of)
    gist = digest(picture.verdict.headline)
    draft = {"gist": gist, "handles": handles(picture)}
    if gist == part:
        return draft | picture.plots(partial(plots_of, whole=False))
    return draft | picture.plots() | {"words": draft_words(picture), "fates": picture.fates}


def _size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not match or not all(SMALLEST_PLOT <= int(n) <= LARGEST_PLOT for n in match.groups()):
        raise InputError(f"A plot's size is WIDTHxHEIGHT, each {SMALLEST_PLOT} to {LARGEST_PLOT}.")
    return int(match[1]), int(match[2])
