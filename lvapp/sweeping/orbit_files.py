"""The attractors of an orbit diagram, as the records of a JSON file and the rows of a CSV file."""

from typing import Any

import numpy as np

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.orbit_diagram import OrbitDiagram

STATES = 50
"""How many states are given of an orbit that does not repeat."""


def orbit_records(found: OrbitDiagram) -> list[dict[str, Any]]:
    """Return each attractor at each value, with its period, its exponent and its states."""
    fates = found.fates
    counts = np.where(fates.periods, fates.periods, STATES * ~fates.are(Behaviour.RUNAWAY))
    states = found.states(np.arange(len(counts)), int(counts.max(initial=1)))
    exponents = np.where(fates.lasting & (fates.exponents > -200), fates.exponents, np.nan)
    return [
        {
            "value": float(found.values[found.columns[i]]),
            "behaviour": fates.behaviours[i],
            "period": int(fates.periods[i]) or None,
            "exponent": float(exponents[i]) if np.isfinite(exponents[i]) else None,
            "points": points[np.isfinite(points).all(axis=1)].tolist(),
        }
        for i, count in enumerate(counts.tolist())
        for points in [states[:count, :, i]]
    ]
