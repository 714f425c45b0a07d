"""Finds where a rate may have a corner, a jump or a pulse."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lvapp.equations.algebra import ZERO
from lvapp.equations.expression import evaluate, names_in
from lvapp.equations.functions import FLATTENING, OF_TWO, ROUGH, numeric
from lvapp.models.model import Model, Point


@dataclass(frozen=True)
class Discontinuity:
    """A place where a rate has a corner or a jump."""

    kind: str
    """Either "corner" or "jump"."""
    left: ast.expr
    right: ast.expr
    """It lies where these two are equal."""


@lru_cache(64)
def discontinuities_of(model: Model) -> tuple[Discontinuity, ...]:
    """Return the corners and the jumps of a model's rates, each once.

    It is cached because a solver asks for `sides` at every step.
    """
    found = {}
    for function, arguments in varying_calls(model):
        if function in ROUGH:
            left, right = _equated(arguments)
            key = ROUGH[function], ast.dump(left), ast.dump(right)
            found[key] = Discontinuity(ROUGH[function], left, right)
    return tuple(found.values())


class Switch(NamedTuple):
    """A part of a rate near whose zero there may be a pulse."""

    tree: ast.expr
    angle: bool = False
    """Whether it is the angle of a sine, so that each quarter turn counts as a zero."""
    width: float = 0
    """A solver that comes this near the zero has seen what happens there. 0 if that is unknown."""


@lru_cache(64)
def switches_of(model: Model) -> tuple[Switch, ...]:
    """Return the switches of a model's rates.

    A pulse is made by a function that goes flat, a high power or the inverse of a square. Its place
    is set by something within that changes sign, such as t − 5, or by the angle of a sine.
    """
    variables = {state.name for state in model.states}

    def visit(tree: ast.expr, within: bool, below: bool) -> Iterator[Switch]:
        """Yield the switches in a tree.

        It may be `within` such a function or power, and `below` the bar of a fraction.
        """
        if variables.isdisjoint(names_in(tree)):
            return
        match tree:
            case ast.Call(ast.Name(function), [argument]) if function in FLATTENING - {*ROUGH}:
                if _is_linear(argument, variables):
                    yield Switch(argument, width=0 if within else 2)
                else:
                    yield from visit(argument, True, below)
            case ast.Call(ast.Name(function), arguments):
                if function in OF_TWO:
                    yield Switch(ast.BinOp(arguments[0], ast.Sub(), arguments[1]))
                elif within and function in ("sin", "cos"):
                    yield Switch(arguments[0], angle=True)
                for argument in arguments:
                    yield from visit(argument, within or function in ROUGH, below)
            case ast.BinOp(base, ast.Pow(), exponent):
                low = isinstance(exponent, ast.Constant) and exponent.value in (0.5, 2, 3)
                sharp = not isinstance(base, ast.Name) and (below or not low)
                yield from visit(base, within or sharp, below)
                yield from visit(exponent, True, below)
            case _ if within and _is_linear(tree, variables):
                yield Switch(tree)
            case ast.BinOp(left, operation, right):
                yield from [Switch(tree)] * (within and isinstance(operation, ast.Add | ast.Sub))
                yield from visit(left, within, below)
                yield from visit(right, within, below or isinstance(operation, ast.Div))
            case ast.UnaryOp(_, operand):
                yield from visit(operand, within, below)

    found = (switch for state in model.states for switch in visit(state.rate, False, False))
    return tuple({(ast.dump(one.tree), *one[1:]): one for one in found}.values())


def _is_linear(tree: ast.expr, variables: set[str]) -> bool:
    def is_constant(part: ast.expr) -> bool:
        return variables.isdisjoint(names_in(part))

    match tree:
        case ast.UnaryOp(_, operand):
            return _is_linear(operand, variables)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return _is_linear(left, variables) and _is_linear(right, variables)
        case ast.BinOp(left, ast.Mult() | ast.Div(), right) if is_constant(right):
            return _is_linear(left, variables)
        case ast.BinOp(left, ast.Mult(), right) if is_constant(left):
            return _is_linear(right, variables)
    return isinstance(tree, ast.Name) or is_constant(tree)


def varying_calls(model: Model) -> Iterator[tuple[str, list[ast.expr]]]:
    """Yield the name and the arguments of each call in the rates that depends on a variable."""
    variables = {state.name for state in model.states}
    for node in (node for state in model.states for node in ast.walk(state.rate)):
        match node:
            case ast.Call(ast.Name(function), arguments) if variables & set(names_in(node)):
                yield function, arguments


def _equated(arguments: list[ast.expr]) -> tuple[ast.expr, ast.expr]:
    """Return the two expressions that are equal where abs, step, max or the like switches."""
    match [one for one in arguments if ast.unparse(one) != "0.0"]:
        case [ast.BinOp(left, ast.Sub(), right)] | [left, right]:
            return (right, left) if isinstance(left, ast.Constant) else (left, right)
        case [only]:
            return only, ZERO
    return ZERO, ZERO


@np.errstate(all="ignore")
def sides(model: Model, values: Point, points: Any) -> Any:
    """Return left − right for each discontinuity and point, which changes sign across it."""
    names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))
    gaps = [
        ast.BinOp(discontinuity.left, ast.Sub(), discontinuity.right)
        for discontinuity in discontinuities_of(model)
    ]
    found = [evaluate(gap, names, np.float64, numeric) for gap in gaps]
    return np.reshape(found, (len(gaps), points.shape[1]))
