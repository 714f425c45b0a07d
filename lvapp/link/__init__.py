"""Reads a link into a Scenario, and writes one back. All input is checked here.

A link is a list of key=value pairs in the fragment of the address, as docs/interface.md says.
"""

import re
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import zip_longest
from urllib.parse import quote as encode
from urllib.parse import unquote

from lvapp import scenario as limits
from lvapp.core.integrate.interventions import Intervention
from lvapp.equations import read
from lvapp.equations.names import RESERVED, canonical
from lvapp.equations.statements import MAX_VARIABLES
from lvapp.errors import InputError, choice, quote
from lvapp.link import (
    activity_keys,
    earlier_keys,
    experiment_keys,
    lesson_keys,
    plane_keys,
    points,
    series_keys,
    sweep_keys,
)
from lvapp.link.migration import migrated
from lvapp.link.stated import stated_pairs
from lvapp.models.catalogue import CATALOGUE, DEFAULT_MODEL
from lvapp.models.changes import HARVESTS
from lvapp.models.custom import custom_model, example_model
from lvapp.models.model import CUSTOM, Model, Point
from lvapp.models.naming import with_name
from lvapp.numbers import read_number, write_number, write_point
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Quiz
from lvapp.teaching.problems import problem

FORMAT = "1"
MAX_MESSAGES = 5
NAME_KEYS = tuple(f"name-{number + 1}" for number in range(MAX_VARIABLES))
KEPT_KEYS = tuple(f"kept-{number + 1}" for number in range(limits.MAX_KEPT))
MODEL_KEYS = ("only-populations", *HARVESTS)
HYPHENATED = (
    *MODEL_KEYS,
    *KEPT_KEYS,
    *experiment_keys.KEYS,
    "line-word",
    *NAME_KEYS,
    "page-view",
    "data-rows",
    "series-tops",
    *plane_keys.KEYS,
    *series_keys.KEYS,
    "large-plot",
    "user-set",
    *earlier_keys.KEYS,
    *activity_keys.KEYS,
    "class-part",
    *sweep_keys.KEYS,
)
"""The keys with a hyphen, which keeps them from being the name of a typed parameter."""
_ORDER = dict.fromkeys(MODEL_KEYS, -1) | {
    key: place
    for place, key in enumerate(("selected", "sweep-range", "plane-window", *KEPT_KEYS), 1)
}
"""Keys that change the model are read first, and those that refer to other keys last."""
_HOME = Scenario.of(DEFAULT_MODEL, DEFAULT_MODEL.default)


def read_link(link: str) -> Scenario:
    """Return the scenario of a whole URL or a fragment. Raise InputError if any part is bad."""
    scenario, messages = salvage_link(link)
    if messages:
        raise InputError(" ".join(messages))
    return scenario


def salvage_link(link: str, current: Scenario | None = None) -> tuple[Scenario, list[str]]:
    """Return the scenario of a link's good parts, and a message for each bad part.

    A bad part keeps its value in `current`, or else its default.
    """
    try:
        pairs = read_pairs(link)
    except InputError as error:
        return current or _HOME, [str(error)]
    if not pairs:
        return _HOME, []

    if "model" not in pairs:
        pairs = read_pairs(activity_keys.class_link(pairs)) | pairs
    messages: list[str] = []
    reading = None
    try:
        reading = lesson_keys.reading_of(pairs)
    except InputError as error:
        messages.append(str(error))
    pairs = {key: text for key, text in pairs.items() if key not in lesson_keys.KEYS}
    if reading and "model" not in pairs:
        pairs = read_pairs(reading.step.link) | pairs
    if (version := pairs.pop("format", FORMAT)) != FORMAT:
        messages.append(f"format {quote(version)} is unknown: this release reads format {FORMAT}.")
    named, equations = pairs.pop("model", None), pairs.pop("equations", None)
    name = named if named is not None else DEFAULT_MODEL.id if equations is None else CUSTOM
    try:
        if name == CUSTOM:
            model, pairs = _typed(equations or "", pairs, named is not None)
        else:
            model = model_named(name, equations)
    except InputError as error:
        if name == CUSTOM:  # the other keys belong to equations that cannot be read
            return current or Scenario.of(example_model(), example_model().default), [str(error)]
        model = CATALOGUE.get(name, DEFAULT_MODEL)
        messages.append(str(error))
    if messages and (current or not pairs):
        return current or _HOME, messages

    scenario = Scenario(model, model.default.values, (), model.default.duration, activity=reading)
    fallback = current if current and current.model.declared == model else scenario
    for key in sorted(pairs, key=lambda key: _ORDER.get(key, 0)):
        try:
            scenario = with_pair(scenario, key, pairs[key])
        except InputError as error:
            messages.append(str(error))
            scenario = _salvaged(scenario, key, pairs[key], fallback)
    quiz, stated = scenario.activity, {"start", "duration", *model.symbols} & pairs.keys()
    if isinstance(quiz, Quiz) and quiz.number and not stated:
        scenario = problem(scenario, quiz.number)
    if len(messages) > MAX_MESSAGES:
        messages[MAX_MESSAGES:] = [f"And {len(messages) - MAX_MESSAGES} more."]
    return scenario, messages


