"""Matches a table's series to a model's variables by their names."""

from lvapp.data import vocabulary as words
from lvapp.data.series import Series, candidates
from lvapp.data.vocabulary import simple
from lvapp.equations.names import canonical
from lvapp.models.model import Model, State


def matched(series: list[Series], model: Model) -> list[Series | None]:
    """Return the one series that is named as each variable, or None where there is no such one.

    A user's name for a variable counts first, then its symbol as it is written, then in any letter
    case, and last a word for it, such as “infected” for I.
    """
    found: list[Series | None] = [None] * len(model.states)
    counts = candidates(series)
    for is_called in (_by_given_name, _by_symbol, _by_alias, _by_word):
        pool = [s for s in (series if is_called is _by_symbol else counts) if s not in found]
        claims = [
            [] if own else [one for one in pool if is_called(one, state)]
            for own, state in zip(found, model.states, strict=True)
        ]
        for i, claim in enumerate(claims):
            if len(claim) == 1 == sum(claim[0] in other for other in claims):
                found[i] = claim[0]
    return found


def _by_given_name(series: Series, state: State) -> bool:
    return state.named and simple(state.meaning) in series.aliases


def _by_symbol(series: Series, state: State) -> bool:
    return canonical(series.name) == state.name


def _by_alias(series: Series, state: State) -> bool:
    names = state.name, f"{state.name}(t)", state.meaning
    return any(simple(name) in series.aliases for name in names)


def _by_word(series: Series, state: State) -> bool:
    """Return whether a series is named for a variable's usual meaning, and for nothing else."""
    kinds = {"prey": words.PREY, "predator": words.PREDATOR, "predators": words.PREDATOR}
    kind = kinds.get(state.meaning) or words.COMPARTMENTS.get(state.name)
    others = (other for other in (words.PREY, words.PREDATOR, words.FLOW) if other is not kind)
    return bool(kind and series.name in kind) and not any(series.name in one for one in others)
