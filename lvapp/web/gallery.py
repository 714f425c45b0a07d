"""The routes for the gallery's cards and for thumbnails, which are drawn on demand and kept.

Both are the same for a whole release, so browsers and proxies keep them for good.
"""

import threading

from flask import Response, abort, jsonify
from markupsafe import Markup
from werkzeug.exceptions import TooManyRequests

from lvapp.core.budget import overdue
from lvapp.figures.thumbnail import CARD, PRESET, thumbnail
from lvapp.page import gallery
from lvapp.page.presets import offers
from lvapp.page.scheduling import aside
from lvapp.web.release import ASSETS

_drawn: dict[tuple[str, str], Markup] = {}
"""Each thumbnail that has been asked for. The catalogue bounds their number."""
_drawing = threading.Lock()


def cards() -> Response:
    """Return the gallery's HTML and its style sheet, as JSON."""
    return jsonify(html=gallery.cards(), style=(ASSETS / "later/gallery.css").read_text("utf-8"))


def picture(model: str, which: str) -> Response:
    """Return the SVG of a model's card, or of the preset with the index `which`, as JSON.

    A worker draws one at a time, and gives way to pictures meanwhile. It answers others with 204,
    as waiting would hold the threads that pictures need. The page then asks again.
    """
    if (drawing := _drawn.get((model, which))) is None:
        if (drawing := _draw(model, which)) is None:
            return Response(status=204)
        if not overdue():
            _drawn[model, which] = drawing
    return jsonify(html=drawing)


def _draw(model: str, which: str) -> Markup | None:
    """Return a new thumbnail, or None if the worker is too busy for it."""
    offered = offers(gallery.MODELS[model]) if model in gallery.MODELS else abort(404)
    wanted = {str(i): (offer, PRESET) for i, offer in enumerate(offered)}
    offer, size = (wanted | {"card": (offered[0], CARD)}).get(which) or abort(404)
    if not _drawing.acquire(blocking=False):
        return None
    try:
        with aside():
            return thumbnail(offer.scenario, size)
    except TooManyRequests:
        return None
    finally:
        _drawing.release()
