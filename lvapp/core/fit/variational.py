"""Compiles a model's variational equations: the rates of its variables and their sensitivities.

A variable is solved as u = ln(N/size) if it is a factor of its own rate, and otherwise as N/size.
The state has those, then their derivatives by each free parameter and by each start in turn, and
last the time t if the rates use it.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.core.fit.equations import autonomous
from lvapp.models.model import Model
from lvapp.models.plain_python import answering, assignments, maker
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Rates
from lvapp.models.varied import NEARLY_ZERO, with_slopes

FURTHEST = 25.0
"""A trial has blown up once ln(N / largest count) exceeds this."""
MOST_EVALUATIONS = 60_000
"""The most evaluations of the rates in one solve."""
LONG = 40
"""For a longer state, a product of matrices is quicker than plain Python."""


class Unsolved(ArithmeticError):
    """Raised when a trial solution blows up, is undefined, or takes too much work."""


class Effort:
    """Counts the work of a fit, in evaluations of the rates."""

    def __init__(self) -> None:
        self.evaluations = 0
        self.allowed = MOST_EVALUATIONS
        """The evaluations that one solve may use."""


class Variational:
    """The variational equations of a model in which the parameters at `free` are fitted."""

    def __init__(self, model: Model, free: tuple[int, ...]) -> None:
        self.size, self.timed = len(model.states), model.timed
        self.width = len(free) + self.size
        """How many derivatives each variable has."""
        self.length = self.size * (1 + self.width) + self.timed
        self._make = _compiled(model, free, self.length > LONG)

    def sensitivities(self, state: Array) -> Array:
        """Return a view of the derivatives in a state, indexed by unknown and variable."""
        return state[self.size : self.length - self.timed].reshape(
            self.width, self.size, *state.shape[1:]
        )

    def functions(self, numbers: list[float], pace: float) -> tuple[Rates, Rates | None]:
        """Return the rates, and for a long state their Jacobian as a band of half-width size − 1.

        `numbers` are the constants that `_compiled` lists, and `pace` is the unit of time. The
        Jacobian leaves out how the derivatives depend on u, as the solver needs only a rough one.
        """
        made, size = self._make(*numbers, pace), self.size
        if self.length <= LONG:
            return made, None
        found, (rows, columns) = np.full(self.length, pace), np.indices((size, size))
        changes = self.sensitivities(found)

        def rates(time: float, state: Array) -> Array:
            terms = made(time, state).reshape(-1, size)
            found[:size] = terms[0]
            np.dot(self.sensitivities(state), terms[1 : 1 + size], changes)
            changes[:-size] += terms[1 + size :]
            return found

        def jacobian(time: float, state: Array) -> Array:
            block, band = np.zeros((2 * size - 1, size)), np.zeros((2 * size - 1, self.length))
            slopes = made(time, state).reshape(-1, size)[1 : 1 + size].T
            block[size - 1 + rows - columns, columns] = slopes
            band[:, : self.length - self.timed] = np.tile(block, 1 + self.width)
            return band

        return rates, jacobian


@lru_cache(64)
def _compiled(model: Model, free: tuple[int, ...], long: bool) -> Callable[..., Any]:
    """Compile a factory for the rates of each uᵢ and of its derivatives vᵢₖ.

    If `long`, the function gives their ingredients instead: the rates of u, and then the
    derivatives of those by each u and by each free parameter. The constant `chain` is the
    derivative of a free parameter by its dimensionless form.
    """
    symbolic, size = derived(solved := autonomous(model)), len(model.states)
    species, every, columns = range(size), range(len(symbolic.states)), range(len(free) + size)
    names = [*(f"g{i}" for i in every), *(f"slope{i}_{j}" for i in every for j in every)]
    names += [f"force{i}_{k}" for i in every for k in range(len(free))]
    terms = dict(zip(names, with_slopes(solved, free), strict=True))
    state = [f"u{i}" for i in species] + [f"v{i}_{k}" for k in columns for i in species]
    clock = [*map(str, symbolic.states[size:])]
    if long:
        body = [f"{', '.join(state[:size])}, = state[:{size}].tolist()"]
        body += [f"{time} = float(state[-1])" for time in clock]
    else:
        body = [f"{', '.join(state + clock)} = state.tolist()"]
    for i, count in enumerate(symbolic.states[:size]):
        if symbolic.factored[i]:  # d is the derivative of the count by u
            body += [f"if u{i} > {FURTHEST}: raise Unsolved", f"d{i} = unit{i} * exp(u{i})"]
            body += [f"{count} = d{i} or {NEARLY_ZERO}"]
        else:
            body += [f"d{i} = unit{i}", f"{count} = unit{i} * u{i} or {NEARLY_ZERO}"]
    body += assignments({name: term for name, term in terms.items() if term != 0 or "g" in name})
    links = [(i, j) for i in species for j in species if terms[f"slope{i}_{j}"] != 0]
    body += [f"a{i}_{j} = pace{i} * slope{i}_{j} * d{j}" for i, j in links]

    def forced(i: int, k: int) -> list[str]:
        return [f"pace{i} * force{i}_{k} * chain{k}"] * (terms.get(f"force{i}_{k}", 0) != 0)

    rates = [f"pace{i} * g{i}" for i in species]
    if long:
        rates += [f"a{i}_{j}" if (i, j) in links else "0" for j in species for i in species]
        rates += ["".join(forced(i, k)) or "0" for k in range(len(free)) for i in species]
    else:
        for k, i in ((k, i) for k in columns for i in species):
            carried = [f"a{i}_{j} * v{j}_{k}" for j in species if (i, j) in links]
            rates.append(" + ".join(carried + forced(i, k)) or "0")
        rates += ["pace"] * len(clock)
    constants = [f"{name}{i}" for name in ("unit", "pace") for i in species]
    constants += [*(f"chain{k}" for k in range(len(free))), "pace"]
    body.append(answering(rates))
    return maker([*symbolic.givens, *constants], "_, state", body, len(rates), Unsolved=Unsolved)
