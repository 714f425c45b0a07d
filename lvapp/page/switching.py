"""Changes a scenario's model, and keeps as much of the scenario as still has a meaning."""

import math
from dataclasses import replace
from difflib import SequenceMatcher
from fractions import Fraction

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interventions import Intervention
from lvapp.equations import parse, read
from lvapp.equations.expression import evaluate, exact
from lvapp.equations.names import LAG
from lvapp.equations.slips import meant_by
from lvapp.errors import InputError
from lvapp.link import read_link, with_pair, write_link
from lvapp.link.presets import scenario_of
from lvapp.link.stated import stated_pairs
from lvapp.models.changes import changed, harvest_of, unculled
from lvapp.models.custom import EXAMPLES, custom_model, lines_of
from lvapp.models.model import Model, Notation, Point
from lvapp.models.naming import renamed
from lvapp.models.starts import start_at, time_of
from lvapp.models.structure import system_of
from lvapp.models.system import LotkaVolterra
from lvapp.page.following import following, suitable_duration
from lvapp.scenario import MAX_EARLIER, MAX_KEPT_STARTS, Scenario
from lvapp.scenario.plane import PlaneSettings
from lvapp.scenario.series import SeriesSettings
from lvapp.view.curves import chosen_texts
from lvapp.view.first_values import first_start, first_values
from lvapp.view.outbreaks import outbreak_of
from lvapp.view.quadrants import about_populations

EDITED = 0.7
"""New equations count as an edit of the old if their texts are more similar than this ratio."""
RELATED = 0.5
"""Above this similarity, the values and the starts of names that disappear are remembered."""
OFF_SCALE = 20
"""Starts that come from another system are kept within this factor of the new one's sizes."""


def presets_of(model: Model) -> list[tuple[str, str, Scenario]]:
    """Return each preset's name, caption and scenario. For typed equations, they are examples."""
    pairs = [(custom_model(text), preset) for text, preset in EXAMPLES.items()]
    pairs = pairs if model.typed else [(model, preset) for preset in model.presets]
    return [
        (preset.name, preset.caption, _guessed(scenario_of(owner, preset)))
        for owner, preset in pairs
    ]


def switched(scenario: Scenario, model: Model) -> Scenario:
    """Return the same system if `model` is another notation for it, or else its first preset."""
    if scenario.model.notation and model.notation and scenario.model.family is model.family:
        return _converted(scenario, model, model.notation)
    return presets_of(model)[0][2].shown_like(scenario)


def with_equations(scenario: Scenario, text: str) -> Scenario:
    """Return the scenario with newly typed equations.

    Parameters keep their values by name, and the starts stay if they still suit. With the same
    variables, harvests and events stay too. A small edit also keeps whether the variables are
    populations, and the duration and the axes then adapt as they do to a typed value. An XPPAUT
    file brings its own values, start and duration.
    """
    old, given = scenario.model, settled_names(scenario.model)
    model, reading = custom_model(text, given), read(text, given)
    if model.discrete != old.discrete:  # these only suit their own kind of time
        scenario = replace(scenario, duration=model.default.duration, plane=PlaneSettings())
    stated = Scenario(model, model.default.values, (), scenario.duration)
    for key, value in stated_pairs(reading).items():  # held to the limits of a link
        stated = with_pair(stated, key, value)
    known = dict(scenario.earlier_values) | _named_values(scenario)
    values = first_values(model, known | dict(reading.values))
    same = _variables(model) == _variables(old) and model.discrete == old.discrete
    same = same and not reading.duration  # a file stands alone
    before, after = ("".join(lines_of(m.equations)) for m in (old, model))
    likeness = SequenceMatcher(None, before, after).ratio()
    earlier = dict(scenario.earlier_starts).get(_variables(model))
    if earlier and _starts_at_zero(model):
        earlier = tuple(map(tuple, earlier))  # all start at time 0
    starts = (
        stated.starts or earlier or _starts_for(model, values, scenario, edited=likeness > EDITED)
    )
    if same:
        typed = replace(scenario, model=renamed(model, old.given_names), values=values, kept=())
    else:
        typed = Scenario(model, values, starts, stated.duration)
    if starts != typed.starts:
        typed = replace(typed, starts=starts, selected=None)
    typed = (
        typed.with_model((), not old.may_be_negative or old.populations)
        if same and likeness > EDITED and min(map(min, stated.starts), default=0) >= 0
        else _guessed(typed)
    )
    if same:
        typed = typed.with_model(old.harvests)
        typed = replace(typed, values=values + scenario.values[len(old.declared.parameters) :])
    related = likeness > RELATED and not reading.duration
    typed = _remembering(typed.shown_like(scenario), scenario if related else typed)
    typed = _plotted_like(typed, scenario)
    if same and likeness == 1 and not reading.values and not reading.starts:
        return replace(
            typed, kept=tuple(with_equations(run, text).as_kept() for run in scenario.kept)
        )
    if not typed.model.signed:
        typed = floored(typed)
    if not same or likeness <= EDITED:
        typed = replace(typed.unframed(), user_set=())
        if reading.duration:
            return typed.set_by_user("duration")
        return replace(typed, duration=suitable_duration(typed))
    return following(scenario, typed)