def write_link(scenario: Scenario) -> str:
    """Return a scenario's link, as a fragment without its #.

    It names every parameter, so a later change of a default does not change its meaning.
    """
    return "&".join(f"{key}={text}" for key, text in link_pairs(scenario).items() if text)


def link_pairs(scenario: Scenario) -> dict[str, str]:
    """Return the text of every key, in order. It is empty for those that a link leaves out."""
    values = zip(scenario.model.parameters, scenario.values, strict=True)
    names = scenario.model.given_names
    return {
        "model": scenario.model.id,
        "equations": encode(scenario.model.equations, "=;,()+*/") if scenario.model.typed else "",
        "only-populations": "1" if scenario.model.populations else "",
        **{parameter.name: write_number(value) for parameter, value in values},
        "start": points.write_starts(scenario.starts),
        "duration": write_number(scenario.duration),
        "window": write_point(scenario.window or ()),
        "floor": "" if scenario.floor is None else write_number(scenario.floor),
        "view": write_point(scenario.view or ()),
        **plane_keys.pairs_of(scenario),
        "ceiling": write_number(scenario.ceiling) if scenario.ceiling else "",
        "series-tops": write_point(scenario.tops if scenario.ceiling else ()),
        **series_keys.pairs_of(scenario),
        "user-set": ",".join(scenario.user_set),
        "show": ",".join(scenario.layers),
        "scale": "log" if scenario.log_scale else "",
        "large-plot": "series" if scenario.large_series else "",
        "selected": "" if scenario.selected is None else str(scenario.selected + 1),
        "projector": "1" if scenario.projector else "",
        **{key: encode(name, "") for key, name in zip_longest(NAME_KEYS, names, fillvalue="")},
        "line-word": "isocline" if scenario.isoclines else "",
        **experiment_keys.pairs_of(scenario),
        **dict(zip_longest(KEPT_KEYS, map(_write_kept, scenario.kept), fillvalue="")),
        "page-view": "" if scenario.page == limits.PAGES[0] else scenario.page,
        **activity_keys.pairs_of(scenario.activity),
        "class-part": str(scenario.class_part or ""),
        **sweep_keys.pairs_of(scenario.sweep),
        **earlier_keys.pairs_of(scenario),
        "data-rows": ";".join(
            ",".join("" if n is None else write_number(n) for n in row) for row in scenario.observed
        ),
    }


def _write_kept(run: Scenario) -> str:
    """Return a kept run as key:value parts with / between them."""
    pairs = link_pairs(run)
    keys = [*(p.name for p in run.model.parameters), "start", "run-events"]
    return "/".join(f"{key}:{pairs[key]}" for key in keys if pairs[key] or key == "start")


