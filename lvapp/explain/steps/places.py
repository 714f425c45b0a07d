"""The worked step that finds each equilibrium, and says when it is biologically valid."""

import ast
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.equations.expression import names_in
from lvapp.equations.names import LAG
from lvapp.explain.attractors import continuum_name, listed, resting_states, through
from lvapp.explain.steps import linear, quadratic
from lvapp.explain.steps.rounding import figure
from lvapp.explain.steps.working import Heading, Line, Section, Working, equal
from lvapp.explain.typeset import called, sentence, stated
from lvapp.models.formulas import Formula, Quadratic
from lvapp.models.system import LotkaVolterra

LETTERS = "PQRSTUVW"
"""The names of the equilibria that are worked through."""
MOST_WORKED = len(LETTERS)


def place(coordinates: Sequence[float | Fraction]) -> str:
    """Write a point with the rounding of worked steps, or a bare number for one coordinate."""
    text = ", ".join(map(figure, coordinates))
    return f"({text})" if len(coordinates) > 1 else text


def most_worked(w: Working) -> int:
    """Return how many equilibria are worked through: fewer where each takes a large matrix."""
    return MOST_WORKED // 2 if w.analysis.equilibria.many else MOST_WORKED


def in_order(w: Working) -> list[Equilibrium]:
    """Return the equilibria to work through. Beyond three variables, stable ones come first."""
    analysis = w.analysis
    if not analysis.equilibria.many:
        return list(analysis.visible.equilibria)
    meant = [e for e in analysis.all_equilibria if min(e.point) >= 0 or not analysis.positive]
    return sorted(meant, key=lambda e: not e.attracts)


def equilibria(w: Working) -> Section:
    """Return the section that finds the equilibria, by formula where there is one.

    Any others in the window are listed without working, followed by the continua.
    """
    visible, size = w.analysis.visible, len(w.model.states)
    lines: list[Line | Heading] = []
    solved: list[list[float]] = []
    many = w.analysis.equilibria.many
    always = all(w.formulas.growth)
    if (always or w.model.discrete) and any(not any(e.point) for e in w.analysis.equilibria.known):
        solved.append([0] * size)
        words = f"{place([0] * size)} is {'always ' * always}an equilibrium."
        lines += [
            Heading("No population" if always or w.analysis.positive else "At 0"),
            Line(words),
        ]
    for present, formulas in w.formulas.equilibria.items():
        if any(isinstance(f.tree, ast.Constant) and not f.tree.value for f in formulas):
            continue  # a size of 0 repeats the equilibrium without that species
        lines += [Heading(_who(w, present)), *_solution(w, formulas, solved)]
    for present, equation in w.formulas.quadratics.items():
        if working := _roots(w, equation, solved):
            lines += [Heading(_who(w, present))] * (size > 1)
            lines += working

    if not lines and (working := linear.equilibrium(w)):
        lines, solved = [*working], [list(e.point) for e in visible.equilibria]

    others = [e for e in in_order(w) if not any(np.allclose(e.point, p, 1e-6, 0) for p in solved)]
    if others:
        exact = isinstance(w.analysis.system, LotkaVolterra)
        how = "Solving the linear equations" if exact else "Solving for that numerically"
        where = " in this window" * (not w.model.family and not many)
        more = [f"{n} more" for n in [len(others) - most_worked(w)] if n > 0]
        found = listed([place(e.point) for e in others[: most_worked(w)]] + more)
        lines += [Heading("The others" if exact else "Found numerically")] * bool(lines)
        lines.append(Line(f"Every {w.noun} must be 0. {how} gives{where}: {found}."))
    for continuum in visible.continua[:MOST_WORKED]:
        shape, span = continuum_name(continuum.dimension), through(continuum)
        if (many or continuum.dimension > 1) and (zeros := resting_states(w.model, continuum)):
            span = f", where {zeros},"
        words = (
            f"Every point of a {shape}{span} is an equilibrium. Along it an eigenvalue is "
            f"{int(w.model.discrete)}: a perturbation in that direction is never undone."
        )
        lines += [Heading(f"A {shape} of equilibria"), Line(words)]
    lines = lines or [Line(f"No equilibrium was found{' in this window' * (not many)}.")]
    if not w.analysis.equilibria.exhaustive:
        lines.append(Line("With this many variables the search is not exhaustive."))
    return Section("Equilibria", lines)


def _who(w: Working, present: tuple[int, ...]) -> str:
    """Return the heading for the equilibrium at which these species are present."""
    first, *rest = (w.model.states[i] for i in present)
    if not rest:
        return f"{sentence(first)} alone" if stated(w.model)[1:] else f"{first.label} ≠ 0"
    return f"{listed([sentence(first), *map(called, rest)])} together"


