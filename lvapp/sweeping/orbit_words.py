"""What the orbit diagram of a map shows besides its bifurcations, in sentences."""

import numpy as np

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.explain.notation import number
from lvapp.models.system import Mask
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import diagram_notes, digits_of

FEWEST_COLUMNS = 3
"""Something that is seen at fewer values is not worth a sentence."""


def orbit_notes(sweep: Sweep) -> list[str]:
    """Say where there is chaos, where orbits leave, and where the start decides."""
    found, fates = sweep.orbits, sweep.orbits.fates

    def columns(which: Mask) -> np.ndarray:
        return np.bincount(found.columns[which], minlength=len(found.values))

    lasting, circles = columns(fates.lasting), columns(fates.are(Behaviour.CIRCLE)) > 0
    repeating = columns(fates.lasting & (fates.periods > 0))
    leaving = "some orbits" if (lasting * columns(~fates.lasting)).any() else "orbits"
    facts = {
        "orbits go round an invariant circle": circles,
        "there is chaos: the Lyapunov exponent is above 0": columns(fates.are(Behaviour.CHAOS)) > 0,
        "attractors coexist, and the start decides": (repeating > 0) & (lasting > 1),
        f"{leaving} overshoot 0 and die out": columns(fates.are(Behaviour.COLLAPSE)) > 0,
        f"{leaving} escape, and are not drawn": columns(fates.are(Behaviour.RUNAWAY)) > 0,
        "no orbit was seen to settle": columns(~fates.are(None)) == 0,
    }
    notes = [
        f"{_stretch(sweep, where)}, {what}."
        for what, where in facts.items()
        if where.sum() >= FEWEST_COLUMNS
    ]
    short = ["The work budget ran out, so some orbits are missing."] * (not found.complete)
    return notes + short + diagram_notes(sweep)


def _stretch(sweep: Sweep, where: Mask) -> str:
    """Write the values at which something was seen, such as "For r from 4 to 5"."""
    values, digits = sweep.orbits.values.tolist(), digits_of(sweep.span, 3)
    values[0], values[-1] = sweep.span.low, sweep.span.high
    seen = np.flatnonzero(where)
    parts = np.split(seen, 1 + np.flatnonzero(np.diff(seen) > len(values) / 4))
    ends = [[number(values[part[side]], digits) for side in (0, -1)] for part in parts]
    share = len(seen) / sum(np.ptp(part) + 1 for part in parts)
    some = "For" if share == 1 else "For most" if share > 0.6 else "For some"
    spans = (f"near {low}" if low == high else f"from {low} to {high}" for low, high in ends)
    return f"{some} {sweep.parameter.label} {' and '.join(spans)}"
