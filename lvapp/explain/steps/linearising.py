"""The worked steps that find the Jacobian and classify each equilibrium from it."""

import ast
import math
from fractions import Fraction

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind, eigenvectors, invariants
from lvapp.equations import algebra
from lvapp.equations.expression import exact, names_in
from lvapp.explain.attractors import all_of
from lvapp.explain.discontinuities import discontinuity_sentences
from lvapp.explain.notation import eigenvalue_texts
from lvapp.explain.reasons import in_steps
from lvapp.explain.steps import linear
from lvapp.explain.steps.places import LETTERS, in_order, most_worked, place
from lvapp.explain.steps.rounding import factor, figure, in_full, operands, square_root
from lvapp.explain.steps.working import (
    Heading,
    Line,
    Math,
    Section,
    Working,
    equal,
    fraction,
    joined,
    matrix,
)
from lvapp.explain.typeset import trace_symbol

LONGEST = 260
"""The most nodes in a derivative that is printed. A longer one would teach nothing."""
MOST_ENTRIES = 28

_MEANINGS = {
    Kind.SADDLE: "Δ < 0, so the eigenvalues have opposite signs: a saddle. It attracts along one "
    "direction and repels along the other.",
    Kind.STABLE_NODE: "Δ > 0, τ < 0 and D {} 0: a stable node. Nearby trajectories come in without "
    "spiralling.",
    Kind.UNSTABLE_NODE: "Δ > 0, τ > 0 and D {} 0: an unstable node. Nearby trajectories leave "
    "without spiralling.",
    Kind.STABLE_SPIRAL: "τ < 0 and D < 0: a stable spiral. Nearby trajectories wind in.",
    Kind.UNSTABLE_SPIRAL: "τ > 0 and D < 0: an unstable spiral. Nearby trajectories wind out.",
    Kind.CENTRE: "τ = 0 and Δ > 0: a borderline case, which the eigenvalues alone cannot decide. "
    "This system conserves a quantity, so the nearby orbits close: a centre.",
}
_SIDES = {
    "stable": "It leads back, so this point attracts. It is stable.",
    "unstable": "It leads away, so this point repels. It is unstable.",
    "half-stable": "It is {} on both sides, so this point is half-stable: it attracts from {}.",
}
_BESIDE = {
    "stable": "attracts",
    "unstable": "repels",
    "half-stable": "attracts from one side only",
    "saddle": "attracts along one direction and repels along another",
    "centre": "has orbits round it that close, as nearly as can be measured",
}
_TESTS = {
    1: "A fixed point is stable if the slope there is between −1 and 1.",
    2: "It is stable if both are inside the unit circle, |λ| < 1. That is so if |τ| < 1 + Δ < 2.",
    3: "A fixed point is stable if every eigenvalue is inside the unit circle, |λ| < 1.",
}
"""The test for a map, by its number of variables."""
_ZERO_EIGENVALUE = (
    "An eigenvalue is 0: the non-hyperbolic case, which the Jacobian cannot decide. Terms "
    "of higher order do, and any approach is slower than exponential."
)
_ZERO_REAL_PART = (
    "The real part of a pair of eigenvalues is 0: the non-hyperbolic case, which the "
    "Jacobian cannot decide. Orbits may close, or drift slowly in or out."
)


def jacobian(w: Working) -> Section:
    """Return the section that gives the Jacobian's entries in symbols, or one variable's slope."""
    states = w.model.states
    discontinuities = " ".join(discontinuity_sentences(w.model))
    caveat = (
        [Line(f"{discontinuities} These derivatives hold everywhere else.")]
        if discontinuities
        else []
    )
    if len(states) == 1:
        words = "A small perturbation grows or decays at the rate"
        if w.model.discrete:
            words = "Each step multiplies a small perturbation by the slope of the map:"
        return Section("The slope", [Line(words), *_entry(w, 0, 0, _slope_name(w)), *caveat])
    span = range(len(states))
    names = matrix([[f"J{index_of(i, j)}" for j in span] for i in span])
    what = "next value" if w.model.discrete else "rate"
    words = f"Entry Jᵢⱼ is the derivative of {what} i with respect to variable j."
    if w.analysis.equilibria.many:
        return Section("The Jacobian", [Line(words), *_sparse_entries(w), *caveat])
    entries = [line for i in span for j in span for line in _entry(w, i, j, f"J{index_of(i, j)}")]
    return Section("The Jacobian", [Line(words, equal("J", names)), *entries, *caveat])


