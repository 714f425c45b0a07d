"""Users' own names for the species."""

import re
from dataclasses import replace
from functools import lru_cache

from lvapp.errors import InputError, quote
from lvapp.models.model import Model

LONGEST_NAME = 40
_JOINERS = dict.fromkeys(map(ord, "\u200c\u200d"))
"""Not printable, but part of the spelling of Persian, of Indic scripts and of emoji."""


def with_name(model: Model, species: int, text: str) -> Model:
    """Empty text gives a species its own name back."""
    name, field = " ".join(text.split()), f"The name of species {species + 1} (name-{species + 1})"
    if species >= len(model.states):
        raise InputError(f"name-{species + 1} has no species: this model has {len(model.states)}.")
    if len(name) > LONGEST_NAME:
        raise InputError(f"{field} is too long: the limit is {LONGEST_NAME} characters.")
    if not name.translate(_JOINERS).isprintable():
        raise InputError(f"{field} has a character that cannot be shown: {quote(name)}.")
    names = list(model.given_names or [""] * len(model.states))
    names[species] = name
    return renamed(model.unnamed, tuple(names))


@lru_cache(256)
def renamed(model: Model, names: tuple[str, ...]) -> Model:
    """The model with these names in its states and in the meanings of its parameters."""
    if not any(names):
        return model
    given = {old: new for old, new in zip(model.meanings, names, strict=True) if old and new}
    mention = re.compile(rf"\b(?:the )?({'|'.join(given)})\b")
    parameters = tuple(
        replace(p, meaning=mention.sub(lambda old: given[old[1]], p.meaning)) if given else p
        for p in model.parameters
    )
    return replace(model, parameters=parameters, given_names=names, original=model)
