"""Places in long calculations at which whoever runs them may let quicker work go first."""

from collections.abc import Callable
from contextvars import ContextVar

at_pause: ContextVar[Callable[[], None] | None] = ContextVar("at_pause", default=None)


def pause() -> None:
    """Let quicker work go first, by calling the function in `at_pause` if there is one."""
    if wait := at_pause.get():
        wait()