def _sparse_entries(w: Working) -> list[Line]:
    """Return a line for each entry whose variable is in its rate, unless those are too many."""
    states = w.model.states
    places = [
        (i, j)
        for i in range(len(states))
        for j, other in enumerate(states)
        if other.name in names_in(_right_side(w, i))
    ]
    if len(places) > MOST_ENTRIES:
        return [Line(f"There are {len(places)} to work out, so only their values are given.")]
    lines = [line for i, j in places for line in _entry(w, i, j, f"J{index_of(i, j)}")]
    return lines + [Line("Every other entry is 0.")] * (len(places) < len(states) ** 2)


def _right_side(w: Working, i: int) -> ast.expr:
    return w.model.states[i].next_value if w.model.discrete else w.model.states[i].rate


def _slope_name(w: Working) -> str:
    return "slope" if w.model.discrete else "λ"  # in a map, λ is the usual name of a parameter


def index_of(i: int, j: int) -> str:
    """Return the subscripts of a matrix's entry, from indices that count from 0."""
    return "₁₂₃₄₅₆₇₈"[i] + "₁₂₃₄₅₆₇₈"[j]


def _entry(w: Working, i: int, j: int, name: str) -> list[Line]:
    """Return the line for the derivative of rate i by variable j, or a note that it is too long."""
    tree = algebra.derivative(_right_side(w, i), w.model.states[j].name)
    if algebra.is_longer(tree, LONGEST):
        return [Line(f"{name} is too long to print. Its values are below.")]
    tree = algebra.ordered(tree, [state.name for state in w.model.states])
    return [Line(math=equal(name, w.symbols(tree)))]


def stability(w: Working) -> Section:
    """Return the section that classifies the equilibria in the window, or the first few."""
    equilibria, size, most = in_order(w), len(w.model.states), most_worked(w)
    lines: list[Line | Heading] = []
    if equilibria and size == 2:
        words = "At each equilibrium, find the trace τ, the determinant Δ and the discriminant D:"
        lines += [
            Line(words, joined("τ = J₁₁ + J₂₂,  Δ = J₁₁J₂₂ − J₁₂J₂₁,  D = τ² − 4Δ")),
            Line("The eigenvalues are then", equal("λ", fraction("τ ± √D", "2"))),
        ]
        lines += linear.invariants(w)
    if equilibria and w.model.discrete:
        lines.append(Line(_TESTS[min(size, 3)]))
    for letter, e in zip(LETTERS[:most], equilibria, strict=False):
        title = f"{letter}. At " if size == 2 or w.model.discrete else "At "
        lines.append(
            Heading(
                f"{title}{place(e.point)}: {e.kind}",
                e.stability if e.decided != "half-stable" else e.kind,
            )
        )
        if not e.eigenvalues:
            lines.append(Line("The rates have no derivative here, so there is no Jacobian."))
        elif e.discrete:
            lines += _in_steps(w, e)
        else:
            lines += (_on_a_line, _in_the_plane, _in_space)[min(size, 3) - 1](e)
        lines += [_beside(e)] if e.decided and not e.discrete else []
    if len(equilibria) > most:
        rest = (
            ", with any that are stable first." if size > 3 else ". Zoom in to work through others."
        )
        lines.append(Line(f"These are the first {most}{rest}"))
    if (trace := trace_symbol(w.model)) != "τ":
        lines = [_with_trace_as(trace, line) if isinstance(line, Line) else line for line in lines]
    if w.model.discrete:
        lettered = zip(LETTERS[:most], equilibria, strict=False)
        return Section("Stability", lines, circle=[(name, e.eigenvalues) for name, e in lettered])
    return Section("Stability", lines, chart=size == 2 and bool(equilibria))


