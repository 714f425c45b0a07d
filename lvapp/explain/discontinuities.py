"""That the rates have a corner or a jump, and where."""

from lvapp.explain.attractors import listed
from lvapp.explain.typeset import plain
from lvapp.models.discontinuities import discontinuities_of
from lvapp.models.model import Model

MOST_NAMED = 3


def discontinuity_sentences(model: Model) -> list[str]:
    return [words for kind in ("corner", "jump") if (words := discontinuity_words(model, kind))]


def discontinuity_words(model: Model, kind: str) -> str:
    """Empty if there is none of this kind."""
    places = [
        f"{plain(model, discontinuity.left)} = {plain(model, discontinuity.right)}"
        for discontinuity in discontinuities_of(model)
        if discontinuity.kind == kind
    ]
    if not places:
        return ""
    named = listed(places[:MOST_NAMED] + ["elsewhere"] * bool(places[MOST_NAMED:]), "or")
    return f"A rate can have a {kind} where {named}."
