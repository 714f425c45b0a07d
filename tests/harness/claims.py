"""Checks the claims that a data file makes of a scenario. docs/gallery.md lists their keys."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.explain.course import quantities_of
from lvapp.lazy import lazy
from lvapp.scenario import MAX_STEPS

LONGER = 20
"""The long run lasts this many times the scenario's duration."""


class Findings:
    """What the analysis finds of a scenario. Each method gives the value of one key of a claim."""

    def __init__(self, scenario):
        self.scenario, self.analysis = scenario, Analysis(scenario)

    @lazy
    def _long_run(self):
        most = MAX_STEPS if self.scenario.model.discrete else math.inf
        longer = replace(self.scenario, duration=min(LONGER * self.scenario.duration, most))
        return Analysis(longer, Accuracy.RECORD).trajectories

    def regime(self):
        equilibria = self.analysis.equilibria
        return (equilibria.as_flow or equilibria).regime or "none"

    def equilibria(self):
        at_totals = self.analysis.at_totals
        return [
            {
                "at": e.point,
                "kind": e.kind,
                "stability": e.stability,
                "eigenvalues": [[z.real, z.imag] for z in e.eigenvalues],
            }
            for e in (*self.analysis.all_equilibria, *(at_totals.known if at_totals else ()))
        ]

    def attractors(self):
        return sum(e.attracts for e in self.analysis.all_equilibria)

    def last(self):
        return [t.solution.end for t in self.analysis.trajectories]

    def peaks(self):
        return [m.greatest for m in self.analysis.measures]

    def means(self):
        return [m.mean for m in self.analysis.measures]

    def ends(self):
        return [t.solution.end for t in self._long_run]

    def outcomes(self):
        return [t.outcome.word for t in self._long_run]

    def periods(self):
        return [t.period or "none" for t in self._long_run]

    def cycles(self):
        return [
            {"period": c.period, "stability": c.stability, "min": low, "max": high}
            for c in self.analysis.cycles
            for low, high in [c.extremes]
        ]

    def exponent(self):
        found = self.analysis.swinging
        return next((one.exponent for one in (*found.chaos, *found.circles)), "none")

    def invariant_circles(self):
        return len(self.analysis.swinging.circles)

    def saddle_loop(self):
        return self.analysis.swinging.loop

    def quantities(self):
        known = [one for one in quantities_of(self.analysis) if not one.withheld]
        return {one.key: "none" if one.value is None else one.value for one in known}


def agrees(claimed, found, tolerance):
    """Return whether a finding bears out a claim.

    A table claims only its own keys, a list of tables only that each is among those found, and nan
    claims nothing. An empty list or table claims that there is none.
    """
    if claimed in ([], {}):
        return len(found) == 0
    if isinstance(claimed, dict):
        return all(agrees(value, found[key], tolerance) for key, value in claimed.items())
    if isinstance(claimed, list) and isinstance(claimed[0], dict):
        return all(any(agrees(one, other, tolerance) for other in found) for one in claimed)
    if isinstance(claimed, list):
        pairs = zip(claimed, found, strict=True)
        return len(claimed) == len(found) and all(agrees(*pair, tolerance) for pair in pairs)
    if isinstance(claimed, str | bool) or isinstance(found, str):
        return claimed == found
    return np.isnan(claimed) or found == pytest.approx(claimed, tolerance, 1e-6 * (not claimed))


def check_claims(scenario, claims, findings=Findings):
    """Assert each claim, and that there is one, with a note of what it rests on."""
    claims, found = dict(claims), findings(scenario)
    assert claims.pop("basis", None), "claims.basis must say where the values come from"
    tolerance = claims.pop("tolerance", 1e-3)
    assert claims, "a preset must claim something"
    for key, claimed in claims.items():
        actual = getattr(found, key)()
        assert agrees(claimed, actual, tolerance), f"{key}: claimed {claimed}, found {actual}"