def _with_trace_as(symbol: str, line: Line) -> Line:
    """Return the line with another symbol in place of τ."""
    math = line.math and Math(
        line.math.html.replace("τ", symbol), line.math.text.replace("τ", symbol)
    )
    return Line(line.words.replace("τ", symbol), math)


def _on_a_line(e: Equilibrium) -> list[Line]:
    """Return the working that classifies an equilibrium of one variable by its slope."""
    words = {
        Kind.STABLE: "λ < 0, so perturbations decay.",
        Kind.UNSTABLE: "λ > 0, so perturbations grow.",
    }
    return [
        Line(math=equal("λ", figure(e.eigenvalues[0].real))),
        Line(words.get(e.kind, _ZERO_EIGENVALUE)),
    ]


def _in_steps(w: Working, e: Equilibrium) -> list[Line]:
    """Return the working for a map's fixed point: its slope, or its eigenvalues' moduli."""
    because = in_steps(e)
    meaning = [Line(f"{because[0].upper()}{because[1:]}.")]
    if len(e.point) == 1:
        return [Line(math=equal("slope", *_slope_at(w, e))), *meaning] + [
            Line(f"Two steps from either side show that it {_BESIDE[e.stability]}.")
            for _ in range(bool(e.decided))
        ]
    moduli = equal("|λ|", ", ".join(figure(abs(z)) for z in e.eigenvalues if z.imag >= 0))
    if len(e.point) > 2:
        roots = Line("The roots of det(J − λI) = 0 are", equal("λ", _eigenvalues(e)))
        return [Line(math=_numbers(e)), roots, Line("Their moduli are", moduli), *meaning]
    modulus, product = abs(e.eigenvalues[0]), invariants(e.eigenvalues)[1]
    if e.eigenvalues[0].imag and (
        found := operands([product], lambda p: [square_root(p)], [modulus])
    ):
        moduli = equal("|λ|", "√Δ", f"√{factor(found[0][0])}", figure(modulus))
    return [*_by_invariants(e), Line(math=moduli), *meaning]


