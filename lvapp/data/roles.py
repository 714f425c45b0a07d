"""Decides which series is which species of a model, and asks the user if that is unclear."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import permutations

import numpy as np

from lvapp.core.fit.equations import has_unlike_pair
from lvapp.data import vocabulary as words
from lvapp.data.choices import Choices, Question
from lvapp.data.columns import SAMPLE, named
from lvapp.data.matching import matched
from lvapp.data.series import Series, candidates
from lvapp.data.vocabulary import simple
from lvapp.errors import InputError, quote
from lvapp.models.model import Family, Model
from lvapp.models.system import Array

MOST_OFFERED, MOST_PAIRED = 6, 24
"""The most answers that a question lists, and the most series from which pairs are formed."""
_NO_COUNTS = "This model needs a column of counts beside the time, and the table has none."


@dataclass(frozen=True)
class Roles:
    """The series that stand for a model's species."""

    together: tuple[Series | None, ...]
    """For each species, its series when all were grown together, or None if it was not counted."""
    alone: tuple[Series | None, ...] = ()
    """For each species, its monoculture or None. It may be empty if there are none."""
    either_order: bool = False
    """Whether the order of the two series matters and is unknown, so that both must be tried."""

    @property
    def counted(self) -> tuple[Series, ...]:
        """The series of the species together, without the places of those not counted."""
        return tuple(filter(None, self.together))

    def replacing(self, series: Sequence[Series]) -> str:
        """Return the value of the choice `columns` with these in the places of those counted."""
        others = iter(series)
        return listing([one and next(others) for one in self.together])


def roles_of(series: list[Series], model: Model, choices: Choices) -> Roles:
    """Return each species' series: the user's choice, or the only plausible ones, or else ask."""
    size = len(model.states)
    if choices.columns:
        return _chosen(series, model, choices)
    counts, told = candidates(series), matched(series, model)
    own_names = not model.family or model.discrete or any(model.given_names)
    if size > 2 or (size == 2 and own_names and all(told) and not _gause(counts)):
        return _of_some(counts, told, model)
    series = [one for one in series if not one.minor]
    if len(counts) == 1 < size and ((own_names and any(told)) or not series[1:]):
        return _of_some(counts, told, model)
    if len(counts) < size <= len(series):
        taken = [
            one
            for one in series
            if one in (*counts, *[s for s in series if s.spare][: size - len(counts)])
        ]
        doubted = " and ".join(quote(one.name) for one in taken if one.spare)
        text = f"This model has {_how_many(model)}, but {doubted} does not look like a count."
        alone = _placings([one for one in counts if one not in told], told, model)
        raise Question(text, "columns", {listing(taken): "fit it all the same"} | alone)
    if len(counts) < size:
        raise InputError(_NO_COUNTS)
    if size == 2 and (design := _gause(counts)):
        return _ordered(design, model)
    if len(counts) > size:
        counts = _by_name(counts, model) or counts
    if len(counts) > size:
        raise _which(counts, model, told)
    return _ordered(Roles(tuple(counts)), model)


def listing(series: Sequence[Series | None]) -> str:
    """Return the value of the choice `columns` that picks these series. None is not counted."""
    return ",".join(one.name.replace(",", " ") if one else "" for one in series)


def _how_many(model: Model) -> str:
    size = len(model.states)
    return f"{size} species" if model.family else f"{size} variable{'s' * (size > 1)}"


def _of_some(counts: list[Series], told: list[Series | None], model: Model) -> Roles:
    """Return the series that are named as variables. Ask if others might stand for the rest."""
    others, named = [one for one in counts if one not in told], [*filter(None, told)]
    # A lone column N is more likely any count than the N of a family's pair.
    plain = model.family and len(named) == 1 and named[0].name in words.COUNT
    if all(told) or (named and not others and not plain):
        return Roles(tuple(told))
    if not counts:
        raise InputError(_NO_COUNTS)
    if plain and not others:
        told, others = [None] * len(told), named
    names = words.some_of([quote(one.name) for one in others], 4)
    variables = ", ".join(state.label for state in model.states)
    which = f"are in the columns {names}" if others[1:] else f"is in the column {names}"
    text = f"This model has {len(told)} variables: {variables}. Which {which}?"
    raise Question(text, "columns", _placings(others, told, model))


