"""A draft is right to a pixel, and a picture to a millionth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.page.gallery import MODELS
from lvapp.page.switching import presets_of
from tests.harness.cases import DEFAULT, analyse, powers, reference
from tests.harness.page import decoded
from tests.harness.pictures import picture

PIXELS = 1000
PRESETS = {
    f"{model.id}: {name}": s
    for model in MODELS.values()
    for name, _, s in presets_of(model)[: None if model.family or model.typed else 1]
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PRESETS)
def test_a_draft_is_within_a_pixel_of_the_picture_and_has_its_verdict(name):
    scenario = Analysis(replace(PRESETS[name], duration=1.01 * PRESETS[name].duration)).pinned()
    draft, picture = (
        Analysis(replace(scenario, duration=PRESETS[name].duration), Accuracy.DRAFT),
        Analysis(scenario),
    )
    low, high = np.reshape(scenario.window, (-1, 2))[: len(scenario.starts[0])].T[:, :, None]
    for rough, fine in zip(draft.trajectories, picture.trajectories, strict=True):
        doubled = [np.log(2) / chaos.exponent for chaos in picture.swinging.chaos]  # then they part
        end = min(
            rough.solution.times[-1],
            fine.solution.times[-1],
            *doubled * (not scenario.model.discrete),
        )
        times = np.linspace(0, end, 200)
        drawn, exact = ((one.at(times) - low) / (high - low) for one in (rough, fine))
        assert abs(drawn - exact)[:, (abs(exact - 0.5) < 1).all(axis=0)].max() < 1 / PIXELS
    # Only a search for responses, or for cycles beyond the plane, is put off. No family needs one.
    may_wait = not scenario.model.family and (draft.system.timed or draft.system.dimension > 2)
    assert verdict_of(draft).headline in {
        verdict_of(picture).headline,
        may_wait and "Not yet known",
    }


def test_a_draft_claims_nothing_that_it_has_not_checked():
    def draft(equations):
        return Analysis(analyse(f"model=custom&equations={equations}").scenario, Accuracy.DRAFT)

    assert verdict_of(draft("x'=10(y-x);y'=x(28.1-z)-y;z'=xy-8z/3")).headline == "Not yet known"
    ((fate, _),) = fates_of(draft("x'=y;y'=-x-1e-6y&start=1,0&duration=300"))
    assert fate == "Still changing"


def test_a_draft_is_within_a_pixel_when_zoomed_in():
    scenario = analyse("start=10,10&duration=8").scenario
    x, y = reference(DEFAULT, (10, 10), 8)(4)
    zoomed = replace(scenario, window=(x - 0.01, x + 0.01, y - 0.01, y + 0.01))
    (rough,) = Analysis(zoomed, Accuracy.DRAFT).trajectories
    assert rough.at(np.array([4.0]))[:, 0] == pytest.approx((x, y), abs=0.02 / PIXELS)


def test_a_draft_is_within_a_pixel_when_zoomed_in_on_the_end_of_a_spiral():
    link = "model=custom&equations=x'=-x-4y;y'=4x-y&start=1,0&duration=14"
    scenario = analyse(f"{link}&window=-1e-5,1e-5,-1e-5,1e-5").scenario
    (rough,), times = Analysis(scenario, Accuracy.DRAFT).trajectories, np.linspace(11.6, 14, 50)
    exact = np.exp(-times) * [np.cos(4 * times), np.sin(4 * times)]
    assert rough.at(times) == pytest.approx(exact, abs=2e-5 / PIXELS)


@pytest.mark.slow
@settings(max_examples=10)
@given(powers(-0.04, 0.06))
@example(1.106)
def test_an_orbit_that_runs_away_leaves_the_drafts_of_others_within_a_pixel(damping):
    def rates(_, state):
        x, y = state
        return y, -damping * y + x - x * x + x * y

    link = f"x'=y;y'=-c y+x-x^2+xy&c={damping}&start=1.098,0.543;1.155,0.139;-0.002478,-0.3105"
    scenario = analyse(f"model=custom&equations={link}&duration=20").scenario
    times = np.linspace(0, 20, 2000)
    exact = solve_ivp(rates, (0, 20), (1.155, 0.139), "DOP853", times, rtol=1e-11, atol=1e-11)
    rough = Analysis(scenario, Accuracy.DRAFT).trajectories[1]
    assert rough.at(times) == pytest.approx(exact.y, abs=1 / PIXELS)


@pytest.mark.slow
@settings(max_examples=12)
@given(powers(3.3, 4.4), powers(-0.3, 0.3), powers(1, 3), powers(0, 2))
@example(12430, 1.286, 16.75, 35.09)  # where the solver begins anew, amid long steps
def test_orbits_that_swing_widely_are_right_to_a_millionth_at_rest(capacity, r, x, y):
    def rates(_, logs):
        prey, predators = np.exp(logs)
        fed = 1 + 0.002 * prey
        return r * (1 - prey / capacity) - 0.02 * predators / fed, 0.0008 * prey / fed - 0.15

    link = f"model=rosenzweig-macarthur&K={capacity}&r={r}&start={x},{y}&duration=300"
    (trajectory,) = analyse(link).trajectories
    times = np.linspace(0, 300, 3001)
    exact = solve_ivp(rates, (0, 300), np.log([x, y]), "DOP853", times, rtol=1e-13, atol=1e-13)
    assert trajectory.at(times) == pytest.approx(np.exp(exact.y), rel=1e-6, abs=0)


def test_a_trajectory_is_drawn_until_it_is_under_its_cycle():
    """Here r′ = r(1 − r²), so orbits from r = 2 and r = 0.1 close in on the unit circle."""
    link = "equations=x'=x-y-x(x^2+y^2);y'=x+y-y(x^2+y^2)&start=2,0;0.1,0&duration=60"
    plots = picture(analyse(f"model=custom&{link}&window=-2.5,2.5,-2.5,2.5").scenario)
    (drawn,) = (trace for trace in plots["plane"]["data"] if trace["name"] == "trajectories")
    radii = np.hypot(decoded(drawn["x"]), decoded(drawn["y"]))
    ends = radii[np.flatnonzero(np.isnan(radii)) - 1]
    assert radii[0] == 2
    assert ends == pytest.approx([1, 1], abs=2 * 5 / 524), "within two pixels of the cycle"
    assert (abs(radii - 1) < 1e-3).sum() == 0
    assert np.nanmax(decoded(plots["tracks"]["times"])) > 12, "it is still there to be played"
