import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.exports.code import script
from lvapp.exports.record import analysis_record
from lvapp.models.catalogue import CATALOGUE
from lvapp.scenario.activities import Lab, Quiz
from tests.harness.cases import RATES, analyse, powers, typed
from tests.harness.page import decoded
from tests.harness.pictures import picture

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_work")]
SIZES = (680, 590), (380, 220)


def points(figure, name):
    trace = next(t for t in figure["data"] if t["name"] == name)
    return np.array([decoded(trace[axis]) for axis in "xy"])


@pytest.mark.parametrize("duration", [30, 2740, 1e9])
def test_a_closed_orbit_is_one_loop_and_its_series_runs_to_the_end(duration):
    drawn = picture(analyse(f"model=predator-prey&start=10,5&duration={duration}").scenario, *SIZES)
    x, y = points(drawn["plane"], "trajectories")[:, :-1]
    assert np.ptp(np.unwrap(np.arctan2(y - 10, x - 20))) == pytest.approx(2 * np.pi, rel=1e-4)
    times, prey = points(drawn["series"], "species 1")[:, :-1]
    assert times[-1] >= duration - 5.5
    assert prey[times > 0.7 * duration].max() == pytest.approx(x.max())


def test_one_species_has_its_rate_over_a_phase_line():
    figure = picture(analyse("model=logistic&start=10").scenario, *SIZES)["plane"]
    sizes, rates = points(figure, "rate")[:, :-1]
    assert rates == pytest.approx(0.5 * sizes * (1 - sizes / 50), abs=1e-4)
    assert points(figure, "stable").T.tolist() == [[50, 0]]


def test_the_rate_is_not_drawn_through_a_pole():
    drawn = picture(typed("x'=1/(x-0.0137)", "-1,1,-9,9").scenario, *SIZES)
    _, rates = points(drawn["plane"], "rate")
    assert not (rates[1:] * rates[:-1] < 0).any()
    assert "undefined" in drawn["verdict"]


def test_three_species_seen_from_above_are_their_first_two():
    link = "model=food-chain&start=40,9,2&window=0,100,0,20,0,10&view=270,90"
    figure = picture(analyse(link).scenario, *SIZES)["plane"]
    assert points(figure, "starts").ravel() == pytest.approx([0.4 - 0.5, 0.45 - 0.5])


def assert_complete(scenario):
    pinned = Analysis(scenario).pinned()
    assert len(picture(pinned, *SIZES)["fates"]) == len(scenario.starts)
    json.dumps(analysis_record(pinned), allow_nan=False)
    for activity in (Lab("rk4"), Quiz("cycles"), Quiz((1.0,) * len(scenario.model.states))):
        drawn = picture(replace(pinned, page="steps", activity=activity), *SIZES)
        assert "Conclusion" in drawn["steps"]
    compile(script(Analysis(pinned), "numpy"), "script", "exec")
    assert "ode(" in script(Analysis(pinned), "desolve")


@settings(max_examples=80)
@given(st.sampled_from(list(CATALOGUE.values())), st.data())
def test_any_values_of_any_model_have_a_picture(model, data):
    def value(parameter):
        signs = [s for s in (1, -1, 0) if parameter.domain.admits(s)]
        return data.draw(st.sampled_from(signs)) * data.draw(powers(-2, 2) | powers(-30, 15))

    pairs = "&".join(f"{p.name}={value(p)}" for p in model.parameters)
    start = ",".join(str(data.draw(st.just(0) | powers(-9, 9))) for _ in model.states)
    assert_complete(analyse(f"model={model.id}&{pairs}&start={start}&duration=3").scenario)


@settings(max_examples=80)
@given(st.lists(RATES, min_size=1, max_size=3), st.sampled_from(["", "&window=-2,3,-2,3"]))
def test_any_equations_have_a_picture(rates, window):
    equations = ";".join(f"{name}'={rate}" for name, rate in zip("xyz", rates, strict=False))
    starts = ";".join(",".join([n] * len(rates)) for n in ("0.5", "0", "-1"))
    link = f"model=custom&equations={equations}&start={starts}&duration=3&show=signs,eigenvectors"
    assert_complete(analyse(link + window).scenario)


def test_a_curve_that_leaves_the_view_is_not_drawn_across_it():
    link = "x'=x(1-x^2-y^2)-y;y'=y(1-x^2-y^2)+x", "-0.78,0.78,-0.78,0.78"
    line = points(picture(typed(*link).scenario, *SIZES)["plane"], "cycle 1")
    middles = (line[:, 1:] + line[:, :-1]) / 2
    assert np.hypot(*middles[:, (abs(middles) < 0.78).all(axis=0)]).min() > 0.99
