"""Detects a stuck worker: one with a request that makes no progress, or that never ends."""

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
"""A request is stuck this many seconds after it began or last called `pause`.

On a fully loaded worker, pictures take under half of that.
"""
ENDLESS = 5
"""A request is also stuck after this many times STUCK in all, even if it keeps pausing.

A sweep or a fit that gives way to pictures on a fully loaded worker takes about STUCK.
"""

_began: dict[int, float] = {}


@contextmanager
def watched() -> Iterator[None]:
    """Record this thread's request as running during the block, so that `stuck` checks it."""
    thread = threading.get_ident()
    _began[thread] = time.monotonic()
    try:
        yield
    finally:
        del _began[thread]
        last_pause.pop(thread, None)


def report() -> Response:
    """Answer /healthz with 200, or with 503 if a request is stuck."""
    text, status = ("A request is stuck", 503) if stuck() else ("OK", 200)
    return Response(text, status, mimetype="text/plain")


def stuck() -> list[str]:
    """Return the stack trace of each stuck request."""
    now = time.monotonic()
    return [
        frames(traceback.extract_stack(frame))
        for thread, began in list(_began.items())
        if now - max(began, last_pause.get(thread, 0)) > STUCK or now - began > ENDLESS * STUCK
        # Fetch frames only for stuck requests, as a frame keeps its request's body in memory.
        if (frame := sys._current_frames().get(thread))
    ]
