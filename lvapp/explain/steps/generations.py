"""The worked steps that only a map has: its fixed points' equations, and a stage matrix."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from lvapp.core.attractors.iterated import PeriodicOrbit
from lvapp.core.stage_matrix import StageMatrix
from lvapp.equations import algebra
from lvapp.explain.attractors import cycle_range
from lvapp.explain.notation import eigenvalue_texts, number
from lvapp.explain.steps import places
from lvapp.explain.steps.linearising import index_of
from lvapp.explain.steps.places import place
from lvapp.explain.steps.rounding import factor, figure, operands
from lvapp.explain.steps.working import (
    Heading,
    Line,
    Section,
    Working,
    equal,
    fraction,
    joined,
    matrix,
)
from lvapp.explain.typeset import stated
from lvapp.models.isolation import at_rest
from lvapp.models.system import Array

MOST_CYCLES, MOST_STATES = 4, 8
"""The most cycles that are worked through, and the most states of one that are listed."""
MOST_ELASTICITIES = 16


def fixed_points(w: Working) -> Section:
    """Return the section that sets up F(x) = x, and solves it by formula where there is one."""
    own = stated(w.model)
    words = "One step leaves a fixed point as it is"
    lines = [Line(words + ", so earlier values are the same too" * bool(w.lagged) + ":")]
    for i, state in enumerate(own):
        after = at_rest(w.model, state.next_value)
        sides = w.state(i, starred=True), " = ", w.symbols(after, starred=True)
        lines.append(Line(math=joined(*sides)))
    for state in own if not w.analysis.equilibria.many else ():
        if multiple := algebra.per_capita(at_rest(w.model, state.next_value), state.name):
            words = f"So either {state.label}* = 0, or"
            lines.append(Line(words, joined(w.symbols(multiple, starred=True), " = 1")))
    return Section("Fixed points", [*lines, *places.equilibria(w).lines])


def cycles(w: Working) -> Section:
    """Return the section on the cycles that were found, with each one's multiplier."""
    found = [one for one in w.analysis.cycles if isinstance(one, PeriodicOrbit)][:MOST_CYCLES]
    words = "A cycle of period k is a fixed point of k steps taken together, found numerically."
    lines: list[Line | Heading] = [Line(words)] * bool(found)
    for one in found:
        points = one.curve.points[:, :-1]
        points = np.roll(points, -points[0].argmin(), axis=1)
        states = [place(state) for state in points[: len(stated(w.model))].T.tolist()]
        lines.append(Heading(f"Period {number(one.period)}: {one.stability}"))
        if states[MOST_STATES:]:
            lines.append(Line(f"It ranges over {cycle_range(w.model, one)}."))
        else:
            lines.append(Line(math=joined(*states, states[0], between=" → ")))
        if len(points) > 1 or states[MOST_STATES:]:
            words = "Each turn multiplies a small perturbation, in the long run, by at most"
            lines.append(Line(f"{words} {figure(one.multiplier)}, which is less than 1."))
            continue
        slopes = (w.analysis.system.jacobians(points)[:, 0, 0] + 1).tolist()
        product = math.copysign(one.multiplier, math.prod(slopes))
        shown = operands(slopes, lambda *each: [math.prod(each, start=Fraction(1))], [product])
        sides = [" × ".join(map(factor, shown[0]))] if shown else []
        words = "Each turn multiplies a small perturbation by the product of the slopes:"
        lines.append(Line(words, equal(*sides, figure(product))))
        lines.append(Line("That is between −1 and 1, so the cycle attracts."))
    return Section("Cycles", lines)


def of_stages(w: Working, found: StageMatrix) -> list[Section]:
    """Return the sections for a stage matrix: itself, λ, the structure and the elasticities."""
    states = w.model.states
    entries = [[algebra.derivative(row.next_value, one.name) for one in states] for row in states]
    written = [matrix(map(w.symbols, row) for row in entries)] * (not w.analysis.equilibria.many)
    numbers = matrix(map(figure, row) for row in found.matrix.tolist())
    words = (
        "Each step multiplies the column of numbers by a matrix. Entry aᵢⱼ is what one of stage j "
        "adds to stage i."
    )
    return [
        Section("The matrix", [Line(words), Line(math=equal("A", *written, numbers))]),
        _growth_rate(found),
        Section("The stable structure", _structure(w, found)),
        Section("Elasticities", _elasticities(found)),
    ]


