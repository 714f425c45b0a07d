"""Reads and writes the link keys that choose the axes of the phase plot."""

from dataclasses import replace
from urllib.parse import quote as encode

from lvapp.errors import InputError, choice, quote
from lvapp.link.points import check_ends, parts_of
from lvapp.models.quantities import quantity_of
from lvapp.numbers import read_number, read_whole, write_number, write_point
from lvapp.scenario import MOMENT_LIMITS, WINDOW_LIMITS, Scenario
from lvapp.scenario.plane import AXIS_LETTERS, MAX_ITERATE, Ends
from lvapp.view.axes import axes_of

KEYS = ("plane-axes", "plane-log", "plane-window", "plane-time", "plane-slice", "plane-iterate")


def pairs_of(scenario: Scenario) -> dict[str, str]:
    """Return the text of each key. It is empty for those at their defaults."""
    plane = scenario.plane.suited_to(scenario.model)
    return {
        "plane-axes": encode(";".join(plane.axes), ";,()+*/'"),
        "plane-log": ",".join(AXIS_LETTERS[i] for i in plane.logs),
        "plane-window": ";".join(write_point(ends or ()) for ends in plane.ends).rstrip(";"),
        "plane-time": write_number(plane.moment) if plane.moment else "",
        "plane-slice": "" if plane.sliced is None else "01"[plane.sliced],
        "plane-iterate": str(plane.iterate) if plane.iterate > 1 else "",
    }


def read(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with one of the keys set. `plane-window` must come after the others."""
    plane = scenario.plane
    match key:
        case "plane-axes":
            plane = replace(plane, axes=_read_axes(scenario, text))
        case "plane-log":
            named = {choice(key, part, AXIS_LETTERS) for part in parts_of(text, ",")}
            plane = replace(plane, logs=tuple(sorted(map(AXIS_LETTERS.index, named))))
        case "plane-window":
            plane = replace(plane, ends=_read_ends(scenario, text))
        case "plane-time":
            plane = replace(plane, moment=read_number(text, key, MOMENT_LIMITS))
        case "plane-iterate":
            plane = replace(plane, iterate=read_whole(text, key, 1, MAX_ITERATE))
        case _:
            plane = replace(plane, sliced=choice(key, text, ("0", "1")) == "1")
    return scenario.but(plane=plane)


def _read_axes(scenario: Scenario, text: str) -> tuple[str, ...]:
    if len(parts := parts_of(text, ";")) not in (2, 3):
        raise InputError(f"The plot needs two or three axes, as in x;y, not {quote(text)}.")
    axes = tuple(quantity_of(scenario.model, part).text for part in parts)
    if len(set(axes)) < len(axes):
        raise InputError("Each axis must show something different.")
    return axes


def _read_ends(scenario: Scenario, text: str) -> tuple[Ends | None, ...]:
    logs, parts = axes_of(scenario).logs, text.rstrip("; ").split(";")
    if len(parts) > len(logs) or any(part.strip() and part.count(",") != 1 for part in parts):
        raise InputError(
            f"plane-window must be given as low,high for each axis, with ; between, "
            f"not {quote(text)}."
        )
    found: list[Ends | None] = [None] * len(parts)
    for i, part in enumerate(parts):
        if part.strip():
            low, high = (read_number(n, "plane-window", WINDOW_LIMITS) for n in part.split(","))
            check_ends("plane-window", low, high)
            if logs[i] and low <= 0:
                raise InputError("A log axis must begin above 0.")
            found[i] = low, high
    return tuple(found)