def _solution(w: Working, formulas: Sequence[Formula], solved: list[list[float]]) -> list[Line]:
    """Return the working for one set of species, and add its point, if any, to `solved`."""
    lines: list[Line] = []
    sizes: dict[str, Fraction] = {}
    bottoms = [_bottom(formula.tree) for formula in formulas]
    shared = len(formulas) > 1 and len({b and ast.dump(b) for b in bottoms}) == 1
    if shared and (bottom := bottoms[0]) and set(names_in(bottom)) <= w.values.keys():
        words = "Solving the equations of the nullclines together gives the common denominator"
        lines.append(Line(words, equal(*w.chain(bottom))))
    for formula in formulas:
        star, size = w.state(formula.species, starred=True), w.value(formula.tree, sizes)
        lines.append(Line(math=equal(star, *w.chain(formula.tree, sizes))))
        if size is None:
            return [*lines, Line(_undefined(w, len(formulas)))]
        sizes[w.model.states[formula.species].name] = size

    point = [float(sizes.get(state.name.rstrip(LAG), 0)) for state in w.model.states]
    if w.model.discrete and not _is_fixed(w, sizes):  # as where a power has no root of that sign
        return [*lines, Line("At these values, that is no fixed point.")]
    solved.append(point)
    where = place(point)
    conditions = "; and ".join(dict.fromkeys(filter(None, (_condition(w, f) for f in formulas))))
    if min(sizes.values()) > 0:
        here = f"That holds here: {where}." if conditions and w.values else f"It is at {where}."
    elif min(sizes.values()) == 0:
        here = f"A borderline case: it is at {where}, where it merges with a simpler equilibrium."
    elif w.model.signed:
        here = f"Here it is {where}: an equilibrium, but not one that populations can have."
    else:
        here = f"Here it would be {where}. A population cannot be negative, so it is left out."
    valid = f"Biologically valid when {conditions}." if conditions else "Always biologically valid."
    return [*lines, Line(f"{valid} {here}" if w.values else here)]


def _is_fixed(w: Working, sizes: dict[str, Fraction]) -> bool:
    """Return whether a step leaves these sizes as they are, with any other variable at 0."""
    there = {state.name: sizes.get(state.name.rstrip(LAG), Fraction(0)) for state in w.model.states}
    changes = [(w.value(state.rate, there), there[state.name]) for state in w.model.states]
    return all(change is not None and abs(change) <= abs(n) / 10**6 for change, n in changes)


def _roots(w: Working, equation: Quadratic, solved: list[list[float]]) -> list[Line]:
    """Return the working for a quadratic, and add the point of each root to `solved`."""
    lines, roots = quadratic.roots(w, equation)
    points = []
    for root in roots:
        sizes = {w.model.states[equation.species].name: root}
        if other := equation.other:
            if (size := w.value(other.tree, sizes)) is None:
                return []
            star = w.state(other.species, starred=True)
            lines.append(Line(math=equal(star, *w.chain(other.tree, sizes))))
            sizes[w.model.states[other.species].name] = size
        points.append([float(sizes.get(state.name, 0)) for state in w.model.states])
        if min(sizes.values()) >= 0 or w.model.signed:
            lines.append(Line(f"There is an equilibrium at {place(points[-1])}."))
        else:
            lines.append(
                Line(f"A population cannot be negative, so {place(points[-1])} is left out.")
            )
    solved += points
    return lines


def _bottom(tree: ast.expr) -> ast.expr | None:
    """Return the denominator of a quotient, or None for any other expression."""
    return tree.right if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Div) else None


def _undefined(w: Working, count: int) -> str:
    """Explain why there is no equilibrium when the formulas for `count` species divide by 0."""
    if w.model.discrete:
        return "The formula has no value here, so it gives no single point of this kind."
    opening = "The formula divides by 0, so there is no single point of this kind"
    if count != 2 or not isinstance(w.analysis.system, LotkaVolterra):
        return f"{opening}."
    if any(_spans(c.ends) for c in w.analysis.visible.continua):
        return f"{opening}: the two nullclines are one line."
    return f"{opening}: the nullclines never cross."


def _spans(ends: Sequence[Sequence[float]]) -> bool:
    """Return whether every species is present midway between these ends of a line."""
    return bool(ends) and all(any(column) for column in zip(*ends, strict=True))


def _condition(w: Working, formula: Formula) -> str:
    """Return the condition for a formula to be positive, or "" if it always is."""
    factors = [w.symbols(tree, starred=True).text for tree in formula.deciding or ()]
    if formula.deciding is None or len(factors) > 2:
        return f"{w.state(formula.species, starred=True).text} > 0"
    if len(factors) == 2:
        return f"{factors[0]} has the sign of {factors[1]}"
    return f"{factors[0]} > 0" if factors else ""