def _placings(others: list[Series], told: list[Series | None], model: Model) -> dict[str, str]:
    """Return answers that put some other series in the places that no name has filled."""
    places = [i for i, one in enumerate(told) if not one]
    if len(others) == 1:
        ways = [{i: others[0]} for i in places]
    else:
        ways = [dict(zip(places, others, strict=False))]
    options = {}
    for way in [dict[int, Series]()] * any(told) + ways:
        if any(offer := [way.get(i, one) for i, one in enumerate(told)]):
            pairs = zip(offer, model.states, strict=True)
            parts = ", ".join(f"{quote(one.name)} as {state.label}" for one, state in pairs if one)
            options[listing(offer)] = "only " * (not way) + parts
    return options


def _which(counts: list[Series], model: Model, told: list[Series | None]) -> Question:
    """Return the Question of which series to fit, with the likeliest answers first."""
    offers, size = _ranked(counts, model), len(model.states)
    options = {
        listing(offer): " and ".join(s.name for s in offer) for offer in offers[:MOST_OFFERED]
    }
    if not model.family and any(told) and not all(told):
        options = _placings([], told, model) | options
    each = {listing([one]): one.name for one in counts if size == 1}
    kinds = (words.SPECIES, words.PREDATOR, words.ALONE, words.MIXED)
    distinct = any(one.members or any(one.name in kind for kind in kinds) for one in counts)
    if each and len(counts) <= 2 * MOST_OFFERED and not distinct:
        options["+".join(each)] = "all, as replicates"
    text = f"This model has {_how_many(model)}, and there are {len(counts)} series. Which?"
    order = " The prey come first." * (model.family is Family.PREDATION)
    return Question(text + order, "columns", options, each, len(offers[MOST_OFFERED:]))


def _named(name: str, series: list[Series], field: str) -> Series:
    """Return the series that a user names. Names joined by + are pooled as replicates."""
    known = {listing([one]): one for one in reversed(series)}
    if name in known:
        return known[name]
    if "+" in name and all(part in known for part in name.split("+")):
        return Series.pooling([part for n in name.split("+") for part in known[n].parts])
    main = [one for one in series if not one.minor]
    with suppress(InputError):
        return main[named(name, main, field)]
    return series[named(name, series, field)]


def _chosen(series: list[Series], model: Model, choices: Choices) -> Roles:
    size = len(model.states)
    together = tuple(_named(n, series, "columns") if n.strip() else None for n in choices.columns)
    if not any(together):
        raise InputError("No variable has a column of counts. Choose one at least.")
    if len(together) < size:  # then their names must say which they are
        told = matched([*filter(None, together)], model)
        together = tuple(told) if sum(map(bool, told)) == len(together) else together
    if (
        len(together) != size
        or len(choices.alone) not in (0, size)
        or (size == 1 and any(choices.alone))
    ):
        raise InputError(
            f"This model has {_how_many(model)}, so give {size} column{'s' * (size > 1)}."
            + " Leave the place of one that was not counted empty." * (size > 1)
        )
    alone = tuple(_named(name, series, "alone") if name else None for name in choices.alone)
    used = [one for one in together + alone if one]
    if twice := [one for one in used if used.count(one) > 1]:
        raise InputError(f"The column {quote(twice[0].name)} is given two roles. Choose another.")
    return Roles(together, alone)


def _gause(counts: list[Series]) -> Roles | None:
    """Return two series named as a mixture, each with the closest-named monoculture, or None."""
    mixed = [one for one in counts if one.name in words.MIXED]
    alone = [one for one in counts if one.name in words.ALONE]
    mixed = mixed or [one for one in counts if one not in alone] * bool(alone)
    alone = alone or [one for one in counts if one not in mixed]
    if len(mixed) != 2 or len(alone) > 2:
        return None

    def likeness(first: Series, second: Series | None) -> float:
        names = words.MIXED.removed(first.name), words.ALONE.removed(second.name if second else "")
        return SequenceMatcher(None, simple(names[0]), simple(names[1])).ratio()

    pair = (*alone, None, None)[:2]
    best = max((pair, pair[::-1]), key=lambda order: sum(map(likeness, mixed, order)))
    alike = [b if likeness(a, b) > 0.6 else None for a, b in zip(mixed, best, strict=True)]
    return Roles(tuple(mixed), tuple(alike))


