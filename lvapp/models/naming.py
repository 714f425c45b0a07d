"""Gives the species of a model a user's own names."""

import re
from dataclasses import replace

from lvapp.errors import InputError, quote
from lvapp.models.model import Model

LONGEST_NAME = 40
_JOINERS = dict.fromkeys(map(ord, "\u200c\u200d"))
"""Zero-width joiners. They are not printable, but Persian, Indic scripts and emoji need them."""


def with_name(model: Model, species: int, text: str) -> Model:
    """Return the model with one species renamed. Empty text restores the model's own name."""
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


def renamed(model: Model, names: tuple[str, ...]) -> Model:
    """Return the model with these names for its species, also in its parameters' meanings."""
    if not any(names):
        return model
    given = {old: new for old, new in zip(model.meanings, names, strict=True) if old and new}
    mention = re.compile(rf"\b(?:the )?({'|'.join(map(re.escape, given))})\b")
    parameters = tuple(
        replace(p, meaning=mention.sub(lambda old: given[old[1]], p.meaning)) if given else p
        for p in model.parameters
    )
    return replace(model, parameters=parameters, given_names=names, original=model)
