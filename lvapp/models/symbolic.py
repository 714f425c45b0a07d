"""Derives per-capita rates, derivatives and factors with SymPy, once for each model.

SymPy is given trees, never text, and generated symbols in place of users' names. Each constant is a
symbol too, so no input can make SymPy do long arithmetic. As in `System`, g is a variable's
per-capita rate if it has one, and otherwise its rate.
"""

import ast
import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import sympy

from lvapp.equations.expression import evaluate
from lvapp.equations.functions import FUNCTIONS
from lvapp.lazy import lazy
from lvapp.models.balance import balanced
from lvapp.models.discontinuities import discontinuities_of, sides, switches_of
from lvapp.models.intervals import Interval, ends_of
from lvapp.models.model import Model, Point
from lvapp.models.plain_python import SCALAR_FUNCTIONS, Source, assignments, real
from lvapp.models.system import Array, Function, Mask, System


class _Absolute(sympy.Function):  # type: ignore[misc]
    """|x| for a real x. SymPy's own would expand its argument to look for a sign."""

    def fdiff(self, _: int = 1) -> sympy.Expr:
        """Return the derivative, for SymPy's chain rule."""
        return _Sign(self.args[0])


class _Sign(sympy.Function):  # type: ignore[misc]
    """sign(x), with the derivative 0. SymPy's own would give a Dirac delta."""

    def fdiff(self, _: int = 1) -> sympy.Expr:
        """Return the derivative away from the jump, for SymPy's chain rule."""
        return sympy.S.Zero


class _Greater(sympy.Function):  # type: ignore[misc]
    """The greater of two real numbers. It stands in for SymPy's own, as `_Absolute` does."""

    def fdiff(self, place: int = 1) -> sympy.Expr:
        """Return the derivative by the first or the second argument, for SymPy's chain rule."""
        return (1 + _Sign(self.args[place - 1] - self.args[2 - place])) / 2


_FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    name: getattr(sympy, name) for name in FUNCTIONS if hasattr(sympy, name)
} | {
    "log10": lambda x: sympy.log(x) / sympy.log(10),
    "log2": lambda x: sympy.log(x) / sympy.log(2),
    "abs": _Absolute,
    "sign": _Sign,
    "step": lambda x: (1 + _Sign(x)) / 2,
    "heav": lambda x: (1 + _Sign(2 * _Sign(x) + 1)) / 2,
    "max": _Greater,
    "min": lambda a, b: -_Greater(-a, -b),
}
_NUMPY = [{"_Absolute": np.abs, "_Sign": np.sign, "_Greater": np.maximum}, "numpy"]
_MATH = [SCALAR_FUNCTIONS, "math"]


