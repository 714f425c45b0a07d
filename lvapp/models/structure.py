"""Detects which kind of system a model is, for given values of its parameters."""

import ast
from fractions import Fraction

from lvapp.equations.algebra import per_capita
from lvapp.equations.expression import exact
from lvapp.models.maps import Map
from lvapp.models.model import Model, Point
from lvapp.models.polynomial import Monomial, expand
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import LotkaVolterra, System
from lvapp.models.timed import Timed

COEFFICIENT_BITS = 310
"""With a coefficient beyond 2 to the power of ± this, exact equilibria might overflow floats."""

_ZERO = Fraction(0)
_PROBES = [(Fraction(x), Fraction(y)) for x, y in ((0, 0), (1, 0), (0, 1), (1013, 7), (3, 977))]
"""Points at which a rational function is tested, exactly, for being linear."""


def exact_values(model: Model, values: Point) -> dict[str, Fraction]:
    """Return the value of each parameter as a fraction, by its name."""
    return {p.name: exact(value) for p, value in zip(model.parameters, values, strict=True)}


def system_of(model: Model, values: Point) -> System:
    """Return the system that a model is at these values.

    It is a LotkaVolterra if each rate is its own variable times a linear function, and otherwise a
    Nonlinear. If the rates depend on time, it is a Timed, at the moment 0. In steps, it is a Map.
    """
    if model.discrete:
        return Map(model, values)
    if model.timed:
        return Timed(model, values)
    species = range(len(model.states))
    rates = expand(
        [s.rate for s in model.states], [s.name for s in model.states], exact_values(model, values)
    )
    if rates and all(_linear_per_capita(rate, i) for i, rate in enumerate(rates)):
        return LotkaVolterra(
            tuple(rates[i].get((i,), _ZERO) for i in species),
            tuple(
                tuple(rates[i].get((min(i, j), max(i, j)), _ZERO) for j in species) for i in species
            ),
            floored=not model.signed,
        )
    system = Nonlinear(model, values, area_preserving=bool(rates and not _has_divergence(rates)))
    system.absent_at_rest = _absent_at_rest(rates) if rates else ()
    return system


def flow_like(model: Model, values: Point) -> LotkaVolterra | None:
    """Return the flow with the same nullclines as a map of Leslie–Gower competitors, or None.

    In that map, a step divides each of two species by a linear function of both.
    """
    names, known = [state.name for state in model.states], exact_values(model, values)
    if not model.discrete or len(names) != 2:
        return None
    rows = []
    for state in model.states:
        factor = per_capita(state.next_value, state.name)
        if not factor or any(isinstance(node, ast.Call) for node in ast.walk(factor)):
            return None
        divisors = []
        for point in _PROBES:
            terms = expand([factor], [], known | dict(zip(names, point, strict=True)))
            if not terms or terms[0].get((), _ZERO) <= 0:
                return None
            divisors.append(1 / terms[0][()])
        base, first, second = divisors[0], divisors[1] - divisors[0], divisors[2] - divisors[0]
        if min(first, second) < 0 or divisors != [
            base + first * x + second * y for x, y in _PROBES
        ]:
            return None
        rows.append((1 - base, (-first, -second)))
    intrinsic, interaction = zip(*rows, strict=True)
    return LotkaVolterra(intrinsic, interaction, floored=True)


def _linear_per_capita(rate: dict[Monomial, Fraction], species: int) -> bool:
    return all(
        species in monomial
        and len(monomial) <= 2
        and abs(c.numerator.bit_length() - c.denominator.bit_length()) <= COEFFICIENT_BITS
        for monomial, c in rate.items()
    )


def _absent_at_rest(rates: list[dict[Monomial, Fraction]]) -> tuple[int, ...]:
    """Return some variables, if the rates vanish just where those are 0 whatever the others are.

    In an SEIR epidemic, R′ = γI forces I to 0. Then I′ = σE forces E to 0, and no term is left.
    """
    absent = set[int]()
    while any(left := [[term for term in rate if absent.isdisjoint(term)] for rate in rates]):
        forced = {terms[0][0] for terms in left if len(terms) == 1 and len(terms[0]) == 1}
        if not forced:
            return ()
        absent |= forced
    return tuple(sorted(absent)) if len(absent) < len(rates) else ()


def _has_divergence(rates: list[dict[Monomial, Fraction]]) -> bool:
    total: dict[Monomial, Fraction] = {}
    for i, rate in enumerate(rates):
        for monomial, c in rate.items():
            if i in monomial:
                rest = monomial[: monomial.index(i)] + monomial[monomial.index(i) + 1 :]
                total[rest] = total.get(rest, _ZERO) + monomial.count(i) * c
    return any(total.values())
