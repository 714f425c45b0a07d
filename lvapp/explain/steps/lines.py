"""The first worked steps: the equations, their nullclines, and the invasion tests."""

import ast
from fractions import Fraction

from lvapp.core.equilibria.regimes import Regime
from lvapp.equations import algebra, parse
from lvapp.equations.expression import names_in
from lvapp.explain.notation import comparison, point
from lvapp.explain.steps.rounding import figure
from lvapp.explain.steps.working import Heading, Line, Section, Working, equal, joined
from lvapp.explain.totals import named_totals
from lvapp.explain.typeset import called, sentence, stated
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import LotkaVolterra

_TURNED = str.maketrans("<>", "><")
_AT_TOTALS = {"stable": ", and it attracts", "saddle": ", but an unstable one"}
"""What an equilibrium's stability at fixed totals means. The pull to them is always stable."""


def equations(w: Working) -> Section:
    """Return the section that states each equation in symbols and in the current numbers."""
    trees = [state.next_value if w.model.discrete else state.rate for state in stated(w.model)]
    lines = [
        Line(math=equal(w.rate(i), w.symbols(tree, indexed=True), w.numbers(tree, indexed=True)))
        for i, tree in enumerate(trees)
    ]
    if w.lagged:
        names = ", ".join(state.label for state in w.model.states)
        lines.append(Line(f"Each earlier value is a further variable: the state is ({names})."))
    return Section("The equations", lines)


def nullclines(w: Working) -> Section:
    """Return the section that derives each nullcline. It is empty except for two variables."""
    lines: list[Line | Heading] = []
    variables = {state.name for state in w.model.states}
    for i, state in enumerate(w.model.states if len(w.model.states) == 2 and not w.lagged else ()):
        growth, solved = w.formulas.growth[i], w.formulas.nullclines.get(i)
        lines.append(Heading(f"Where {state.label} does not change"))
        if growth:
            words = f"The {w.noun} is 0 on the axis {state.label} = 0, and where"
            lines.append(Line(words, joined(w.symbols(growth), " = 0")))
        elif variables.isdisjoint(names_in(state.rate)) and w.value(state.rate):
            lines.append(Line(f"Nowhere: its {w.noun} is a constant."))
        else:
            lines.append(Line(f"The {w.noun} is 0 where", joined(w.symbols(state.rate), " = 0")))
        if solved and _defined(w, solved.tree):
            sides = w.state(solved.species), w.symbols(solved.tree), w.numbers(solved.tree)
            lines.append(Line("That is, where", equal(*sides)))
        lines += _intercepts(w, i)
    return Section("Nullclines", lines)


def _defined(w: Working, tree: ast.expr) -> bool:
    """Return whether an expression has a value at an arbitrary point, for these parameters."""
    anywhere = {state.name: Fraction(1013, 977) for state in w.model.states}
    return w.value(tree, anywhere) is not None


def _intercepts(w: Working, species: int) -> list[Line]:
    """Return the working for where a Lotka–Volterra nullcline meets each axis."""
    system, lines = w.analysis.system, []
    if not isinstance(system, LotkaVolterra) or not system.a[species].any():
        return []
    if not system.intrinsic[species] and not system.a[species].all():
        along = w.model.states[system.interaction[species].index(0)].label
        return [Line(f"That is the {along} axis.")]
    for axis in (species, 1 - species):
        label, slope = w.model.states[axis].label, system.interaction[species][axis]
        if not slope:
            lines.append(Line(f"It is parallel to the {label} axis."))
            continue
        place, tree = -system.intrinsic[species] / slope, intercept_name(w.model, species, axis)
        tree = tree or w.formulas.intercept(species, axis)
        words = f"It meets the {label} axis{', behind the origin,' * (place < 0)} at"
        worked = w.chain(tree) if tree and w.value(tree) == place else [figure(place)]
        lines.append(Line(words, equal(*worked)))
    return lines


def totals(w: Working) -> Section:
    """Return the section that names the conserved totals, and the rest that the start's allow."""
    wanted = w.analysis.equilibria.many or w.model.timed or w.model.discrete
    sums, level = (named_totals(w.analysis), w.analysis.at_totals) if wanted else ([], None)
    lines = [
        Line("The terms of the rates cancel in this sum, so it keeps its value:", equal(*one))
        for one in sums[:1]
    ]
    lines += [Line("So does", equal(*one)) for one in sums[1:]]
    if lines and w.analysis.scenario.starts:
        lines.append(Line(f"The numbers are those of start {w.analysis.scenario.featured + 1}."))
    resting = [
        e for e in (level.known if level else ()) if min(e.point) >= 0 or not w.analysis.positive
    ]
    for e in resting[:4]:
        words = (
            f"Among states with {'these totals' if sums[1:] else 'this total'}, {point(e.point)}"
        )
        lines.append(Line(f"{words} is an equilibrium{_AT_TOTALS.get(e.stability, '')}."))
    return Section("Conserved totals", lines)


def invasion(w: Working) -> Section:
    """Return the section that works out each species' growth when rare, with the other resident.

    It is empty unless there are two species, each a factor of its own rate.
    """
    states, equilibria = w.model.states, w.analysis.equilibria
    lines: list[Line | Heading] = []
    for rare in (0, 1) if len(states) == 2 and w.analysis.system.all_factored else ():
        resident, growth = 1 - rare, w.formulas.growth[rare]
        alone = w.formulas.equilibria.get((resident,))
        if not (growth and alone and (resident in equilibria.capacities or equilibria.regime)):
            continue
        rests = [e for e in equilibria.known if e.present == (rare == 1, rare == 0)]
        if any(e.discrete and abs(e.jacobian[resident, resident]) > 1 for e in rests):
            continue  # the resident does not stay at its fixed point
        there = {states[rare].name: algebra.ZERO, states[resident].name: alone[0].tree}
        tree = algebra.substituted(growth, there, tidy=True)
        if (value := w.value(tree)) is None:
            continue
        step = " in a step" * w.model.discrete
        size = equal(w.state(resident), *w.chain(alone[0].tree)).text
        words = f"With {states[rare].label} near 0 and {size}, its growth per head{step} is"
        lines += [
            Heading(f"Can {called(states[rare])} invade?"),
            Line(words, equal(*w.chain(tree))),
            _invasion_result(w, rare, value),
        ]
    return Section("Invasion tests", lines)


def _invasion_result(w: Working, rare: int, growth: Fraction) -> Line:
    """Say whether species `rare` can invade, with the model's own inequality if one applies."""
    who, regime = sentence(w.model.states[rare]), w.analysis.equilibria.regime
    if growth:
        words = f"{who} can invade" if growth > 0 else f"{who} cannot invade"
    elif regime is Regime.NEUTRAL_LINE:
        words = "Exactly 0: an invader neither grows nor declines, at any size on the line"
    else:
        words = "Exactly 0: a borderline case, in which this test cannot decide"
    if not w.model.invasion or not regime:
        return Line(f"{words}.")
    first, second = map(parse, w.model.invasion[rare])
    left, sign, right = comparison(w.value(first) or Fraction(0), w.value(second) or Fraction(0))
    if w.symbols(first).text == "1":  # the parameter reads better first
        return Line(
            f"{words}:", joined(w.symbols(second), f" = {right} {sign.translate(_TURNED)} 1")
        )
    test = joined(w.symbols(first), f" {sign} ", w.symbols(second), f",  as {left} {sign} {right}")
    return Line(f"{words}:", test)