def _starts_at_zero(model: Model) -> bool:
    """Return whether a model's starts can have no time of their own."""
    return model.discrete or bool(not model.timed and model.states[1:])


def _plotted_like(scenario: Scenario, before: Scenario) -> Scenario:
    """Return the scenario with the earlier choice of curves and axes, as far as it makes sense."""
    old, new = _variables(before.model), _variables(scenario.model)
    if {*old}.isdisjoint(new):
        return scenario
    added = [name for name in new if before.series.shown and name not in old]
    wanted = SeriesSettings((*before.series.shown, *added))
    shown = chosen_texts(replace(scenario, series=wanted))
    series = before.series if old == new and shown == wanted.shown else SeriesSettings(shown)
    plane = before.plane if old == new or before.plane.axes else scenario.plane
    return replace(
        scenario,
        series=series,
        plane=plane.suited_to(scenario.model),
        log_scale=before.log_scale,
        large_series=before.large_series,
    )


def _named_values(scenario: Scenario) -> dict[str, float]:
    names = (parameter.name for parameter in scenario.model.declared.parameters)
    return dict(zip(names, scenario.values, strict=False))  # any harvests come last


def _variables(model: Model) -> tuple[str, ...]:
    return tuple(state.name for state in model.states)


def _remembering(after: Scenario, before: Scenario) -> Scenario:
    """Return `after`, remembering the values and starts of the names that it no longer has."""
    values = dict(before.earlier_values) | _named_values(before)
    starts = dict(before.earlier_starts)
    if before.starts and before.starts != after.starts:
        starts[_variables(before.model)] = before.starts[-MAX_KEPT_STARTS:]
    starts.pop(_variables(after.model), None)
    present = _named_values(after)
    returned = [name for name, _ in before.earlier_values if name in present]
    # Forget a mistyped name once the name that was meant has come back.
    gone = [
        (n, value) for n, value in values.items() if not (n in present or meant_by(n, returned))
    ]
    return replace(
        after, earlier_values=tuple(gone[-MAX_EARLIER:]), earlier_starts=tuple(starts.items())[-3:]
    )


def settled_names(model: Model) -> frozenset[str]:
    """Return a model's names of several letters, such as kt, which an edit need not query."""
    return frozenset(p.name for p in model.declared.parameters if p.name[1:])


def floored(scenario: Scenario) -> Scenario:
    """Return the scenario without negative starts, event amounts and axes, to suit populations."""

    def positive(run: Scenario) -> Scenario:
        starts = tuple(start for start in run.starts if min(start) >= 0)
        events = tuple(event for event in run.events if event.amount >= 0)
        return replace(
            run,
            starts=starts,
            events=events,
            selected=run.selected if starts == run.starts else None,
        )

    if min((scenario.window or ())[: 2 * len(scenario.model.states)] or (0,)) < 0 or scenario.floor:
        scenario = scenario.unframed()
    return replace(positive(scenario), kept=tuple(map(positive, scenario.kept)))