def _growth_rate(found: StageMatrix) -> Section:
    terms = _characteristic(found.matrix)
    lines = [
        Line("The eigenvalues solve det(λI − A) = 0:", joined(terms, " = 0")),
        Line("Its roots are", joined(", ".join(eigenvalue_texts(found.eigenvalues, figure)))),
        Line("The growth rate is the largest real one:", equal("λ", figure(found.growth_rate))),
    ]
    if found.waves:
        lines.append(Line("Another has the same modulus, so waves never die down."))
    return Section("The growth rate", lines, circle=[("", found.eigenvalues)])


def _characteristic(entries: Array) -> str:
    """Write det(λI − A), with exact coefficients by the method of Faddeev and LeVerrier."""
    size = len(entries)
    exact = np.array([[Fraction(f"{n:.13g}") for n in row] for row in entries.tolist()])
    product, coefficient, text = 0 * exact, Fraction(1), ""
    for power in range(size, -1, -1):
        symbol = ["", "λ", *(f"λ{n}" for n in "²³⁴⁵⁶⁷⁸")][power]
        if coefficient:
            digits = "" if abs(coefficient) == 1 and power else figure(abs(coefficient))
            text += f" {'+' if coefficient > 0 else '−'} {digits}{' ' * ('×' in digits)}{symbol}"
        product = exact.dot(product + coefficient * np.eye(size, dtype=object))
        coefficient = -np.trace(product) / (size - power + 1)
    return text.removeprefix(" + ")


def _structure(w: Working, found: StageMatrix) -> list[Line]:
    if found.structure is None:
        several = "Aw = λw has more than one solution, so the proportions depend on the start."
        return [Line(several)] * bool(found.growth_rate)
    shares = found.structure.tolist()
    words = "Solve Aw = λw, and scale w so that its proportions add up to 1:"
    grown = [found.growth_rate * share for share in shares]
    lines = [
        Line(words, equal("w", place(shares))),
        Line("As a check, one step from w must give", equal("λw", place(grown))),
    ]
    for i, (row, result) in enumerate(zip(found.matrix.tolist(), grown, strict=True)):
        sums = _products([pair for pair in zip(row, shares, strict=True) if pair[0]], result)
        lines.append(Line(math=equal(w.rate(i), *sums, figure(result))))
    return lines


def _products(pairs: Sequence[tuple[float, float]], total: float) -> list[str]:
    """Write a sum of products with the digits to reproduce its total, or [] if there are none."""

    def added(*shown: Fraction) -> list[Fraction]:
        return [sum((a * b for a, b in zip(shown[::2], shown[1::2], strict=True)), Fraction(0))]

    if not pairs or not (found := operands([n for pair in pairs for n in pair], added, [total])):
        return []
    texts = list(map(factor, found[0]))
    return [" + ".join(map(" × ".join, zip(texts[::2], texts[1::2], strict=True)))]


def _elasticities(found: StageMatrix) -> list[Line]:
    if (shares := found.elasticities) is None or found.values is None or found.structure is None:
        return [Line("λ is a repeated root, so it has no elasticities.")] * bool(found.growth_rate)
    v, w, rate = found.values.tolist(), found.structure.tolist(), found.growth_rate
    weight = float(np.dot(v, w))
    words = "Solve vA = λv for the reproductive values, the worth of one of each stage:"
    meaning = "A rise of 1% in an entry raises λ by about its elasticity, in per cent:"
    lines = [
        Line(words, equal("v", place(v))),
        Line(math=equal("v·w", *_products(list(zip(v, w, strict=True)), weight), figure(weight))),
        Line(meaning, equal("eᵢⱼ", fraction("aᵢⱼ vᵢ wⱼ", "λ v·w"))),
    ]
    places = np.argwhere(shares).tolist()
    for i, j in places if len(places) <= MOST_ELASTICITIES else ():
        parts, share = (float(found.matrix[i, j]), v[i], w[j], rate, weight), float(shares[i, j])
        sides = []
        if shown := operands(parts, lambda a, b, c, d, e: [a * b * c / (d * e)], [share]):
            texts = list(map(factor, shown[0]))
            sides.append(fraction(" × ".join(texts[:3]), " × ".join(texts[3:])))
        lines.append(Line(math=equal(f"e{index_of(i, j)}", *sides, figure(share))))
    whole = matrix(map(figure, row) for row in shares.tolist())
    return [*lines, Line("Together they add up to 1:"), Line(math=equal("E", whole))]