def _by_name(counts: list[Series], model: Model) -> list[Series]:
    """Return one series for each species, matched by name, or nothing unless each has just one."""
    matches = [[s for s in counts if simple(state.name) in s.aliases] for state in model.states]
    if not all(len(found) == 1 for found in matches) and len(model.states) == 2:
        prey, predators = (
            [s for s in counts if s.name in kind] for kind in (words.PREY, words.PREDATOR)
        )
        prey, predators = (
            [s for s in prey if s not in predators],
            [s for s in predators if s not in prey],
        )
        if len(counts) == 2:
            prey = prey or [s for s in counts if s not in predators]
            predators = predators or [s for s in counts if s not in prey]
        matches = [prey, predators]
    return [found[0] for found in matches] if all(len(found) == 1 for found in matches) else []


def _ordered(roles: Roles, model: Model) -> Roles:
    """Put the series in the model's order if their names tell it, or else flag any doubt."""
    if len(roles.together) == 1:
        return roles
    told = _by_name(list(roles.counted), model)
    # A model of no family may have its predator first.
    if told and (model.family or simple(model.states[0].name) in told[0].aliases):
        order = 1 if told[0] is roles.together[0] else -1
        return Roles(roles.together[::order], roles.alone[::order])
    either = has_unlike_pair(model) or model.family in (Family.PREDATION, None)
    return Roles(roles.together, roles.alone, either)


def _ranked(counts: list[Series], model: Model) -> list[tuple[Series, ...]]:
    """Return the series to offer, best first: populations change smoothly, and prey lead."""
    shapes = {one: _shape(one) for one in counts}
    worth = {one: _worth(one, shape) for one, shape in shapes.items()}
    best = sorted(counts, key=lambda one: -worth[one])
    if len(model.states) == 1:
        return [(one,) for one in best]
    hunted = model.family is Family.PREDATION

    def order(first: Series, second: Series) -> float:
        """Score this order of a pair: prey should lead, and otherwise the file's order holds."""
        if not hunted:
            return counts.index(second) > counts.index(first)
        x, y = (
            shapes[one][: min(len(shapes[first]), len(shapes[second]))] for one in (first, second)
        )
        lead = (x[:-1].dot(y[1:]) - y[:-1].dot(x[1:])) / max(len(x), 1)
        return float(lead + 2 * (_hunts(second) - _hunts(first)))

    def score(pair: tuple[Series, ...]) -> float:
        """Score a pair. Similar names earn a little, as they suggest the same culture."""
        alike = SequenceMatcher(None, simple(pair[0].name), simple(pair[1].name)).ratio()
        return worth[pair[0]] + worth[pair[1]] + order(*pair) + 0.3 * alike

    pairs = [
        (a, b)
        for a, b in permutations(best[:MOST_PAIRED], 2)
        if (order(a, b), counts.index(b)) > (order(b, a), counts.index(a))
        and (not a.species or a.species != b.species)
    ]
    return sorted(pairs, key=score, reverse=True)


def _hunts(series: Series) -> int:
    """Return 1 if the name suggests a predator, −1 if it suggests prey, and otherwise 0."""
    return (series.name in words.PREDATOR) - (series.name in words.PREY)


def _worth(series: Series, shape: Array) -> float:
    """Score how like a population a series is, coarsely, so that ties keep the file's order."""
    smooth = shape[1:].dot(shape[:-1]) / max(len(shape), 1)
    return float(abs(_hunts(series)) + (smooth > 0.3) + 0.5 * (series.name in words.COUNT))


def _shape(series: Series) -> Array:
    """Return the first counts as z-scores, on a scale that is logarithmic for large counts."""
    values = series.column.part(np.flatnonzero(series.rows)[:SAMPLE]).rough
    values = values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)
    values = np.arcsinh(100 * values.clip(-1e15, 1e15) / (abs(values).clip(max=1e15).max() or 1))
    return (values - values.mean()) / (values.std() or 1)
