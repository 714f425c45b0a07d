"""The route for drafts: quick pictures during a drag, which bypass Dash's callbacks."""

import re
import time
from dataclasses import replace
from functools import partial

import numpy as np
import orjson
from flask import Response, request

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.figures.look import Look
from lvapp.figures.plots import curves_of, plane_at, plots_of
from lvapp.figures.viewport import Json, Size
from lvapp.link import read_link
from lvapp.page.picture import LARGEST_PLOT, SMALLEST_PLOT, Picture, Screen
from lvapp.page.pointing import handles
from lvapp.page.regions import digest, draft_words
from lvapp.page.scheduling import busy, turn


def draft(part: str, plane: str, series: str, look: str) -> Response:
    """Return a rough picture of the link in the request's query or body, as JSON for the painter.

    `plane` and `series` are the sizes of the two plots, as 680x590. `part` is `words` for the whole
    picture, `curve` for the trajectories alone, or `moment` for the phase plot alone during Play.
    During a drag it is the `gist`, a digest of the verdict, from the last draft. Nobody can read
    numbers at that pace, so the words are then sent only if the verdict has changed.
    """
    if part == "curve" and busy():  # it would only delay the picture that follows it
        return Response(status=204)
    link = request.get_data() if request.method == "POST" else request.query_string
    screen = Screen(_size(plane), _size(series), look)
    picture = Picture(read_link(link.decode(errors="replace")), screen, draft=True)
    began = time.perf_counter()
    with turn(), np.errstate(all="ignore"):
        body = orjson.dumps(_draft(picture, part), option=orjson.OPT_SERIALIZE_NUMPY)
    timing = {"Server-Timing": f"draft;dur={1000 * (time.perf_counter() - began):.1f}"}
    return Response(body, mimetype="application/json", headers=timing)


def _draft(picture: Picture, part: str) -> Json:
    if part == "curve":
        return picture.plots(curves_of)
    if part == "moment":  # all the frames of a run share one analysis
        scenario, look = picture.scenario, Look.read(picture.screen.look)
        analysis = Analysis.remembered(scenario.but(plane=replace(scenario.plane, moment=0.0)))
        figure = plane_at(analysis, look.inner(picture.screen.plane), scenario.plane.moment)
        return {"plane": look.apply(figure)}
    gist = digest(picture.gist)
    always = {"gist": gist, "handles": handles(picture)}
    if gist == part:
        return always | picture.plots(partial(plots_of, whole=False))
    return always | picture.plots() | {"words": draft_words(picture), "fates": picture.fates}


def _size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not match or not all(SMALLEST_PLOT <= int(n) <= LARGEST_PLOT for n in match.groups()):
        raise InputError(f"A plot's size is WIDTHxHEIGHT, each {SMALLEST_PLOT} to {LARGEST_PLOT}.")
    return int(match[1]), int(match[2])
