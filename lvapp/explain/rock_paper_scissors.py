"""The verdict for three competitors that beat each other in a ring, as in May and Leonard's."""

from lvapp.analysis import Analysis
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.findings import Verdict
from lvapp.explain.method import EXACT
from lvapp.models.system import LotkaVolterra

METHOD = (
    f"{EXACT} Each species alone is a saddle, which the next can invade. With equal growth rates "
    "there is no limit cycle or chaos, so the eigenvalues where all three coexist decide the rest."
)


def ring_verdict(analysis: Analysis) -> Verdict | None:
    """Return the verdict if each species ousts another and they cannot settle, or else None."""
    system = analysis.system
    if not isinstance(system, LotkaVolterra) or system.dimension != 3 or not system.acyclic:
        return None
    known = [e for e in analysis.equilibria.known if min(e.point) >= 0]
    if [sum(e.present) for e in known] != [0, 1, 1, 1, 3] or system.a.max() > 0:
        return None
    if (
        any(e.kind is not Kind.SADDLE for e in known[1:4])
        or known[-1].stable
        or not analysis.positive
    ):
        return None
    if known[-1].kind is Kind.NON_HYPERBOLIC:
        reason = "Each species ousts another in turn, in cycles whose size depends on the start."
        return Verdict("Neutral cycles", reason, method=METHOD)
    reason = "As in rock–paper–scissors, each species ousts another, and dominates for ever longer."
    return Verdict("Heteroclinic cycle", reason, method=METHOD)
