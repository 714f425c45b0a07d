"""Who computes when, among a worker's threads, as sharing one core would slow them all.

Pictures take turns. Long work, such as a sweep or a fit, stands aside for them.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from werkzeug.exceptions import TooManyRequests

from lvapp.core.pauses import at_pause

PATIENCE = 0.2
"""Seconds after which a thread goes ahead anyway, so that a heavy scenario holds nobody up."""
MOST_ASIDE = 3
"""More would hold the threads that pictures need. The page asks again after a refusal."""
LONGEST_WAIT, SHORTEST_RUN = 0.1, 0.004
"""Long work gets at least this share of a busy core, so that it ends."""
LULL = 0.012
"""Long work waits this long after a picture, since to fill every gap would slow the next ones."""

_turn = threading.Lock()
_last_picture = 0.0
_present: set[int] = set()
_places_aside = threading.Semaphore(MOST_ASIDE)
last_pause: dict[int, float] = {}
"""Of each thread's long work, which shows that it is not stuck."""


@contextmanager
def turn() -> Iterator[None]:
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
    """Seconds, at the least. To look sooner would only interrupt a picture."""
    return LULL if busy() else max(_last_picture + LULL - time.monotonic(), 0.0)


def busy() -> bool:
    return bool(_present)
