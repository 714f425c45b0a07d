"""Failures are logged with their cause and their place, and without anything that a user sent."""

import logging
import traceback

_WORDED = (ArithmeticError, MemoryError, RecursionError)
"""Their messages are the interpreter's own. Others may quote a cell, a name or an equation."""
_QUOTING = ("Invalid request", "Error handling request")
"""gunicorn's lines that go on to quote the request."""


def without_users_data(record: logging.LogRecord) -> bool:
    """A filter for a logger. It lets every record through, rewritten."""
    if start := next((one for one in _QUOTING if str(record.msg).startswith(one)), None):
        record.msg, record.args = start, ()
    if record.exc_info and (error := record.exc_info[1]):
        record.msg, record.args = f"{record.getMessage()}\n{cause_of(error)}", ()
        record.exc_info = record.exc_text = None
    return True


def cause_of(error: BaseException) -> str:
    """As a traceback, the first cause first."""
    earlier = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    said = (
        error.strerror
        if isinstance(error, OSError)
        else error
        if isinstance(error, _WORDED)
        else ""
    )
    own = f"{frames(traceback.extract_tb(error.__traceback__))}{type(error).__name__}"
    return (
        (f"{cause_of(earlier)}\nwhich led to\n" if earlier else "") + own + f": {said}" * bool(said)
    )


def frames(stack: traceback.StackSummary) -> str:
    return "".join(stack.format())
