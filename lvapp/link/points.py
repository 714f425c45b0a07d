"""Reads the lists of numbers in a link: starts, the window, and rows of data."""

from collections.abc import Sequence

from lvapp import scenario as limits
from lvapp.equations.names import LAG
from lvapp.errors import InputError, quote
from lvapp.models.model import Model, Point
from lvapp.models.starts import start_at, time_of
from lvapp.numbers import read_number, write_number, write_point


def read_start(model: Model, texts: Sequence[str], name: str = "start") -> Point:
    """Return a start from the text of each coordinate. Messages call it `name`.

    The last text may end with a time other than 0, as in 2@1.5. A start of a map may leave
    out the earlier values, which are then the present ones.
    """
    names = [state.name for state in model.states]
    if len(texts) == sum(LAG not in name for name in names):
        texts = [texts[names.index(name.rstrip(LAG))] for name in names]
    if len(texts) != len(model.states):
        labels = ",".join(state.label for state in model.states)
        raise InputError(f"{name} must be given as {labels}, not {quote(','.join(texts))}.")
    allowed, (last, late, when) = limits.start_limits(model), texts[-1].partition("@")
    point = tuple(
        read_number(text, f"{state.label} of {name}", allowed)
        for state, text in zip(model.states, (*texts[:-1], last), strict=True)
    )
    time = read_number(when, f"The time of {name}", limits.MOMENT_LIMITS) if late else 0
    if time and (model.discrete or (not model.timed and model.states[1:])):
        raise InputError(f"{name} cannot have a time of its own, as the rates do not depend on it.")
    return start_at(point, time)


def write_starts(starts: Sequence[Point]) -> str:
    """Return starts as a link has them, such as 10,10;20,60."""
    times = [f"@{write_number(time)}" if time else "" for time in map(time_of, starts)]
    return ";".join(write_point(start) + time for start, time in zip(starts, times, strict=True))


def read_starts(model: Model, text: str) -> tuple[Point, ...]:
    """Return the starts in a text such as 10,10;20,60."""
    points = parts_of(text, ";")
    if len(points) > limits.MAX_STARTS:
        raise InputError(
            f"start has {len(points)} points: the limit is {limits.MAX_STARTS} trajectories."
        )
    return tuple(read_start(model, p.split(","), f"start {i + 1}") for i, p in enumerate(points))


def read_steps(text: str, field: str, least: int = 0) -> float:
    """Return a number of steps of a map, which is whole."""
    count = read_number(text, field, limits.MOMENT_LIMITS)
    if not (count.is_integer() and least <= count <= limits.MAX_STEPS):
        raise InputError(
            f"{field} counts the steps of a map. It must be a whole number from {least} to "
            f"{limits.MAX_STEPS}, not {quote(text)}."
        )
    return count


def read_tops(model: Model, text: str) -> Point:
    """Return the top of the time series' scale for each species. There are two scales at most."""
    tops = tuple(read_number(n, "series-tops", limits.CEILING_LIMITS) for n in parts_of(text, ","))
    if len(tops) != len(model.states) or len(set(tops)) > 2:
        raise InputError("series-tops must have a number for each species, of at most two sizes.")
    return tops


def read_observed(model: Model, text: str) -> tuple[tuple[float | None, ...], ...]:
    """Return the rows of data-rows: a time, and then a count or None for each species."""
    rows = [row.split(",") for row in parts_of(text, ";")]
    if len(rows) > limits.MAX_OBSERVED:
        raise InputError(f"data-rows has {len(rows)} rows: the limit is {limits.MAX_OBSERVED}.")
    if any(len(row) != 1 + len(model.states) or not row[0] for row in rows):
        labels = ",".join(state.label for state in model.states)
        raise InputError(f"Each row of data-rows must be given as time,{labels}.")
    return tuple(
        tuple(read_number(n, "data-rows", limits.WINDOW_LIMITS) if n.strip() else None for n in row)
        for row in rows
    )


def read_window(model: Model, text: str) -> Point:
    """Return the low and high end of each variable. Any after the second may copy it."""
    parts, size = text.split(","), len(model.states)
    if len(parts) not in (4, 2 * size):
        names = "xmin,xmax,ymin,ymax" + ",zmin,zmax" * (size == 3)
        names = f"a minimum and a maximum for each of {size} variables" if size > 3 else names
        raise InputError(f"window must be given as {names}, not {quote(text)}.")
    window = tuple(read_number(part, "window", limits.WINDOW_LIMITS) for part in parts)
    for axis, (low, high) in enumerate(zip(window[::2], window[1::2], strict=True)):
        check_ends("window", low, high)
        if high <= 0 and axis < size and not model.signed:
            raise InputError("window: each maximum must be above 0, as populations are.")
    return window + window[2:] * (size - 2) if len(window) < 2 * size else window


def check_ends(key: str, low: float, high: float) -> None:
    """Raise InputError unless these can be the ends of an axis."""
    if high <= low:
        raise InputError(f"{key}: each maximum must be above its minimum.")
    if high - low < limits.NARROWEST_WINDOW * max(high, -low):
        raise InputError(f"{key} is too narrow to draw truly. Zoom out.")


def parts_of(text: str, separator: str) -> list[str]:
    """Return the parts of a text between separators, stripped, and without any empty ones."""
    return [part.strip() for part in text.split(separator) if part.strip()]
