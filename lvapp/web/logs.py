"""Logs failures with their type and traceback, but without anything that a user sent."""

import logging
import traceback

_WORDED = (ArithmeticError, MemoryError, RecursionError)
"""Errors whose messages are safe to log. Others may quote a user's cell, name or equation."""
_QUOTING = ("Invalid request", "Error handling request")
"""The beginnings of gunicorn's messages that go on to quote the request."""


def without_users_data(record: logging.LogRecord) -> bool:
    """Remove users' data from a log record, and return True: as a filter, it drops nothing."""
    if start := next((one for one in _QUOTING if str(record.msg).startswith(one)), None):
        record.msg, record.args = start, ()
    if record.exc_info and (error := record.exc_info[1]):
        record.msg, record.args = f"{record.getMessage()}\n{cause_of(error)}", ()
        record.exc_info = record.exc_text = None
    return True


def cause_of(error: BaseException) -> str:
    """Return the tracebacks of an error and its causes, earliest first, with only safe messages."""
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
    """Return a stack formatted as in a traceback."""
    return "".join(stack.format())
