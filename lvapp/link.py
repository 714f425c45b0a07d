"""Link ↔ Scenario: the one boundary at which input is checked."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from urllib.parse import unquote

from lvapp import scenario as limits
from lvapp.models.catalogue import CATALOGUE, DEFAULT_MODEL
from lvapp.models.model import Model, Parameter, Point
from lvapp.numbers import InputError, quote, read_number, write_number
from lvapp.scenario import Scenario

FORMAT = "1"
SETTINGS = ("start", "duration", "window", "ceiling", "show", "scale", "selected", "projector")
MAX_MESSAGES = 5


def read_link(link: str) -> Scenario:
    """The scenario of a whole URL or a fragment. Raises InputError if any part is bad."""
    scenario, messages = salvage_link(link)
    if messages:
        raise InputError(" ".join(messages))
    return scenario


def salvage_link(link: str, current: Scenario | None = None) -> tuple[Scenario, list[str]]:
    """As much of a link as is good, and a message for each part that is not.

    A bad part keeps its value in `current`, or else its default.
    """
    home = Scenario.of(DEFAULT_MODEL, DEFAULT_MODEL.default)
    try:
        pairs = _pairs(link)
    except InputError as error:
        return current or home, [str(error)]
    if not pairs:
        return home, []

    messages: list[str] = []
    if (version := pairs.pop("format", FORMAT)) != FORMAT:
        messages.append(f"format {quote(version)} is unknown: this release reads format {FORMAT}.")
    if (name := pairs.pop("model", DEFAULT_MODEL.id)) not in CATALOGUE:
        messages.append(f"model {quote(name)} is unknown. The models are: {', '.join(CATALOGUE)}.")
    if messages and (current or not pairs):
        return current or home, messages

    model = CATALOGUE.get(name, DEFAULT_MODEL)
    scenario = replace(Scenario.of(model, model.default), starts=())
    fallback = current if current and current.model is model else scenario
    # The selection refers to the starts, so it is read after them.
    for key in sorted(pairs, key=lambda key: key == "selected"):
        try:
            scenario = _with(scenario, key, pairs[key])
        except InputError as error:
            messages.append(str(error))
            scenario = _mended(scenario, key, pairs[key], fallback)
    if len(messages) > MAX_MESSAGES:
        messages[MAX_MESSAGES:] = [f"And {len(messages) - MAX_MESSAGES} more."]
    return scenario, messages


def write_link(scenario: Scenario) -> str:
    """The fragment, without its #. It names every parameter, so defaults are free to change."""
    return "&".join(f"{key}={text}" for key, text in link_pairs(scenario).items() if text)


def link_pairs(scenario: Scenario) -> dict[str, str]:
    """Every key in order, with empty text for those that a link leaves out."""
    values = zip(scenario.model.parameters, scenario.values, strict=True)
    return {
        "model": scenario.model.id,
        **{parameter.name: write_number(value) for parameter, value in values},
        "start": ";".join(map(write_point, scenario.starts)),
        "duration": write_number(scenario.duration),
        "window": write_point(scenario.window or ()),
        "ceiling": write_number(scenario.ceiling) if scenario.ceiling else "",
        "show": ",".join(scenario.layers),
        "scale": "log" if scenario.log_scale else "",
        "selected": "" if scenario.selected is None else str(scenario.selected + 1),
        "projector": "1" if scenario.projector else "",
    }


def write_point(point: Iterable[float]) -> str:
    return ",".join(map(write_number, point))


def read_start(model: Model, texts: Sequence[str], name: str = "start") -> Point:
    if len(texts) != len(model.states):
        labels = ",".join(state.label for state in model.states)
        raise InputError(f"{name} must be given as {labels}, not {quote(','.join(texts))}.")
    return tuple(
        read_number(text, f"{state.label} of {name}", limits.START_LIMITS)
        for state, text in zip(model.states, texts, strict=True)
    )


def with_number(scenario: Scenario, key: str, text: str) -> Scenario:
    """The scenario with a new duration or a new value of one parameter."""
    if key == "duration":
        return replace(scenario, duration=read_number(text, key, limits.DURATION_LIMITS))
    parameter = _parameter(scenario.model, key)
    field = key if parameter.label == key else f"{parameter.label} ({key})"
    value = read_number(text, field, limits.parameter_limits(parameter))
    values = zip(scenario.model.parameters, scenario.values, strict=True)
    return replace(scenario, values=tuple(value if p is parameter else old for p, old in values))


