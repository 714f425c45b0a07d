"""Sentences that explain an equilibrium's classification from its eigenvalues."""

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.attractors import kind_name, listed
from lvapp.explain.notation import eigenvalues, point

_REASONS = {
    Kind.STABLE_NODE: "both eigenvalues are negative, so every small push fades",
    Kind.UNSTABLE_NODE: "both eigenvalues are positive, so every small push grows",
    Kind.SADDLE: "the eigenvalues differ in sign, so it attracts one way and repels another",
    Kind.STABLE_SPIRAL: "the eigenvalues are complex with a negative real part, so swings die down",
    Kind.UNSTABLE_SPIRAL: "the eigenvalues are complex with a positive real part, so swings grow",
    Kind.CENTRE: "the eigenvalues are imaginary and a quantity is conserved, so swings last",
    Kind.STABLE: "every eigenvalue has a negative real part, so every small push fades",
    Kind.UNSTABLE: "every eigenvalue has a positive real part, so every small push grows",
}
_ON_A_LINE = {
    Kind.STABLE: "the rate falls through 0 there, so a small push fades",
    Kind.UNSTABLE: "the rate rises through 0 there, so a small push grows",
}
"""The reasons for a model with one variable."""
OVER_A_PERIOD = {
    "stable": "over a whole period of the rates, every small push fades",
    "unstable": "over a whole period of the rates, every small push grows",
    "saddle": "over a whole period of the rates, some small pushes grow and others fade",
    "non-hyperbolic": "some small push neither grows nor fades over a period, to first order",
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


def _because(e: Equilibrium) -> str:
    if e.floquet:
        return OVER_A_PERIOD[e.kind.stability]
    if e.kind is not Kind.NON_HYPERBOLIC:
        return (_REASONS if len(e.point) > 1 else _ON_A_LINE)[e.kind]
    cause = (
        "an eigenvalue has a real part of 0" if e.eigenvalues else "the rates have no derivative"
    )
    result = "the flow beside it decides" if e.decided else "the eigenvalues cannot tell"
    return f"{cause}, so {result}"
