"""The one route beside Dash's own: a picture for something that is still moving."""

import re
import time
from functools import lru_cache, partial

import numpy as np
import orjson
from werkzeug.exceptions import NotFound

from lvapp.errors import InputError
from lvapp.figures.plots import curves_of, plots_of
from lvapp.figures.viewport import Json, Size
from lvapp.link import read_link
from lvapp.page.picture import LARGEST_PLOT, SMALLEST_PLOT, Picture, Screen
from lvapp.page.pointing import handles
from lvapp.page.regions import digest, draft_words
from lvapp.page.scheduling import busy, turn
from lvapp.web.answers import JSON, Answer


def answer(address: str, link: str) -> Answer:
    """The address is `part/plane/series/look`.

    `part` is `curve` for the trajectories alone, and `words` for all. Numbers cannot be read at the
    pace of a drag, so it may also be the `gist` of the last draft: words, tracks and the numbers of
    the curves in time then come only if the verdict has changed.

    A busy worker gives no curve, as it would only delay the picture that follows it.
    """
    part, _, screen = address.partition("/")
    if part == "curve" and busy():
        return Answer(204)
    picture = Picture(read_link(link), _screen(screen), draft=True)
    began = time.perf_counter()
    with turn(), np.errstate(all="ignore"):
        draft = _draft(picture, part)
    body = orjson.dumps(draft, option=orjson.OPT_SERIALIZE_NUMPY)
    timing = "Server-Timing", f"draft;dur={1000 * (time.perf_counter() - began):.1f}"
    return Answer(200, [JSON, timing], body)


def _draft(picture: Picture, part: str) -> Json:
    if part == "curve":
        return picture.plots(curves_of)
    gist = digest(picture.gist)
    draft = {"gist": gist, "handles": handles(picture)}
    if gist == part:
        return draft | picture.plots(partial(plots_of, whole=False))
    return draft | picture.plots() | {"words": draft_words(picture), "fates": picture.fates}


@lru_cache(64)
def _screen(address: str) -> Screen:
    if len(parts := address.split("/")) != 3:
        raise NotFound
    return Screen(_size(parts[0]), _size(parts[1]), parts[2])


def _size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not match or not all(SMALLEST_PLOT <= int(n) <= LARGEST_PLOT for n in match.groups()):
        raise InputError(f"A plot's size is WIDTHxHEIGHT, each {SMALLEST_PLOT} to {LARGEST_PLOT}.")
    return int(match[1]), int(match[2])