def _pairs(link: str) -> dict[str, str]:
    if len(link) > limits.MAX_LINK_LENGTH:
        raise InputError(
            f"The link is too long: the limits are {limits.MAX_LINK_LENGTH} characters, and "
            f"{limits.MAX_STARTS} trajectories in start."
        )
    link = link.strip()
    if "#" in link:
        link = link.partition("#")[2]
    elif re.match(r"[a-z]+://|/", link, re.IGNORECASE):
        if "=" in link:
            raise InputError("The settings of a link go after a #, as in /#model=competition.")
        link = ""
    parts = (pair.partition("=") for pair in link.split("&") if pair.strip())
    return {unquote(key).strip(): unquote(text).strip() for key, _, text in parts}


def _with(scenario: Scenario, key: str, text: str) -> Scenario:
    match key:
        case "start":
            return replace(scenario, starts=_starts(scenario.model, text))
        case "window":
            return replace(scenario, window=_window(scenario.model, text))
        case "ceiling":
            return replace(scenario, ceiling=read_number(text, key, limits.CEILING_LIMITS))
        case "show":
            shown = [_choice(key, layer, limits.LAYERS) for layer in _parts(text, ",")]
            return replace(scenario, layers=tuple(n for n in limits.LAYERS if n in shown))
        case "scale":
            return replace(scenario, log_scale=_choice(key, text, ("linear", "log")) == "log")
        case "projector":
            return replace(scenario, projector=_choice(key, text, ("0", "1")) == "1")
        case "selected":
            numbers = [str(i + 1) for i in range(len(scenario.starts))]
            if text not in numbers:
                raise InputError(f"selected must be the number of a start, not {quote(text)}.")
            return replace(scenario, selected=numbers.index(text))
    return with_number(scenario, key, text)


def _mended(scenario: Scenario, key: str, text: str, fallback: Scenario) -> Scenario:
    """The scenario after a bad value: the good starts among bad ones, or else the fallback's."""
    if key == "start":
        good: list[Point] = []
        for point in _parts(text, ";"):
            try:
                good.append(read_start(scenario.model, point.split(",")))
            except InputError:
                continue
        return replace(scenario, starts=tuple(good[: limits.MAX_STARTS]) or fallback.starts)
    kept = None if key == "selected" else link_pairs(fallback).get(key)
    return _with(scenario, key, kept) if kept else scenario


def _parameter(model: Model, key: str) -> Parameter:
    parameters = {parameter.name: parameter for parameter in model.parameters}
    if key in parameters:
        return parameters[key]
    known = {name.lower(): name for name in (*parameters, "model", *SETTINGS)}
    close = get_close_matches(key[:40].lower(), known, n=1)
    hint = f"Did you mean {known[close[0]]}?" if close else f"It has {', '.join(parameters)}."
    raise InputError(f"{quote(key)} is not a key of the model {model.id}. {hint}")


def _starts(model: Model, text: str) -> tuple[Point, ...]:
    points = _parts(text, ";")
    if len(points) > limits.MAX_STARTS:
        raise InputError(
            f"start has {len(points)} points: the limit is {limits.MAX_STARTS} trajectories."
        )
    return tuple(read_start(model, p.split(","), f"start {i + 1}") for i, p in enumerate(points))


def _window(model: Model, text: str) -> Point:
    parts = text.split(",")
    if len(parts) != 2 * len(model.states):
        raise InputError(f"window must be given as xmin,xmax,ymin,ymax, not {quote(text)}.")
    window = tuple(read_number(part, "window", limits.WINDOW_LIMITS) for part in parts)
    for low, high in zip(window[::2], window[1::2], strict=True):
        if high <= max(low, 0):
            raise InputError("window: each maximum must be above its minimum, and above 0.")
        if high - low < limits.NARROWEST_WINDOW * high:
            raise InputError("window is too narrow to draw truly. Zoom out.")
    return window


def _choice(key: str, text: str, choices: Sequence[str]) -> str:
    if text not in choices:
        raise InputError(f"{key} must be {' or '.join(choices)}, not {quote(text)}.")
    return text


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in text.split(separator) if part.strip()]
