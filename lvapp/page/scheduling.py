"""Decides which of a worker's threads computes when, as sharing one core would slow them all.

Requests for pictures run one at a time. Long work, such as a sweep or a fit, pauses for them.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from werkzeug.exceptions import TooManyRequests

from lvapp.core.pauses import at_pause

PATIENCE = 0.2
"""Seconds after which a picture goes ahead out of turn, so a heavy scenario holds nobody up."""
MOST_ASIDE = 3
"""The most long calculations at once, as more would hold the threads that pictures need.

Any more are refused, and the page asks again.
"""
LONGEST_WAIT, SHORTEST_RUN = 0.1, 0.004
"""Seconds that long work waits at most, and then runs at least, so it ends on a busy core."""
LULL = 0.012
"""Seconds that long work waits after a picture, as filling every gap would slow the next ones."""

_turn = threading.Lock()
_last_picture = 0.0
_present: set[int] = set()
_places_aside = threading.Semaphore(MOST_ASIDE)
last_pause: dict[int, float] = {}
"""When each thread's long work last paused. The health check sees from it that none is stuck."""


@contextmanager
def turn() -> Iterator[None]:
    """Run a picture's work after any other picture's, waiting at most PATIENCE seconds."""
    global _last_picture
    _present.add(threading.get_ident())
    taken = _turn.acquire(timeout=PATIENCE)
    try:
        yield
    finally:
        _last_picture = time.monotonic()
        _present.discard(threading.get_ident())
        if taken:
            _turn.release()


@contextmanager
def aside() -> Iterator[None]:
    """Run long work so that it waits for pictures each time that it calls `pause`.

    It raises TooManyRequests if MOST_ASIDE long calculations are under way already.
    """
    if not _places_aside.acquire(blocking=False):
        raise TooManyRequests("The server is busy with other long calculations. Try again.")
    resumed = 0.0

    def give_way() -> None:
        nonlocal resumed
        began = last_pause[threading.get_ident()] = time.monotonic()
        if _until_lull() and began > resumed + SHORTEST_RUN:
            while (wait := _until_lull()) and time.monotonic() < began + LONGEST_WAIT:
                time.sleep(wait)
            resumed = time.monotonic() if wait else 0.0

    token = at_pause.set(give_way)
    try:
        yield
    finally:
        at_pause.reset(token)
        _places_aside.release()


def _until_lull() -> float:
    """Return the seconds that long work should wait. Waking sooner would disturb a picture."""
    return LULL if busy() else max(_last_picture + LULL - time.monotonic(), 0.0)


def busy() -> bool:
    """Return whether any thread is computing a picture, or waiting to."""
    return bool(_present)
