"""Places in long calculations at which whoever runs them may let quicker work go first."""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar

at_pause: ContextVar[Callable[[], None] | None] = ContextVar("at_pause", default=None)
latest: dict[int, float] = {}
"""When each thread of a server last paused, which shows that it is not stuck."""


def pause() -> None:
    if wait := at_pause.get():
        latest[threading.get_ident()] = time.monotonic()
        wait()
