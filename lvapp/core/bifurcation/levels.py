"""Holds the totals that a model conserves, such as S + I + R, while its parameters vary."""

import ast
from dataclasses import dataclass
from functools import reduce

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.totals import Total
from lvapp.errors import InputError
from lvapp.models.changes import altered
from lvapp.models.model import Model, Point

EVALUATIONS = 3000
"""Totals are read from the rates, so the search for equilibria that comes with them is brief."""


@dataclass(frozen=True)
class Level:
    """A model in which any conserved totals are pulled to those of a start."""

    model: Model
    values: Point
    """Those of the original's parameters come first."""
    start: Point
    totals: list[Total]
    spans: tuple[Span, ...]
    """The ranges of the parameters that vary."""

    def values_at(self, indices: tuple[int, ...], setting: np.ndarray) -> Point:
        """Return the values of all the parameters, with those at some indices replaced."""
        given = dict(zip(indices, setting.tolist(), strict=True))
        return tuple(given.get(i, value) for i, value in enumerate(self.values))

    def equilibria(
        self, indices: tuple[int, ...], setting: np.ndarray, budget: Budget
    ) -> Equilibria:
        """Search for all the equilibria, with the parameters at some indices at other values."""
        return Equilibria.of(self.model, self.values_at(indices, setting), (self.start,), budget)


@np.errstate(all="ignore")
def level_of(model: Model, values: Point, start: Point, ranges: dict[int, Span]) -> Level:
    """Return the model at the totals of a start. Most models have none, and stay as they are.

    At that level it is the same model, but its equilibria are isolated. `ranges` has the span of
    each parameter that varies, by its index, and only totals that hold throughout count. A weight
    may be a power of such a parameter, as with a yield. Any other weight raises InputError.
    """

    def equilibria(moved: int | None = None, share: float = 0.618) -> Equilibria:
        there = list(values)
        for index, span in ranges.items():
            there[index] = float(span.at_share(np.array(share if index == moved else 0.618)))
        return Equilibria.of(model, tuple(there), (start,), Budget(EVALUATIONS))

    if not (usual := equilibria()).totals:
        return Level(model, values, start, [], tuple(ranges.values()))
    totals, powers = usual.totals, {}
    weights = np.array([total.weights for total in totals])
    for index in ranges:
        tried = [equilibria(index, share) for share in (0.277, 0.913)]
        found = [_power(usual, other, index) for other in tried]
        if not np.allclose(found, np.round(found[0]), 0, 1e-6):
            label = model.parameters[index].label
            raise InputError(
                f"These equations conserve a total that changes with {label} in a way that a sweep "
                "cannot follow. Choose another parameter."
            )
        powers[model.parameters[index].name] = power = np.round(found[0])
        weights = weights / usual.values[index] ** power

    added = {f"level-{i}": n for i, n in enumerate(start)}
    rates = [state.rate for state in model.states]
    for row, total in enumerate(totals):
        time = total.weights[total.pivot] if model.discrete else usual.sizes.time  # or one step
        for i in np.flatnonzero(weights[row]).tolist():
            added[key := f"weight-{row}-{i}"] = float(weights[row, i] / time)
            gap = ast.BinOp(ast.Name(f"level-{i}"), ast.Sub(), ast.Name(model.states[i].name))
            factors = [ast.Name(key), gap] + [
                ast.BinOp(ast.Name(name), ast.Pow(), ast.Constant(float(power[row, i])))
                for name, power in powers.items()
                if power[row, i]
            ]
            pull = reduce(lambda a, b: ast.BinOp(a, ast.Mult(), b), factors)
            rates[total.pivot] = ast.BinOp(rates[total.pivot], ast.Add(), pull)
    how = f"at a level {[ast.dump(rates[total.pivot]) for total in totals]}"
    return Level(
        altered(model, rates, how, added),
        (*values, *added.values()),
        start,
        totals,
        tuple(ranges.values()),
    )


def _power(one: Equilibria, other: Equilibria, index: int) -> np.ndarray:
    """Return the power of a parameter that turns each weight of one system into the other's."""
    old, new = (np.array([total.weights for total in each.totals]) for each in (one, other))
    if old.shape != new.shape:
        return np.full(old.shape, np.nan)
    change = np.log(abs(new / old)) / np.log(abs(other.values[index] / one.values[index]))
    return np.where(old == new, 0.0, change)
