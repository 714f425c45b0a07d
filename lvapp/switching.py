"""From one model to another, keeping as much of a scenario as still has a meaning."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.first_guesses import first_duration, first_start, first_values
from lvapp.core.portrait import Portrait
from lvapp.errors import InputError
from lvapp.link import read_link, write_link
from lvapp.models.custom import EXAMPLES, custom_model
from lvapp.models.expression import evaluate, exact
from lvapp.models.model import Model, Notation, Point
from lvapp.models.naming import renamed
from lvapp.models.reader import parse
from lvapp.models.structure import system_of
from lvapp.models.system import LotkaVolterra
from lvapp.scenario import DURATION_LIMITS, Scenario

SUITS = 2.5
"""A duration or an axis is kept if it is within this factor of the one that would be chosen."""


def presets_of(model: Model) -> list[tuple[str, str, Scenario]]:
    """Name, caption and scenario. Those of typed equations are examples to start from."""
    pairs = [(custom_model(text), preset) for text, preset in EXAMPLES.items()]
    pairs = pairs if model.signed else [(model, preset) for preset in model.presets]
    return [(preset.name, preset.caption, Scenario.of(owner, preset)) for owner, preset in pairs]


def switched(scenario: Scenario, model: Model) -> Scenario:
    """The same system in another notation, or else the new model's first preset."""
    if scenario.model.notation and model.notation:
        return _converted(scenario, model, model.notation)
    return presets_of(model)[0][2].shown_like(scenario)


def with_equations(scenario: Scenario, text: str) -> Scenario:
    """Typed equations. Parameters keep their values by name, and the starts stay if they fit.

    With the same variables, the duration and the axes stay too, as long as they suit.
    """
    custom_model(text)  # so that an error is placed in the text as it was typed
    old, model = scenario.model, custom_model("; ".join(lines_of(text)))
    known = {p.name: value for p, value in zip(old.parameters, scenario.values, strict=True)}
    values = first_values(model, known)
    same = [s.name for s in model.states] == [s.name for s in old.states]
    if same:
        typed = replace(scenario, model=renamed(model, old.given_names), values=values)
    elif len(model.states) == len(old.states):
        typed = Scenario(model, values, scenario.starts, scenario.duration)
    else:
        typed = Scenario(
            model, values, (first_start(Portrait.of(model, values)),), scenario.duration
        )
    typed = typed.shown_like(scenario)
    if same and lines_of(model.equations) == lines_of(old.equations):
        return typed
    found = Analysis(typed)
    duration = first_duration(found.portrait, found.long_run, found.courses)
    duration = min(max(duration, DURATION_LIMITS.smallest), DURATION_LIMITS.largest)
    if not same or not 1 / SUITS < duration / scenario.duration < SUITS:
        typed = replace(typed, duration=duration)
    if same and not _is_like(found.window, found.fitted.window):
        typed = replace(typed, window=None, floor=None, ceiling=None)
    return typed


def _is_like(window: Point, fitted: Point) -> bool:
    """Whether a window shows nearly all of a fitted one, and not far more."""
    (low, high), (least, most) = (np.reshape(ends, (-1, 2)).T for ends in (window, fitted))
    shared = np.minimum(high, most) - np.maximum(low, least)
    return bool(((shared > 0.85 * (most - least)) & (high - low < SUITS * (most - least))).all())


def lines_of(equations: str) -> list[str]:
    return [line.strip() for line in re.split(r"[;\r\n]", equations) if line.strip()]


def _converted(scenario: Scenario, model: Model, notation: Notation) -> Scenario:
    system = system_of(scenario.model, scenario.values)
    refusal = f"This system cannot be written as “{model.variant}”"
    if not isinstance(system, LotkaVolterra):
        raise InputError(f"{refusal}: its numbers are too extreme.")
    names = {f"b{i + 1}": b for i, b in enumerate(system.intrinsic)} | {
        f"A{i + 1}{j + 1}": a for i, row in enumerate(system.interaction) for j, a in enumerate(row)
    }
    for i in (1, 2):
        if notation.needs_crowding and names[f"A{i}{i}"] >= 0:
            raise InputError(
                f"{refusal}: species {i} does not limit itself, so it has no capacity."
            )
        if notation.needs_growth and names[f"b{i}"] <= 0:
            raise InputError(f"{refusal}: species {i} cannot grow alone, so it has no capacity.")

    values = tuple(float(evaluate(parse(text), names)) for text in notation.values)
    first, second, time = (evaluate(parse(text), names) for text in notation.units)

    def scaled(numbers: Point, *units: Fraction) -> Point:
        return tuple(float(exact(n) / unit) for n, unit in zip(numbers, units, strict=True))

    window = scenario.window and scaled(scenario.window, first, first, second, second)
    converted = replace(
        scenario,
        model=renamed(model, scenario.model.given_names),
        values=values,
        starts=tuple(scaled(start, first, second) for start in scenario.starts),
        duration=scaled((scenario.duration,), time)[0],
        window=window,
        observed=tuple(
            tuple(
                n and scaled((n,), unit)[0]
                for n, unit in zip(row, (time, first, second), strict=True)
            )
            for row in scenario.observed
        ),
        ceiling=scenario.ceiling if first == second == 1 else None,
    )
    try:
        return read_link(write_link(converted.shown_like(scenario)))
    except InputError as error:
        raise InputError(f"{refusal}: {error}") from None
