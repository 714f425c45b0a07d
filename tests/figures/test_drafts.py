"""A draft is right to a pixel, and a picture to a millionth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.core.trajectories import Care
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.page.controls import MENU
from lvapp.switching import presets_of
from tests.harness.cases import analyse, powers

PIXELS = 1000
PRESETS = {f"{model.id}: {name}": s for model in MENU for name, _, s in presets_of(model)}


@pytest.mark.parametrize("name", PRESETS)
def test_a_draft_is_within_a_pixel_of_the_picture_and_has_its_verdict(name):
    scenario = Analysis(replace(PRESETS[name], duration=1.01 * PRESETS[name].duration)).pinned()
    draft, picture = (
        Analysis(replace(scenario, duration=PRESETS[name].duration), Care.DRAFT),
        Analysis(scenario),
    )
    sides = np.ptp(np.reshape(scenario.window, (-1, 2)), axis=1)[: len(scenario.starts[0]), None]
    for rough, fine in zip(draft.trajectories, picture.trajectories, strict=True):
        times = np.linspace(0, min(rough.curve.times[-1], fine.curve.times[-1]), 200)
        exact = fine.orbit.at(times) / sides
        errors = abs(rough.orbit.at(times) / sides - exact)[:, (abs(exact) < 1).all(axis=0)]
        assert errors.max() < 1 / PIXELS
    assert verdict_of(draft).headline == verdict_of(picture).headline


def test_a_draft_claims_nothing_that_it_has_not_checked():
    def draft(equations):
        return Analysis(analyse(f"model=custom&equations={equations}").scenario, Care.DRAFT)

    assert verdict_of(draft("x'=10(y-x);y'=x(28.1-z)-y;z'=xy-8z/3")).headline == "Not yet known"
    ((fate, _),) = fates_of(draft("x'=y;y'=-x-1e-6y&start=1,0&duration=300"))
    assert fate == "Still on its way"


@settings(max_examples=12)
@given(powers(3.3, 3.8), powers(-0.3, 0.3), powers(1, 3))
def test_orbits_that_swing_widely_are_right_to_a_millionth_at_rest(capacity, r, prey):
    def rates(_, logs):
        x, y = np.exp(logs)
        fed = 1 + 0.002 * x
        return r * (1 - x / capacity) - 0.02 * y / fed, 0.0008 * x / fed - 0.15

    link = f"model=rosenzweig-macarthur&K={capacity}&r={r}&start={prey},40&duration=300"
    (trajectory,) = analyse(link).trajectories
    exact = solve_ivp(rates, (0, 300), np.log([prey, 40]), "DOP853", rtol=1e-13, atol=1e-13)
    assert trajectory.orbit.end == pytest.approx(np.exp(exact.y[:, -1]), rel=1e-6, abs=0)
