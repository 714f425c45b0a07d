"""Has a worker's threads compute one at a time, as sharing one core would slow them all."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 0.2
"""Seconds after which a thread goes ahead anyway, so that a heavy scenario holds nobody up."""
CROWD = 4

_turn = threading.Lock()
_present: set[int] = set()


@contextmanager
def turn() -> Iterator[None]:
    _present.add(threading.get_ident())
    taken = _turn.acquire(timeout=PATIENCE)
    try:
        yield
    finally:
        _present.discard(threading.get_ident())
        if taken:
            _turn.release()


def crowded() -> bool:
    return len(_present) >= CROWD