def _starts_for(model: Model, values: Point, before: Scenario, edited: bool) -> tuple[Point, ...]:
    """Return the old starts if they mean something for the new model, and otherwise a new one.

    A user's own starts stay while the variables do. An example's stay if they are at the system's
    scale.
    """
    old, new = ([state.name for state in m.states] for m in (before.model, model))
    presets, clock = (*before.model.presets, *EXAMPLES.values()), model.clock
    equilibria = Equilibria.of(model, values)
    if model.timed and time_of(first := first_start(equilibria)):  # the rates are undefined at 0
        kept = [start_at(start, time_of(start) or time_of(first)) for start in before.starts]
        return tuple(kept) if old == new else (first,)
    if model.discrete != before.model.discrete and not edited:
        return (first_start(equilibria),)
    if _starts_at_zero(model):
        before = replace(before, starts=tuple(map(tuple, before.starts)))
    if old != new and {name.rstrip(LAG) for name in old} == {name.rstrip(LAG) for name in new}:
        places = [old.index(name if name in old else name.rstrip(LAG)) for name in new]
        if edited and LAG in "".join(old + new):  # only a lag has come or gone
            return tuple(tuple(start[i] for i in places) for start in before.starts)
    if old == new and edited:
        return before.starts
    given = before.starts in [preset.starts for preset in presets]
    chosen = before.starts == (first_start(Equilibria.of(before.model, before.values)),)
    if old == new and not given and not chosen:
        return before.starts
    renamed_only = edited and len(old) == len(new)
    usable = (renamed_only or (old == new and given)) and clock is None
    if usable and not outbreak_of(equilibria) and _is_at_scale(model, values, before.starts):
        return before.starts
    return (first_start(equilibria),)


def _is_at_scale(model: Model, values: Point, starts: tuple[Point, ...]) -> bool:
    scale = Equilibria.of(model, values, starts).scale
    ratios = abs(np.reshape(starts, (-1, len(scale)))).max(axis=0, initial=0) / scale
    return bool((abs(np.log(ratios[ratios > 0])) <= math.log(OFF_SCALE)).all())


def _guessed(scenario: Scenario) -> Scenario:
    """Mark typed equations as populations if they clearly are, ignoring any constant harvest."""
    if not scenario.model.typed or any(event.amount < 0 for event in scenario.events):
        return scenario
    wild = Equilibria.of(unculled(scenario.model.unnamed), scenario.values, scenario.starts)
    return scenario.with_model((), about_populations(wild))


def _converted(scenario: Scenario, model: Model, notation: Notation) -> Scenario:
    """Return the same Lotka–Volterra system in another notation, rescaled to its units.

    It raises InputError if that notation cannot express the system.
    """
    old, count = scenario.model, len(scenario.model.declared.parameters)
    system = system_of(old.declared, scenario.values[:count])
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

    try:
        values = tuple(float(evaluate(parse(text), names)) for text in notation.values)
    except ZeroDivisionError:
        raise InputError(f"{refusal}: it would divide by a rate that is 0.") from None
    *units, time = first, second, _ = [evaluate(parse(text), names) for text in notation.units]

    def scaled(numbers: Point, *units: Fraction) -> Point:
        return tuple(float(exact(n) / unit) for n, unit in zip(numbers, units, strict=True))

    def event_in_units(event: Intervention) -> Intervention:
        unit = Fraction(1) if event.operation == "*" else units[event.species]
        when, amount = scaled((event.time, event.amount), time, unit)
        return replace(event, time=when, amount=amount)

    taken = [
        (units[i] if kind == "quota" else 1) / time for kind, i in map(harvest_of, old.harvests)
    ]
    window = scenario.window and scaled(scenario.window, first, first, second, second)
    converted = replace(
        scenario,
        model=changed(renamed(model, old.given_names), old.harvests, False),
        values=values + scaled(scenario.values[count:], *taken),
        events=tuple(map(event_in_units, scenario.events)),
        noise=replace(scenario.noise, size=float(f"{scenario.noise.size * math.sqrt(time):.12g}")),
        kept=tuple(_converted(run, model, notation).as_kept() for run in scenario.kept),
        table_step=scenario.table_step and scaled((scenario.table_step,), time)[0],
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
