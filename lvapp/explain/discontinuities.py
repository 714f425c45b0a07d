"""Sentences that say where a model's rates can have a corner or a jump."""

from lvapp.explain.attractors import listed
from lvapp.explain.typeset import plain
from lvapp.models.discontinuities import discontinuities_of
from lvapp.models.model import Model

MOST_NAMED = 3
"""The most places that one sentence names."""


def discontinuity_sentences(model: Model) -> list[str]:
    """Return a sentence on the model's corners and one on its jumps, for whichever it has."""
    return [words for kind in ("corner", "jump") if (words := discontinuity_words(model, kind))]


def discontinuity_words(model: Model, kind: str) -> str:
    """Say where a rate can have a "corner" or a "jump" (`kind`), or return "" if nowhere."""
    places = [
        f"{plain(model, discontinuity.left)} = {plain(model, discontinuity.right)}"
        for discontinuity in discontinuities_of(model)
        if discontinuity.kind == kind
    ]
    if not places:
        return ""
    named = listed(places[:MOST_NAMED] + ["elsewhere"] * bool(places[MOST_NAMED:]), "or")
    return f"A rate can have a {kind} where {named}."
