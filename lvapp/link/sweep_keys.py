"""Reads and writes the link keys of the Sweep view."""

from dataclasses import replace

from lvapp.equations.names import canonical
from lvapp.errors import InputError, choice, quote
from lvapp.models.model import Model, Parameter
from lvapp.numbers import Limits, read_number, write_point
from lvapp.scenario import NARROWEST_WINDOW, WINDOW_LIMITS, Scenario, parameter_limits
from lvapp.scenario.sweep import KINDS, MOST_SHOWN, ParameterAxis, SweepSettings

KEYS = (
    "sweep-kind",
    "sweep-parameter",
    "sweep-range",
    "sweep-across",
    "sweep-up",
    "sweep-show",
    "sweep-window",
)


def pairs_of(settings: SweepSettings) -> dict[str, str]:
    """Return the text of each sweep key. It is empty for those that are left to the app."""
    texts = settings.kind or "", settings.parameter or "", write_point(settings.ends or ())
    axes = [
        f"{axis.parameter},{write_point(axis.ends or ())}".rstrip(",") if axis else ""
        for axis in (settings.across, settings.up)
    ]
    window = f"{settings.window[0]},{write_point(settings.window[1:])}" if settings.window else ""
    return dict(zip(KEYS, (*texts, *axes, ",".join(settings.shown), window), strict=True))


def read(scenario: Scenario, key: str, text: str) -> SweepSettings:
    """Return the scenario's sweep settings with one key set. A new parameter clears the range."""
    settings = scenario.sweep
    if key == "sweep-kind":
        return replace(settings, kind=choice(key, text, KINDS))
    if key == "sweep-parameter":
        return replace(
            settings, parameter=parameter_named(scenario.model, text, key).name, ends=None
        )
    if key == "sweep-show":
        return replace(settings, shown=_read_shown(scenario.model, key, text))
    if key == "sweep-window":
        return replace(settings, window=_read_window(scenario.model, key, text))
    if key in ("sweep-across", "sweep-up"):
        axis = _read_axis(scenario.model, key, text)
        across, up = (axis, settings.up) if key == "sweep-across" else (settings.across, axis)
        if across and up and across.parameter == up.parameter:
            raise InputError(f"{key}: an outcome map needs two different parameters.")
        return replace(settings, across=across, up=up)
    if not settings.parameter:
        raise InputError(f"{key} needs sweep-parameter, to say which parameter it is for.")
    if len(texts := text.split(",")) != 2:
        raise InputError(f"{key} must be given as low,high, not {quote(text)}.")
    try:
        ends = read_ends(parameter_named(scenario.model, settings.parameter, key), *texts)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    return replace(settings, ends=ends)


def _read_axis(model: Model, key: str, text: str) -> ParameterAxis:
    """Return an axis of the map, from a parameter's name and perhaps the ends of its range."""
    name, *ends = text.split(",")
    if len(ends) not in (0, 2):
        raise InputError(f"{key} must be given as name,low,high, not {quote(text)}.")
    parameter = parameter_named(model, name, key)
    try:
        return ParameterAxis(parameter.name, read_ends(parameter, *ends) if ends else None)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _read_shown(model: Model, key: str, text: str) -> tuple[str, ...]:
    """Return the names of the variables to plot."""
    known = [state.name for state in model.states]
    shown = tuple({choice(key, canonical(name.strip()), known): 0 for name in text.split(",")})
    if len(shown) > MOST_SHOWN:
        raise InputError(f"{key} takes at most {MOST_SHOWN} variables.")
    return shown


def _read_window(model: Model, key: str, text: str) -> tuple[str, float, float]:
    """Return a variable's name and the ends of its axis."""
    name, *ends = text.split(",")
    if len(ends) != 2:
        raise InputError(f"{key} must be given as variable,low,high, not {quote(text)}.")
    (name,) = _read_shown(model, key, name)
    return name, *read_range(name, WINDOW_LIMITS, *ends)


def parameter_named(model: Model, name: str, field: str) -> Parameter:
    """Return the parameter with this key or symbol, or raise InputError about `field`."""
    for parameter in model.parameters:
        if canonical(name.strip()) in (parameter.name, parameter.symbol or parameter.name):
            return parameter
    known = ", ".join(parameter.name for parameter in model.parameters) or "none"
    raise InputError(f"{field} {quote(name)} is not a parameter of this model, which has {known}.")


def read_ends(parameter: Parameter, first: str, last: str) -> tuple[float, float]:
    """Return the low and high end of a sweep, which must be valid values far enough apart."""
    return read_range(parameter.label, parameter_limits(parameter), first, last)


def read_range(label: str, limits: Limits, first: str, last: str) -> tuple[float, float]:
    """Return the low and high end of an axis, which must be within limits and far enough apart."""
    low, high = (
        read_number(text, f"The {side} end of the range of {label}", limits)
        for side, text in (("low", first), ("high", last))
    )
    if high <= low:
        raise InputError(
            f"The range of {label} must rise: its low end {quote(first)} is not below "
            f"its high end {quote(last)}."
        )
    if high - low < NARROWEST_WINDOW * max(high, -low):
        raise InputError(f"The range of {label} is too narrow to draw truly. Widen it.")
    return low, high
