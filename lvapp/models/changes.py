"""Makes a new model from an old one: harvested, declared to be populations, or less a species."""

import ast
from collections.abc import Collection, Sequence
from dataclasses import replace

from lvapp.equations.algebra import ONE, change_in, minus, negative, substituted, times
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.statements import MAX_VARIABLES
from lvapp.errors import InputError
from lvapp.models.model import SHARED, Domain, Model, Parameter
from lvapp.models.naming import renamed

HARVESTS = tuple(
    f"{kind}-{number}" for number in range(1, MAX_VARIABLES + 1) for kind in ("quota", "effort")
)
_LETTERS = {"quota": "HQ", "effort": "EF"}
_MEANINGS = {"quota": "quota taken from {}", "effort": "share taken from {}"}


def harvest_of(key: str) -> tuple[str, int]:
    """Return the kind and the species' index of a key such as "quota-1"."""
    kind, _, number = key.partition("-")
    return kind, int(number) - 1


def changed(model: Model, harvests: Collection[str], populations: bool) -> Model:
    """Return the declared model with just these changes, and the names that the user gave."""
    for key in harvests:
        if harvest_of(key)[1] >= len(model.states):
            raise InputError(f"{key} has no species: this model has {len(model.states)}.")
    ordered = tuple(key for key in HARVESTS if key in harvests)
    return renamed(
        _changed(model.declared, ordered, populations and model.may_be_negative), model.given_names
    )


def without(model: Model, gone: tuple[int, ...]) -> Model:
    """Return the model after the species `gone` have died out.

    Their rates become −N, so they stay at 0 and are stable there.
    """
    rates = [
        ast.UnaryOp(ast.USub(), ast.Name(state.name)) if i in gone else state.rate
        for i, state in enumerate(model.states)
    ]
    return altered(model, rates, f"without {gone}")


def with_switches(model: Model) -> Model:
    """Return the model with a parameter for each species: 1 keeps it, and 0 is `without`."""
    keys, rates = [f"kept-{i}" for i in range(len(model.states))], list[ast.expr]()
    for key, state in zip(keys, model.states, strict=True):
        lost = times(minus(ONE, ast.Name(key)), ast.Name(state.name))
        rates.append(ast.BinOp(ast.BinOp(ast.Name(key), ast.Mult(), state.rate), ast.Sub(), lost))
    return altered(model, rates, "with switches", keys)


def unculled(model: Model) -> Model:
    """Return the model without the constant terms that its rates subtract at the end."""
    names = {TIME, *(state.name for state in model.states)}

    def kept(tree: ast.expr) -> ast.expr:
        match tree:
            case ast.BinOp(rest, ast.Sub(), term) if names.isdisjoint(names_in(term)):
                return kept(rest)
        return tree

    return altered(model, [kept(state.rate) for state in model.states], "unculled")


def with_totals(model: Model, pivots: tuple[int, ...]) -> Model:
    """Return a model in which each conserved total is pulled towards a given level.

    At those levels it is the same model. So its isolated equilibria and limit cycles are those of
    the original at these totals, and the usual searches find them.

    `pivots` has the index of one variable for each total. Its rate gains level − Σ weight ·
    variable. The new parameters are each total's level and then its weights.
    """
    rates, added = [state.rate for state in model.states], []
    for pivot in pivots:
        level, *weights = keys = [f"total-{pivot}-{i}" for i in range(len(rates) + 1)]
        added += keys
        pull: ast.expr = ast.Name(level)
        for weight, state in zip(weights, model.states, strict=True):
            term = ast.BinOp(ast.Name(weight), ast.Mult(), ast.Name(state.name))
            pull = ast.BinOp(pull, ast.Sub(), term)
        rates[pivot] = ast.BinOp(rates[pivot], ast.Add(), pull)
    return altered(model, rates, f"with totals {pivots}", added)


def backwards(model: Model) -> Model:
    """Return the model with time running the other way. Its time t is the original's −t."""
    flipped = {TIME: negative(ast.Name(TIME))} if model.timed else {}
    rates = [ast.UnaryOp(ast.USub(), substituted(state.rate, flipped)) for state in model.states]
    return altered(model, rates, "backwards")


def altered(
    model: Model, rates: Sequence[ast.expr], how: str, added: Collection[str] = ()
) -> Model:
    """Return the model with other rates, which may use some `added` parameters.

    `how` says what was done. Two models that were altered in the same ways are equal.
    """
    model, more = model.unnamed, (Parameter(key, "", SHARED, (0, 1), Domain.ANY) for key in added)
    return replace(
        model,
        parameters=(*model.parameters, *more),
        rates=tuple(rates),
        alteration=f"{model.alteration} {how}".strip(),
        base=model.declared,
    )


def _changed(model: Model, harvests: tuple[str, ...], populations: bool) -> Model:
    """Return a declared model with a term and a parameter for each harvest."""
    if not harvests:
        return replace(model, populations=True, base=model) if populations else model
    rates = [state.rate for state in model.states]
    for key in sorted(harvests) if model.discrete else harvests:  # efforts before quotas
        kind, species = harvest_of(key)
        state = model.states[species]
        taken: ast.expr = ast.Name(key)
        if kind == "effort" and model.discrete:  # a share of the new generation
            left = ast.BinOp(minus(ONE, taken), ast.Mult(), state.next_value)
            rates[species] = change_in(state.name, left)
            continue
        if kind == "effort":
            taken = ast.BinOp(taken, ast.Mult(), ast.Name(state.name))
        rates[species] = ast.BinOp(rates[species], ast.Sub(), taken)
    return replace(
        model,
        parameters=(*model.parameters, *(_parameter(model, key) for key in harvests)),
        presets=tuple(replace(p, values=p.values + (0.0,) * len(harvests)) for p in model.presets),
        invasion=(),
        conserved=None,
        swept=harvests[0],
        harvests=harvests,
        populations=populations,
        rates=tuple(rates),
        base=model,
    )


def _parameter(model: Model, key: str) -> Parameter:
    """Return a harvest's parameter. `view.harvest_sliders` fits its slider to the system."""
    kind, species = harvest_of(key)
    state, index = model.states[species], str(species + 1) * (len(model.states) > 1)
    used = {shown for shown, _ in model.symbols.values()}
    options = [
        *(letter + index for letter in _LETTERS[kind]),
        *(kind + "_x" * n + index for n in range(16)),
    ]
    symbol = next(option for option in options if option not in used)
    whom = state.meaning if state.meaning[-1:].isdigit() else f"the {state.meaning}"
    meaning = _MEANINGS[kind].format(whom if state.meaning else state.label)
    return Parameter(key, meaning, species, (0, 1), Domain.NON_NEGATIVE, symbol)