class Derived:
    """A model's equations in SymPy, and compiled as functions of the states and the `numbers`."""

    def __init__(self, model: Model) -> None:
        self.states = sympy.symbols(f"s:{len(model.states)}")
        self.parameters = [sympy.Symbol(f"p{i}") for i in range(len(model.parameters))]
        self._constants: dict[float, sympy.Symbol] = {}
        names = dict(zip(model.symbols, (*self.states, *self.parameters), strict=True))
        self.rates = [self._expression(state.rate, names) for state in model.states]
        self._switches = [
            self._expression(one.tree, names) * (2 / math.pi if one.angle else 1)
            for one in switches_of(model)
        ]
        self.factored = np.zeros(len(self.states), bool)
        self.growth = list(self.rates)
        for i, state in enumerate(self.states):
            quotient = sympy.factor_terms(self.rates[i]) / state
            if np.isfinite(self._at_zero([quotient], [i])).all():  # a per-capita rate
                self.factored[i], self.growth[i] = True, quotient
        self.evaluate = self._compile(self.growth)
        self.indeterminate = bool(np.isnan(self._at_zero(self.growth, slice(None))).any())
        self.self_limited = np.array(list(map(sympy.Expr.has, self.rates, self.states)))
        """Whether each variable is in its own rate."""
        by_each = list(map(_derivative_by, self.states))
        slopes = [by(g) for g in self.growth for by in by_each]
        self.differentiate = self._compile(slopes)
        self.cost, self.slopes_cost = _cost(self.growth), _cost(slopes)

    @lazy
    def source(self) -> Source:
        """The lines of plain Python that compute each g."""
        lines = assignments({f"g{i}": g for i, g in enumerate(self.growth)})
        return Source(tuple(map(str, self.givens)), tuple(lines))

    @lazy
    def has_waves(self) -> bool:
        """Whether some rate has a sine, cosine or tangent of a variable."""
        waves = (wave for g in self.growth for wave in g.atoms(sympy.sin, sympy.cos, sympy.tan))
        return any(wave.has(*self.states) for wave in waves)

    @lazy
    def switch_values(self) -> Callable[..., Any]:
        """A function that gives the value of each switch. An angle is in quarter turns."""
        return self._compile(self._switches)

    @property
    def givens(self) -> list[sympy.Symbol]:
        """The symbols of the parameters, and then of the constants in the equations."""
        return [*self.parameters, *self._constants.values()]

    def flat_function(self, expressions: list[sympy.Expr], arrays: bool) -> Callable[..., Any]:
        """Compile expressions into a function with one argument for each given and each state."""
        arguments = [*self.givens, *self.states]
        modules = _NUMPY if arrays else _MATH
        return sympy.lambdify(arguments, real(expressions), modules, cse=True, docstring_limit=0)

    def numbers(self, values: Point) -> list[np.float64]:
        """Return the values of the `givens` as NumPy's floats, which give NaN and do not raise."""
        return list(np.array([*values, *self._constants], dtype=float))

    @lazy
    def factors(self) -> list[list[Callable[..., Any]]]:
        """For each g, a function for each factor that can make it zero.

        A double root of g is a simple root of its factor, which is easier to find.
        """
        return [
            [self._compile([factor]) for factor in self._factors(sympy.factor_terms(g))]
            for g in self.growth
        ]

    @lazy
    def divisors(self) -> Callable[..., Any]:
        """A function that gives every factor that makes a rate infinite by being zero."""
        powers = {power for rate in self.rates for power in rate.atoms(sympy.Pow)}
        found = [
            factor
            for power in powers
            if power.exp.could_extract_minus_sign()
            for factor in self._factors(power.base)
        ]
        found += [sympy.cos(tan.args[0]) for rate in self.rates for tan in rate.atoms(sympy.tan)]
        return self._compile(found)

    @lazy
    def divergence(self) -> Callable[..., Any] | None:
        """A function that gives the divergence of the flow, or None unless that is constant."""
        total = sympy.Add(*map(sympy.diff, self.rates, self.states))
        return None if total.has(*self.states) else self._compile([total])

    def _expression(self, tree: ast.expr, names: dict[str, sympy.Symbol]) -> sympy.Expr:
        def constant(value: float) -> sympy.Symbol:
            return self._constants.setdefault(value, sympy.Symbol(f"c{len(self._constants)}"))

        def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
            whole = {c: int(n) for n, c in self._constants.items() if n.is_integer() and n}
            whole |= {-c: -n for c, n in whole.items()}
            return base ** whole.get(exponent, exponent)

        rate = evaluate(tree, names, constant, lambda name, *of: _FUNCTIONS[name](*of), power)
        # A rate such as 1/(x − x) is undefined everywhere.
        return sympy.nan if rate.has(sympy.zoo, sympy.oo, sympy.nan, sympy.I) else rate

    def _compile(self, expressions: list[sympy.Expr]) -> Callable[..., Any]:
        arguments = [self.states, self.givens]
        return sympy.lambdify(arguments, real(expressions), _NUMPY, cse=True, docstring_limit=0)

    @np.errstate(all="ignore")
    def _at_zero(self, expressions: list[sympy.Expr], absent: list[int] | slice) -> Array:
        """Return the expressions' values at an arbitrary point where some variables are 0."""
        point = 0.61 + 0.13 * np.arange(len(self.states))
        point[absent] = 0
        numbers = self.numbers(tuple(0.83 + 0.017 * np.arange(len(self.parameters))))
        return np.array(self._compile(expressions)(point, numbers), dtype=float)

    def _factors(self, expression: sympy.Expr) -> list[sympy.Expr]:
        if not expression.has(*self.states) or isinstance(expression, sympy.exp):
            return []
        if isinstance(expression, sympy.Mul | _Absolute):
            return [factor for part in expression.args for factor in self._factors(part)]
        if expression.is_Pow and expression.exp.is_number:
            return self._factors(expression.base) if expression.exp > 0 else []
        return [expression]


