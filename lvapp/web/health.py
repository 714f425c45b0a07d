"""Whether this worker is stuck: a request that makes no progress, or that never ends."""

import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from flask import Response

from lvapp.page.scheduling import last_pause
from lvapp.web.logs import frames

STUCK = 60.0
"""Seconds since a request began, or last paused. A full worker's pictures take under half that."""
ENDLESS = 5
"""Times that. Long work that stands aside on a full worker takes about one."""

_began: dict[int, float] = {}


@contextmanager
def watched() -> Iterator[None]:
    """Around the work of a request."""
    thread = threading.get_ident()
    _began[thread] = time.monotonic()
    try:
        yield
    finally:
        del _began[thread]
        last_pause.pop(thread, None)


def report() -> Response:
    text, status = ("A request is stuck", 503) if stuck() else ("OK", 200)
    return Response(text, status, mimetype="text/plain")


def stuck() -> list[str]:
    """Where each stuck request is."""
    now = time.monotonic()
    return [
        frames(traceback.extract_stack(frame))
        for thread, began in list(_began.items())
        if now - max(began, last_pause.get(thread, 0)) > STUCK or now - began > ENDLESS * STUCK
        # Not before, as frames that are looked at keep their requests' bodies alive.
        if (frame := sys._current_frames().get(thread))
    ]
