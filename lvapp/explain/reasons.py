"""Sentences that explain an equilibrium's classification from its eigenvalues."""

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.attractors import kind_name, listed
from lvapp.explain.notation import eigenvalues, number, point

_REASONS = {
    Kind.STABLE_NODE: "both eigenvalues are negative, so small perturbations decay",
    Kind.UNSTABLE_NODE: "both eigenvalues are positive, so small perturbations grow",
    Kind.SADDLE: "the eigenvalues differ in sign, so one direction attracts and another repels",
    Kind.STABLE_SPIRAL: "complex eigenvalues have a negative real part, so oscillations decay",
    Kind.UNSTABLE_SPIRAL: "complex eigenvalues have a positive real part, so oscillations grow",
    Kind.CENTRE: "the eigenvalues are imaginary and a quantity is conserved, so oscillations last",
    Kind.STABLE: "every eigenvalue has a negative real part, so small perturbations decay",
    Kind.UNSTABLE: "every eigenvalue has a positive real part, so small perturbations grow",
}
_ON_A_LINE = {
    Kind.STABLE: "the rate falls through 0 there, so a small perturbation decays",
    Kind.UNSTABLE: "the rate rises through 0 there, so a small perturbation grows",
}
"""The reasons for a model with one variable."""
_IN_STEPS = {
    Kind.SADDLE: "eigenvalues lie inside and outside the unit circle, so some perturbations grow",
    Kind.STABLE_SPIRAL: "complex eigenvalues lie inside the unit circle, so oscillations decay",
    Kind.UNSTABLE_SPIRAL: "complex eigenvalues lie outside the unit circle, so oscillations grow",
}
"""The reasons for a map of several variables, apart from those of nodes."""
OVER_A_PERIOD = {
    "stable": "over a whole period of the rates, every small perturbation decays",
    "unstable": "over a whole period of the rates, every small perturbation grows",
    "saddle": "over a whole period of the rates, some small perturbations grow and others decay",
    "non-hyperbolic": "some perturbation neither grows nor decays over a period, to first order",
}
"""The reasons for a constant solution whose Jacobian varies with time."""


def reason(equilibrium: Equilibrium) -> str:
    """Explain why an equilibrium is of its kind, and give its eigenvalues if it has any."""
    values = eigenvalues(equilibrium.eigenvalues)
    title = "Eigenvalues" if equilibrium.eigenvalues[1:] else "Slope"
    if equilibrium.floquet:
        title = "Floquet exponents" if equilibrium.eigenvalues[1:] else "Mean slope"
    return f"{reasons([equilibrium])} {title}: {values}." if values else reasons([equilibrium])


def reasons(equilibria: list[Equilibrium]) -> str:
    """Explain each equilibrium's kind, with one sentence for all of the same kind and reason."""
    groups: dict[tuple[str, str], list[str]] = {}
    for e in equilibria:
        groups.setdefault((kind_name(e), _because(e)), []).append(point(e.point))
    return " ".join(
        f"{kind.capitalize()} at {listed(at)}: {why}." for (kind, why), at in groups.items()
    )


def in_steps(e: Equilibrium) -> str:
    """Return a clause that explains the kind of a map's fixed point, by the unit circle."""
    if not e.eigenvalues:
        return "the map has no derivative, so no eigenvalue can tell"
    slope, single = e.eigenvalues[0].real, len(e.point) == 1
    if e.kind is Kind.NON_HYPERBOLIC and single:
        result = "the steps beside it decide" if e.decided else "it cannot tell"
        return f"the slope is {number(slope)}, on the border, so {result}"
    if e.kind is Kind.NON_HYPERBOLIC:
        result = "but another is outside it" if e.decided else "so the eigenvalues cannot tell"
        return f"an eigenvalue is on the unit circle, {result}"
    result = "decays" if e.stable else "grows"
    if not single:
        side = "inside" if e.stable else "outside"
        usual = f"every eigenvalue is {side} the unit circle, so every small perturbation {result}"
        return _IN_STEPS.get(e.kind, usual)
    if slope < 0:
        place = "between −1 and 0" if e.stable else "below −1"
        return (
            f"the slope is {place}, so a small perturbation changes side at each step, and {result}"
        )
    place = "0" if not slope else "between 0 and 1" if e.stable else "above 1"
    return f"the slope is {place}, so a small perturbation {result}"


def _because(e: Equilibrium) -> str:
    if e.floquet:
        return OVER_A_PERIOD[e.kind.stability]
    if e.discrete:
        return in_steps(e)
    if e.kind is not Kind.NON_HYPERBOLIC:
        return (_REASONS if len(e.point) > 1 else _ON_A_LINE)[e.kind]
    cause = (
        "an eigenvalue has a real part of 0" if e.eigenvalues else "the rates have no derivative"
    )
    result = "the flow beside it decides" if e.decided else "the eigenvalues cannot tell"
    return f"{cause}, so {result}"