def _slope_at(w: Working, e: Equilibrium) -> list[Math | str]:
    """Return the sides of the calculation of a map's slope, or just its result if that is long."""
    name, result = w.model.states[0].name, figure(e.eigenvalues[0].real)
    tree = algebra.ordered(algebra.derivative(_right_side(w, 0), name), [name])
    sides = (
        [] if algebra.is_longer(tree, LONGEST // 3) else w.chain(tree, {name: exact(e.point[0])})
    )
    return sides[1:] if sides[-1:] == [result] else [result]


def _beside(e: Equilibrium) -> Line:
    """Say what the nearby flow shows about an equilibrium that the eigenvalues cannot classify."""
    if len(e.point) > 1:
        return Line(f"The flow just beside it was examined numerically: it {_BESIDE[e.stability]}.")
    half = "below and repels above" if e.from_below else "above and repels below"
    side = _SIDES[e.stability].format("positive" if e.from_below else "negative", half)
    return Line(f"On a line, the sign of the rate beside it decides. {side}")


def _in_the_plane(e: Equilibrium) -> list[Line]:
    """Return the working for two variables: J, τ, Δ, D, eigenvalues, kind and eigenvectors."""
    _, product, discriminant = invariants(e.eigenvalues)
    meaning = _MEANINGS.get(e.kind, _ZERO_REAL_PART if product else _ZERO_EIGENVALUE)
    if not discriminant and "node" in e.kind:
        meaning += " The two eigenvalues are equal, so it lies on the border with the spirals."
    return [*_by_invariants(e), Line(meaning.format(">" if discriminant else "=")), *_directions(e)]


def _by_invariants(e: Equilibrium) -> list[Line]:
    """Return the working from a Jacobian of two variables to its eigenvalues."""
    trace, product, discriminant = invariants(e.eigenvalues)
    (a, b), (c, d) = _entries(e)
    sides: dict[str, list[Math | str]] = {name: [] for name in "τΔDλ"}
    if found := operands((a, d), lambda a, d: [a + d], [trace]):
        sides["τ"].append(f"{in_full(found[0][0])} + {factor(found[0][1])}")
    if found := operands((a, d, b, c), lambda a, d, b, c: [a * d - b * c], [product]):
        sides["Δ"].append("{} × {} − {} × {}".format(*map(factor, found[0])))
    if found := operands((trace, product), lambda t, p: [t * t - 4 * p], [discriminant]):
        sides["D"].append("{}² − 4 × {}".format(*map(factor, found[0])))
    first, second = sorted(e.eigenvalues, key=lambda z: (-z.real, -z.imag))
    if found := operands((trace, discriminant), _roots, [first.real, second.real, first.imag]):
        sides["λ"].append(fraction(f"{in_full(found[0][0])} ± √{factor(found[0][1])}", "2"))
    results = *map(figure, (trace, product, discriminant)), _eigenvalues(e)
    worked = [_numbers(e)] + [
        equal(name, *own, result)
        for (name, own), result in zip(sides.items(), results, strict=True)
    ]
    return [Line(math=m) for m in worked]


def _roots(trace: Fraction, discriminant: Fraction) -> list[Fraction]:
    """Return the real part of each eigenvalue, and the imaginary part of the first."""
    real, imaginary = (square_root(max(n, Fraction(0))) for n in (discriminant, -discriminant))
    return [(trace + real) / 2, (trace - real) / 2, imaginary / 2]


def _directions(e: Equilibrium) -> list[Line]:
    """Return a line for each real eigenvector, scaled so that its first nonzero entry is 1."""
    entries = np.array(_entries(e))
    if not (entries - entries[0, 0] * np.eye(2)).any():
        return [Line("J is a multiple of the identity, so every direction is an eigenvector.")]
    lines = []
    for value, vector in eigenvectors(entries, e.eigenvalues):
        way = "leads out" if value > 0 else "leads in" if value else "is neutral"
        words = f"For λ = {figure(value)}, solve (J − λI)v = 0. This direction {way}:"
        lines.append(
            Line(words, equal("v", place((vector / (vector[0] or vector[1]) + 0.0).tolist())))
        )
    return lines


def _in_space(e: Equilibrium) -> list[Line]:
    """Return the working for three or more variables: J, its eigenvalues and the kind."""
    growing = sum(z.real > 0 for z in e.eigenvalues)
    counted = {0: "No eigenvalue has", 1: "One eigenvalue has", 2: "Two eigenvalues have"}
    rest = f"{growing} eigenvalues" if growing < len(e.point) else all_of(growing).capitalize()
    meaning = f"{counted.get(growing, f'{rest} have')} a positive real part: {e.kind}."
    if e.kind is Kind.NON_HYPERBOLIC:
        least = min(e.eigenvalues, key=lambda z: abs(z.real))
        meaning = _ZERO_REAL_PART if least.imag else _ZERO_EIGENVALUE
    trace, product = float(np.trace(_entries(e))), math.prod(e.eigenvalues).real
    return [
        Line(math=_numbers(e)),
        Line(math=joined(f"trace = {figure(trace)},  determinant = {figure(product)}")),
        Line("The roots of det(J − λI) = 0 are", equal("λ", _eigenvalues(e))),
        Line(meaning),
    ]


def _entries(e: Equilibrium) -> list[list[float]]:
    """Return the Jacobian's entries, with rounding error on the diagonal set to 0.

    Where the algebra has an exact 0, a species' growth at equilibrium leaves a tiny remainder.
    """
    noise = (abs(e.jacobian) < 1e-12 * max(map(abs, e.eigenvalues))) & np.eye(
        len(e.point), dtype=bool
    )
    smallest = min(abs(z.real) for z in e.eigenvalues)
    slow = np.isclose(abs(e.jacobian), smallest, rtol=1e-6, atol=0)  # a true eigenvalue
    return np.where(noise & ~slow, 0.0, e.jacobian).tolist()


def _numbers(e: Equilibrium) -> Math:
    """Write the Jacobian at an equilibrium as a matrix of rounded numbers."""
    return joined("J ≈ ", matrix([map(figure, row) for row in _entries(e)]))


def _eigenvalues(e: Equilibrium) -> str:
    return (", " if e.point[3:] else " and ").join(eigenvalue_texts(e.eigenvalues, figure))