def _derivative_by(state: sympy.Symbol) -> Callable[[sympy.Expr], sympy.Expr]:
    """Return a function that differentiates by a state, as `diff` does.

    It visits each part once. `diff` searches every part anew at each level, which takes seconds for
    eight long rates.
    """

    @cache
    def of(part: sympy.Expr) -> sympy.Expr:
        if not part.args:
            return sympy.S.One if part == state else sympy.S.Zero
        inner = [(i, slope) for i, slope in enumerate(map(of, part.args)) if slope != 0]
        if part.is_Add or not inner:
            return sympy.Add(*(slope for _, slope in inner))
        if part.is_Mul:
            return sympy.Add(*(sympy.Mul(*part.args[:i], d, *part.args[i + 1 :]) for i, d in inner))
        if part.is_Pow:
            growth = of(part.exp) * sympy.log(part.base) if of(part.exp) != 0 else 0
            return part * (growth + of(part.base) * part.exp / part.base)
        return sympy.Add(*(part.fdiff(i + 1) * slope for i, slope in inner))

    return of


def _cost(expressions: list[sympy.Expr]) -> int:
    """Estimate the operations needed to evaluate expressions. A repeated part counts once."""
    parts, waiting = set[sympy.Expr](), list(expressions)
    while waiting:
        if (part := waiting.pop()) not in parts:
            parts.add(part)
            waiting += part.args
    return sum(4 if isinstance(p, sympy.Function | sympy.Pow) else len(p.args[1:]) for p in parts)


derived = lru_cache(64)(Derived)
"""Returns a model's Derived, which is made only once."""


