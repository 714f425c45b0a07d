"""That the rates have a corner or a jump, and where."""

from lvapp.explain.attractors import listed
from lvapp.explain.typeset import plain
from lvapp.models.model import Model
from lvapp.models.seams import seams_of

MOST_NAMED = 3


def seam_sentences(model: Model) -> list[str]:
    return [words for kind in ("corner", "jump") if (words := seam_words(model, kind))]


def seam_words(model: Model, kind: str) -> str:
    """Empty if there is none of this kind."""
    places = [
        f"{plain(model, seam.left)} = {plain(model, seam.right)}"
        for seam in seams_of(model)
        if seam.kind == kind
    ]
    if not places:
        return ""
    named = listed(places[:MOST_NAMED] + ["elsewhere"] * bool(places[MOST_NAMED:]), "or")
    return f"A rate can have a {kind} where {named}."
