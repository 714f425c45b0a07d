"""Finds formulas for nullclines and equilibria, where simple algebra solves them."""

import ast
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations

import sympy

from lvapp.equations import algebra
from lvapp.equations.expression import evaluate
from lvapp.equations.names import LAG
from lvapp.lazy import lazy
from lvapp.models.isolation import fixed_point
from lvapp.models.model import Domain, Model

MOST_TERMS = 8
"""The most terms in a rate of no family, multiplied out. With more, SymPy might take too long."""
MOST_SOLVED = 3
"""With more variables, there are too many sets of species, and their formulas are too long."""


@dataclass(frozen=True)
class Formula:
    """A formula for one species' size. It may name species whose formulas come before it."""

    species: int
    tree: ast.expr
    deciding: tuple[ast.expr, ...] | None
    """The factors of unknown sign whose product has the formula's sign, or None if it has not."""


@dataclass(frozen=True)
class Quadratic:
    """An equation for one species' size at an equilibrium."""

    species: int
    coefficients: tuple[ast.expr, ...]
    """Those of its square, of itself and of 1."""
    other: Formula | None
    """The size of a second species that is present, in terms of the first."""


class Formulas:
    """The nullclines and equilibria of a model, in its own symbols, as far as they can be found."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.growth = [algebra.per_capita(state.rate, state.name) for state in model.states]
        self._symbols = {name: sympy.Symbol(f"s{i}") for i, name in enumerate(model.symbols)}
        self._trees: dict[sympy.Symbol, ast.expr] = {
            symbol: ast.Name(name) for name, symbol in self._symbols.items()
        }
        self._states = [self._symbols[state.name] for state in model.states]
        self._positive = {*self._states} | {
            self._symbols[p.name]
            for p in model.parameters
            if p.domain in (Domain.POSITIVE, Domain.RATE, Domain.NON_NEGATIVE)
        }
        self.nullclines: dict[int, Formula] = {}
        self.equilibria: dict[tuple[int, ...], tuple[Formula, ...]] = {}
        """The equilibria that have formulas, by the indices of the species that are present."""
        growth = [g for g in self.growth if g and (model.family or _term_count(g) <= MOST_TERMS)]
        self._intercepts: dict[tuple[int, int], Formula | None] = {}
        self._solvable = len(model.states) <= MOST_SOLVED and not model.timed
        rational = len(growth) == len(self.growth) and max(map(_term_count, growth)) < math.inf
        if self._solvable and rational:
            self._solve_all([evaluate(g, self._symbols, self._constant) for g in growth])
        if model.discrete:
            self._isolate_all()

    def intercept(self, species: int, axis: int) -> ast.expr | None:
        """Return where a species' nullcline meets an axis, if a linear step finds it."""
        formula = self._intercepts.get((species, axis))
        return formula.tree if formula else None

    @lazy
    def quadratics(self) -> dict[tuple[int, ...], Quadratic]:
        """The quadratics for equilibria, by the one or two species that are present.

        They arise where just one species is not a factor of its own rate, as under a quota.
        """
        trees = [g or s.rate for g, s in zip(self.growth, self.model.states, strict=True)]
        most = 4 * MOST_TERMS if self.model.family else MOST_TERMS
        if (
            not self._solvable
            or self.growth.count(None) != 1
            or any(LAG in state.name for state in self.model.states)
            or max(map(_term_count, trees)) > most
        ):
            return {}
        own, found = self.growth.index(None), {}
        rates = [evaluate(tree, self._symbols, self._constant) for tree in trees]
        for j in sorted(range(len(trees)), key=lambda j: j != own):
            absent = {state: 0 for i, state in enumerate(self._states) if i not in (own, j)}
            rate, other = rates[own].subs(absent), None
            if j != own:
                equation = _numerator(rates[j].subs(absent))
                if not (other := self._solved(equation, j)):
                    continue
                state = self._states[j]
                rate = rate.subs(state, -equation.subs(state, 0) / equation.diff(state))
            # With its sign turned, logistic growth less a quota begins with a positive term.
            terms = None if rate.has(sympy.zoo, sympy.nan) else (-rate).as_poly(self._states[own])
            if terms is not None and terms.degree() == 2:
                coefficients = tuple(self._formula(own, c).tree for c in terms.all_coeffs())
                found[tuple(sorted({own, j}))] = Quadratic(own, coefficients, other)
        return found

    def _isolate_all(self) -> None:
        """Add the fixed points of a map that are not yet solved, but can be one step at a time."""
        own = [i for i, state in enumerate(self.model.states) if LAG not in state.name]
        sizes = range(len(own)) if len(own) <= MOST_SOLVED else ()
        for present in (c for size in sizes for c in combinations(own, size + 1)):
            if present not in self.equilibria and (found := fixed_point(self.model, present)):
                self.equilibria[present] = tuple(Formula(i, tree, None) for i, tree in found)

    def _solve_all(self, growth: list[sympy.Expr]) -> None:
        species = range(len(growth))
        for i in species if len(growth) == 2 else ():
            equation = _numerator(growth[i])
            if formula := self._solved(equation, i) or self._solved(equation, 1 - i):
                self.nullclines[i] = formula
            for axis in species:
                along = equation.subs(self._states[1 - axis], 0)
                self._intercepts[i, axis] = self._solved(along, axis)
        for present in (c for size in species for c in combinations(species, size + 1)):
            absent = {self._states[i]: 0 for i in species if i not in present}
            equations = [_numerator(growth[i].subs(absent)) for i in present]
            if formulas := self._in_turn(equations, present) or self._together(equations, present):
                self.equilibria[present] = formulas

    def _in_turn(self, equations: list[sympy.Expr], left: Sequence[int]) -> tuple[Formula, ...]:
        """Solve for each unknown from an equation that has no other, as for predator and prey."""
        for i, equation in enumerate(equations):
            unknown = [j for j in left if equation.has(self._states[j])]
            if len(unknown) == 1 and (formula := self._solved(equation, unknown[0])):
                others = [j for j in left if j not in unknown]
                rest = self._in_turn(equations[:i] + equations[i + 1 :], others)
                return (formula, *rest) if len(rest) == len(others) else ()
        return ()

    def _together(self, equations: list[sympy.Expr], present: Sequence[int]) -> tuple[Formula, ...]:
        """Solve by Cramer's rule, or return no formulas if that does not apply."""
        unknowns = [self._states[i] for i in present]
        matrix = sympy.Matrix(equations).jacobian(unknowns)
        if matrix.has(*unknowns) or not (whole := matrix.det("laplace").expand()):
            return ()
        right = -sympy.Matrix(equations).subs(dict.fromkeys(unknowns, 0))
        columns = (matrix[:, :j].row_join(right).row_join(matrix[:, j + 1 :]) for j in range(3))
        return tuple(
            self._formula(i, replaced.det("laplace") / whole)
            for i, replaced in zip(present, columns, strict=False)
        )

    def _solved(self, equation: sympy.Expr, species: int) -> Formula | None:
        """Solve an equation for one species, or return None unless it is linear in that."""
        state = self._states[species]
        slope = equation.diff(state)
        if slope == 0 or slope.has(state):
            return None
        return self._formula(species, -equation.subs(state, 0) / slope)

    def _formula(self, species: int, expression: sympy.Expr) -> Formula:
        """Return it factored, with signs as in a textbook: K₁ − α₁₂K₂ over 1 − α₁₂α₂₁."""
        number, factors = sympy.factor(expression).as_coeff_mul()
        powers = [list(factor.as_base_exp()) for factor in factors]
        for power in powers:
            if power[0].is_Add and self._terms_of(power[0])[0].could_extract_minus_sign():
                power[0], number = -power[0], number * (-1) ** power[1]
        mixed = [p for p in powers if p[1] == 1 and p[0].is_Add and not self._is_non_negative(p[0])]
        if number < 0 and mixed:
            mixed[0][0], number = -mixed[0][0], -number
        powers.sort(key=lambda power: self._rank(power[0]))
        top = self._product(number.p, [base**n for base, n in powers if n > 0])
        bottom = self._product(number.q, [base**-n for base, n in powers if n < 0])
        unknown = [
            (bool(n < 0), base) for base, n in powers if n % 2 and not self._is_non_negative(base)
        ]
        deciding = tuple(self._tree(base) for _, base in sorted(unknown, key=lambda pair: pair[0]))
        return Formula(species, algebra.over(top, bottom), deciding if number > 0 else None)

    def _is_non_negative(self, expression: sympy.Expr) -> bool:
        """Return whether an expression plainly cannot be negative."""
        terms = sympy.Add.make_args(expression)
        plain = not any(term.could_extract_minus_sign() for term in terms)
        return plain and expression.free_symbols <= self._positive

    def _terms_of(self, total: sympy.Expr) -> list[sympy.Expr]:
        return sorted(total.args, key=lambda t: (len(t.free_symbols), str(t).lstrip("-")))

    def _rank(self, factor: sympy.Expr) -> tuple[int, int]:
        """Return a factor's sort key: numbers, coefficients, capacities, species, brackets."""
        base = factor.as_base_exp()[0]
        tree = self._trees.get(base)
        if not isinstance(tree, ast.Name):
            return 0 if tree else 4, 0
        group = 3 if base in self._states else 2 if tree.id[0] in "Kk" else 1
        return group, list(self._symbols).index(tree.id)

    def _tree(self, expression: sympy.Expr) -> ast.expr:
        if expression.is_Add:
            terms = sorted(self._terms_of(expression), key=lambda t: t.could_extract_minus_sign())
            return reduce(algebra.plus, map(self._tree, terms))
        if expression.is_Pow:
            return algebra.raised(self._tree(expression.base), self._tree(expression.exp))
        if expression.is_Symbol:
            return self._trees[expression]
        number, factors = expression.as_coeff_mul()
        return self._product(number, sorted(factors, key=self._rank))

    def _product(self, number: float, factors: Sequence[sympy.Expr]) -> ast.expr:
        return reduce(algebra.times, map(self._tree, factors), algebra.constant(float(number)))

    def _constant(self, value: float) -> sympy.Expr:
        """Return a small integer as it is, and any other number as a symbol.

        A decimal then stays as it was typed, and does not become a ratio of large numbers.
        """
        if value.is_integer() and value < 1000:
            return sympy.Integer(int(value))
        symbol = sympy.Symbol(f"c{value!r}")
        self._trees[symbol] = ast.Constant(value)
        self._positive.add(symbol)
        return symbol


@lru_cache(64)
def formulas_of(model: Model) -> Formulas:
    """Return a model's formulas, which are derived once whatever its species are called."""
    return formulas_of(model.unnamed) if model.original else Formulas(model)


def _numerator(expression: sympy.Expr) -> sympy.Expr:
    """Return the expanded numerator of an expression, or 1 if it is undefined."""
    undefined = expression.has(sympy.zoo, sympy.nan)
    return sympy.S.One if undefined else sympy.fraction(sympy.cancel(expression))[0].expand()


def _term_count(tree: ast.expr) -> float:
    """Estimate a tree's number of terms over one denominator. It is infinite unless rational."""
    match tree:
        case ast.UnaryOp(_, operand):
            return _term_count(operand)
        case ast.BinOp(base, ast.Pow(), ast.Constant(float(n))) if n in (2, 3):
            return math.pow(_term_count(base), n)
        case ast.BinOp(_, ast.Pow(), _) | ast.Call():
            return math.inf
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return _term_count(left) + _term_count(right)
        case ast.BinOp(left, _, right):
            return _term_count(left) * _term_count(right)
    return 1