def _read_kept(scenario: Scenario, text: str) -> Scenario:
    """Return a kept run. It inherits what it omits from the scenario, but no harvest or event."""
    run = replace(scenario.with_model(()), events=()).as_kept()
    for key, _, value in (part.partition(":") for part in points.parts_of(text, "/")):
        if key in (*RESERVED, *HYPHENATED) and key not in (*HARVESTS, "start", "run-events"):
            raise InputError(f"a kept run has only parameters, start and run-events, not {key}.")
        run = with_pair(run, key.strip(), value.strip())
    if len(run.starts) > limits.MAX_KEPT_STARTS:
        raise InputError(f"a kept run has at most {limits.MAX_KEPT_STARTS} starts.")
    return run


def _with_number(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with a new duration, or a new value of one parameter."""
    if key == "duration" and scenario.model.discrete:
        return scenario.but(duration=points.read_steps(text, "duration", least=1))
    if key == "duration":
        return scenario.but(duration=read_number(text, key, limits.DURATION_LIMITS))
    index = _parameter_index(scenario.model, key)
    parameter, values = scenario.model.parameters[index], scenario.values
    field = key if parameter.label == key else f"{parameter.label} ({key})"
    value = read_number(text, field, limits.parameter_limits(parameter))
    return scenario.but(values=(*values[:index], value, *values[index + 1 :]))


def _typed(equations: str, pairs: dict[str, str], named: bool) -> tuple[Model, dict[str, str]]:
    """Return a link's typed model, and its pairs with the values and starts in the equations.

    The link's own pairs win. It is `named` if it has model=custom, as all that the app wrote do.
    """
    given = frozenset(canonical(key) for key in pairs if key not in (*RESERVED, *HYPHENATED))
    text = migrated(equations, given) if named else equations
    return custom_model(text, given), stated_pairs(read(text, given)) | pairs


def model_named(name: str, equations: str | None) -> Model:
    """Return the catalogue's model with this id or, for "custom", that of the equations."""
    if name == CUSTOM:
        return custom_model(equations or "")
    if name not in CATALOGUE:
        close = get_close_matches(name[:40].lower(), [*CATALOGUE, CUSTOM], n=1)
        hint = f"Did you mean {close[0]}?" if close else "The manual's page Models has every id."
        raise InputError(f"model {quote(name)} is unknown. {hint}")
    if equations is not None:
        raise InputError(f"equations can only be given with model={CUSTOM}.")
    return CATALOGUE[name]


def read_pairs(link: str) -> dict[str, str]:
    """Return the decoded text of each key in a URL or a fragment. The values are not checked."""
    lesson = link.partition(f"{lesson_keys.TEXT}=")[2].partition("&")[0]
    if len(lesson) > lesson_keys.MAX_PACKED:
        raise InputError(
            f"The link is too long: its lesson may take {lesson_keys.MAX_PACKED:,} characters."
        )
    if len(link) - len(lesson) > limits.MAX_LINK_LENGTH:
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


def with_pair(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with one key of a link set. Raise InputError if the pair is bad."""
    match key:
        case "start":
            return scenario.but(starts=points.read_starts(scenario.model, text))
        case "window":
            return scenario.but(window=points.read_window(scenario.model, text))
        case "ceiling":
            return scenario.but(ceiling=read_number(text, key, limits.CEILING_LIMITS))
        case "series-tops":
            return replace(scenario, tops=points.read_tops(scenario.model, text))
        case "floor":
            return replace(scenario, floor=read_number(text, key, limits.FLOOR_LIMITS))
        case "view":
            if len(angles := text.split(",")) != 2:
                raise InputError(f"view must be given as turn,tilt in degrees, not {quote(text)}.")
            return replace(
                scenario, view=tuple(read_number(a, key, limits.ANGLE_LIMITS) for a in angles)
            )
        case "show":
            shown = [choice(key, layer, limits.LAYERS) for layer in points.parts_of(text, ",")]
            return replace(scenario, layers=tuple(n for n in limits.LAYERS if n in shown))
        case "user-set":
            parts = [choice(key, part, limits.SETTABLE) for part in points.parts_of(text, ",")]
            return replace(scenario, user_set=tuple(p for p in limits.SETTABLE if p in parts))
        case "scale":
            return replace(scenario, log_scale=choice(key, text, ("linear", "log")) == "log")
        case "large-plot":
            large = choice(key, text, ("plane", "series"))
            return replace(scenario, large_series=large == "series")
        case "projector":
            return replace(scenario, projector=choice(key, text, ("0", "1")) == "1")
        case "selected":
            numbers = [str(i + 1) for i in range(len(scenario.starts))]
            if text not in numbers:
                raise InputError(f"selected must be the number of a start, not {quote(text)}.")
            return replace(scenario, selected=numbers.index(text))
        case "data-rows":
            return replace(scenario, observed=points.read_observed(scenario.model, text))
        case "page-view":
            return replace(scenario, page=choice(key, text, limits.PAGES))
        case "class-part":
            return replace(scenario, class_part=activity_keys.read_class_part(text))
        case "only-populations":
            return scenario.with_model(
                scenario.model.harvests, choice(key, text, ("0", "1")) == "1"
            )
        case "line-word":
            word = choice(key, text, ("nullcline", "isocline"))
            return replace(scenario, isoclines=word == "isocline")
        case "sweep-parameter" if text in HARVESTS:
            scenario = scenario.with_model((*scenario.model.harvests, text))
    if "-" not in key or key not in HYPHENATED:
        return _with_number(scenario, key, text)
    if key in HARVESTS:
        return _with_number(scenario.with_model((*scenario.model.harvests, key)), key, text)
    if key in KEPT_KEYS:
        try:
            return replace(scenario, kept=(*scenario.kept, _read_kept(scenario, text)))
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    if key in experiment_keys.KEYS:
        return experiment_keys.read(scenario, key, text)
    if key in plane_keys.KEYS:
        return plane_keys.read(scenario, key, text)
    if key in series_keys.KEYS:
        return series_keys.read(scenario, key, text)
    if key in earlier_keys.KEYS:
        return earlier_keys.read(scenario, key, text)
    if key in NAME_KEYS:
        return replace(scenario, model=with_name(scenario.model, NAME_KEYS.index(key), text))
    if key in sweep_keys.KEYS:
        return replace(scenario, sweep=sweep_keys.read(scenario, key, text))
    return replace(scenario, activity=activity_keys.read(scenario, key, text))


def _salvaged(scenario: Scenario, key: str, text: str, fallback: Scenario) -> Scenario:
    """Return the scenario with what can be saved of a bad value.

    That is the good starts or events among bad ones, or else the fallback's value of the key.
    """
    if key == "start":
        good: list[Point] = []
        for point in points.parts_of(text, ";"):
            try:
                good.append(points.read_start(scenario.model, point.split(",")))
            except InputError:
                continue
        return replace(scenario, starts=tuple(good[: limits.MAX_STARTS]) or fallback.starts)
    if key == "run-events":
        events: list[Intervention] = []
        for part in points.parts_of(text, ";")[: limits.MAX_EVENTS]:
            with suppress(InputError):
                events += experiment_keys.read_events(scenario.model, part)
        if events:
            return replace(scenario, events=tuple(events))
    kept = None if key == "selected" else link_pairs(fallback).get(key)
    try:
        return with_pair(scenario, key, unquote(kept)) if kept else scenario
    except InputError:  # it does not go with the rest of the link
        return scenario


def _parameter_index(model: Model, key: str) -> int:
    """Return the index of the parameter with this key, or raise InputError with a suggestion."""
    parameters = [parameter.name for parameter in model.parameters]
    if (name := canonical(key) if model.typed else key) in parameters:
        return parameters.index(name)
    known = {name.lower(): name for name in (*parameters, *RESERVED, *HYPHENATED)}
    close = get_close_matches(key[:40].lower(), known, n=1)
    hint = (
        f"Did you mean {known[close[0]]}?"
        if close
        else f"It has {', '.join(parameters) or 'no parameters'}."
    )
    raise InputError(f"{quote(key)} is not a key of the model {model.id}. {hint}")