class Nonlinear(System):
    """Any system that is not of Lotka–Volterra form."""

    absent_at_rest: tuple[int, ...] = ()
    """If any are given, the equilibria are just the states in which these variables are 0."""

    def __init__(self, model: Model, values: Point, area_preserving: bool) -> None:
        self._model, self._values, self.symbolic = model, values, derived(model.unnamed)
        self.numbers = self.symbolic.numbers(values)
        self.factored, self.cost = self.symbolic.factored, self.symbolic.cost
        self.floored, self.acyclic = not model.signed, self.dimension == 1
        self.slopes_cost = self.symbolic.slopes_cost
        self.discontinuities = discontinuities_of(model)
        self.source, self.indeterminate = self.symbolic.source, self.symbolic.indeterminate
        self.switches = switches_of(model)
        if self.dimension == 2 and not self.jumps:
            divergence = self.symbolic.divergence
            constant = divergence and self._bound(divergence)(np.zeros(2))[0]
            self.conservative = area_preserving or constant == 0
            # A constant divergence rules out limit cycles (Bendixson), as does Dulac's criterion.
            self.acyclic = self.conservative or constant is not None or self._has_dulac_sign()

    @np.errstate(all="ignore")
    def _has_dulac_sign(self) -> bool:
        """Return whether two populations have x·∂g₁/∂x + y·∂g₂/∂y of one sign everywhere."""
        if not (self.floored and self.all_factored) or self.discontinuities:
            return False
        sizes = [Interval(np.float64(1e-30), np.float64(1e30))] * 2
        first, _, _, second = map(ends_of, self.symbolic.differentiate(sizes, self.numbers))
        lows, highs = np.array([first, second], dtype=float).T
        return bool((lows.min() >= 0 < lows.max()) or (highs.max() <= 0 > highs.min()))

    def growth(self, points: Any) -> Array:
        """Return g at each point, or its limit where a variable at 0 makes it undefined."""
        evaluate = self._bound(self.symbolic.evaluate)
        return _or_limit(evaluate, points) if self.indeterminate else evaluate(points)

    def rates(self, points: Array) -> Array:
        """Return N′ at each point, or its limit where a variable at 0 makes it undefined."""
        return (
            _or_limit(self._plain_rates, points)
            if self.indeterminate
            else self._plain_rates(points)
        )

    def slopes(self, points: Any) -> Array:
        """Return ∂gᵢ/∂Nⱼ, indexed by i, j and the points."""
        differentiate = self._bound(self.symbolic.differentiate)
        slopes = differentiate(points)
        if (unknown := np.isnan(slopes)).any() and not points.all():
            # The derivative of xᵖ is written p·xᵖ/x, which at 0 only has a limit.
            limits = differentiate(np.where(points == 0, 1e-100, points))
            slopes = np.where(unknown & (abs(limits) < 1e30), limits, slopes)
        return slopes.reshape(self.dimension, self.dimension, *slopes.shape[1:])

    def factors(self, species: int) -> list[Function]:
        """Return a function for each factor that can make a species' g zero."""
        return [self._bound(factor) for factor in self.symbolic.factors[species]]

    def divisors(self, points: Array) -> Array:
        """Return the value at each point of every factor whose zero makes a rate infinite."""
        return self._bound(self.symbolic.divisors)(points)

    @np.errstate(all="ignore")
    def bounds(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Return a lower and an upper bound on each g, over each box between two corners."""
        least, greatest = np.empty((2, *low.shape))
        parts = self.symbolic.evaluate([*map(Interval, low, high)], self.numbers)
        for i, ends in enumerate(map(ends_of, parts)):
            least[i], greatest[i] = ends
        return least, greatest

    def may_vanish(self, low: Array, high: Array) -> Mask:
        """Return, for each g and each box between two corners, False if g is nowhere 0 in it."""
        least, greatest = self.bounds(low, high)
        # One end alone is NaN where infinities have met, which shows nothing.
        return ~((least > 0) | (greatest < 0) | (np.isnan(least) & np.isnan(greatest)))

    def is_continuous(self, one: Array, other: Array) -> bool:
        """Return True if no rate has a jump, and all are bounded in the box of two corners."""
        corners = np.sort([one, other], axis=0)[:, :, None]
        return not self.jumps and bool(np.isfinite(self.bounds(*corners)).all())

    @lazy
    def stays_positive(self) -> Mask:
        """Which variables cannot reach 0 while none is negative, among those not `factored`."""
        candidates = ~self.factored & self.symbolic.self_limited
        return candidates & self.cannot_empty if candidates.any() else candidates

    @lazy
    @np.errstate(all="ignore")
    def cannot_empty(self) -> Mask:
        """Which variables have a bounded per-capita loss near 0, and so never reach it."""
        own, losses = np.eye(self.dimension, dtype=bool), []
        for tiny in (1e-100, 1e-200):
            least, _ = self.bounds(np.where(own, tiny, 1e-20), np.where(own, tiny, 1e20))
            losses.append(np.maximum(-least.diagonal() / tiny, 0))
        return self.factored | (np.isfinite(losses[1]) & (losses[1] <= 1.01 * losses[0]))

    def switch_values(self, points: Array) -> Array:
        """Return the value of each switch at each point. An angle is in quarter turns."""
        return np.array(self.symbolic.switch_values(points, self.numbers))

    def sides(self, points: Array) -> Array:
        """Return, for each discontinuity and point, a number that changes sign there."""
        return sides(self._model, self._values, points)

    def balanced(self, points: Array) -> Mask:
        """Return where the rates vanish: their terms cancel, or their limit is 0."""
        found = balanced(self._model, self._values, points)
        if self.indeterminate:
            found |= np.isnan(self._plain_rates(points)).any(axis=0) & ~self.rates(points).any(
                axis=0
            )
        return found

    @np.errstate(all="ignore")
    def _plain_rates(self, points: Array) -> Array:
        factors = np.where(self.factored, points.T, 1.0).T
        return factors * self._bound(self.symbolic.evaluate)(points)

    def _bound(self, function: Callable[..., Any]) -> Function:
        return partial(_evaluated, function, self.numbers)


def _or_limit(function: Function, points: Array) -> Array:
    """Return a function's values or, where a 0 makes them undefined, their limits if they have any.

    So N ln(K/N) is 0 at 0. But x/√(x² + y²) stays undefined, as it depends on the direction.
    """
    values = function(points)
    if not (unknown := np.isnan(values)).any() or not (zero := points == 0).any():
        return values
    askew = (1.0 + np.arange(len(points))).reshape(-1, *[1] * (points.ndim - 1))
    near, nearer = (function(np.where(zero, tiny, points)) for tiny in (1e-70, 1e-140 * askew))
    limits = np.where(abs(nearer) < np.maximum(1e-20 * abs(near), 1e-100), 0.0, nearer)
    converges = (limits == 0) | (abs(near - nearer) <= 1e-12 * abs(nearer))
    return np.where(unknown & converges, limits, values)


@np.errstate(all="ignore")
def _evaluated(function: Callable[..., Any], numbers: Sequence[float], points: Any) -> Array:
    """Return a compiled function's results as one array, with constant ones broadcast.

    `points` is an array, or a row of coordinates for each axis of a grid.
    """
    parts = function(points, numbers)
    whole = isinstance(points, np.ndarray)
    values = np.empty(
        (len(parts), *(points.shape[1:] if whole else np.broadcast(*points, 0).shape))
    )
    for i, part in enumerate(parts):
        values[i] = part
    return values
