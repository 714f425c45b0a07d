"""Infers the units of each parameter from the equations."""

import ast
import math

import numpy as np

from lvapp.equations.expression import TIME
from lvapp.models.model import Model
from lvapp.models.system import Array, Mask


def dimensions_of(model: Model) -> Array:
    """Return each parameter's powers of time and of each species: K₁ has (0, 1, 0).

    Terms that are added must have the same units. Where they cannot, as in scaled equations, the
    result is the least-squares compromise. In a map, time has no units.
    """
    count, table = len(model.parameters), _pure_numbers(model)
    powers = np.linalg.lstsq(table[:, :count], -table[:, count:-1], rcond=1e-9)[0]
    return powers.round(9).astype(np.float64)


def balanced_sizes(model: Model, guesses: Array, known: Mask) -> Array:
    """Return sizes for the parameters, the time and the species, at which the terms are alike.

    They are the nearest such to the `guesses`, of which the `known` ones stay as they are. Unlike
    units, these follow the numbers in the equations: b is 1000 times larger in b·S·I/1000.
    """
    table, logs = _pure_numbers(model), np.log(guesses)
    excess = table.dot(np.append(logs, 1))
    logs[~known] -= np.linalg.lstsq(table[:, :-1][:, ~known], excess, rcond=1e-9)[0]
    return np.exp(logs.clip(-200, 200))


def _pure_numbers(model: Model) -> Array:
    """Return a row for each product that can have no units, such as the ratio of two terms.

    A row has the powers of each parameter, of time and of each species, and last the logarithm of
    a numerical factor.
    """
    count, size = len(model.parameters), len(model.states)
    basis = np.eye(count + 2 + size)
    units = {TIME: basis[count]} | {p.name: basis[i] for i, p in enumerate(model.parameters)}
    units |= {s.name: basis[count + 1 + i] for i, s in enumerate(model.states)}
    usual = {p.name: value for p, value in zip(model.parameters, model.default.values, strict=True)}
    pure: list[Array] = []

    def of(tree: ast.expr) -> Array:
        """Return the units of a tree, and add to `pure` whatever in it must have none."""
        match tree:
            case ast.Name(name) if name in units:
                return units[name]
            case ast.Constant(float(number)) if number:
                return basis[-1] * math.log(abs(number))
            case ast.UnaryOp(_, operand):
                return of(operand)
            case ast.Call(ast.Name("abs" | "sqrt" as function), [argument]):
                return of(argument) / (2 if function == "sqrt" else 1)
            case ast.Call(ast.Name("sign" | "step" | "heav"), [argument]):
                of(argument)
            case ast.Call(_, [argument]):
                pure.append(of(argument))
            case ast.BinOp(left, ast.Mult() | ast.Div() as operation, right):
                return of(left) + (1 if isinstance(operation, ast.Mult) else -1) * of(right)
            case ast.BinOp(left, ast.Pow(), right):
                pure.append(of(right))
                return of(left) * _exponent(right, usual)
            case ast.Call(_, [ast.Constant(0.0), other] | [other, ast.Constant(0.0)]):
                return of(other)
            case ast.BinOp(left, _, right) | ast.Call(_, [left, right]):
                first = of(left)
                pure.append(first - of(right))
                return first
        return 0 * basis[0]

    for state in model.states:
        change = of(state.next_value) if model.discrete else of(state.rate) + basis[count]
        pure.append(change - units[state.name])
    return np.array(pure)


def _exponent(tree: ast.expr, usual: dict[str, float]) -> float:
    match tree:
        case ast.Constant(float(number)):
            return number
        case ast.UnaryOp(_, operand):
            return -_exponent(operand, usual)
        case ast.Name(name):
            return usual.get(name, 1.0)
    return 1.0
