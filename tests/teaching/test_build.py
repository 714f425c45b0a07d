import numpy as np
import pytest

from lvapp.errors import InputError
from lvapp.link import read_link, salvage_link, write_link
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import STAGES
from tests.harness.page import decoded
from tests.harness.pictures import picture
from tests.harness.sample import SAMPLE

SIZES = (680, 590), (380, 220)


def layers(link):
    figure = picture(read_link(link), *SIZES)["plane"]
    return {t["name"]: t for t in figure["data"] if t["x"]["bdata"] and t["name"] != "labels"}


def test_each_step_adds_its_layer_in_the_order_of_a_blackboard():
    seen, added = set(), []
    for step in range(1, 8):
        names = set(layers(f"start=10,10&build-step={step}"))
        added.append(names - seen)
        seen |= names
    assert added == [
        set(),
        {"nullcline 1", "axis nullcline 1", "growth 1"},
        {"nullcline 2", "axis nullcline 2", "growth 2"},
        {"signs 1", "signs 2"},
        {"equilibria"},
        {"field", "stable", "unstable", "saddle", "saddle halves"},
        {"starts", "trajectories", "trajectories heads"},
    ]


def test_growth_arrows_point_at_their_nullcline():
    trace = layers("build-step=2")["growth 1"]
    x, y = (decoded(trace[axis]).reshape(-1, 6) for axis in "xy")
    assert y[:, 0] == pytest.approx(y[:, 1])
    assert (np.sign(x[:, 1] - x[:, 0]) == np.sign(100 - x[:, :2].mean(axis=1) - y[:, 0] / 2)).all()


@pytest.mark.slow
@pytest.mark.parametrize("model", SAMPLE.values(), ids=SAMPLE)
def test_every_model_is_built_and_keeps_its_verdict_for_the_last_two_steps(model):
    link, count = write_link(Scenario.of(model, model.default)), len(STAGES[len(model.states)])
    verdict = picture(read_link(link), *SIZES)["verdict"]
    for step in range(1, count + 1):
        drawn = picture(read_link(f"{link}&build-step={step}"), *SIZES)
        assert (drawn["verdict"] == verdict) == (step >= count - 1)
        assert f"{step} of {count}" in drawn["activity"]


@pytest.mark.parametrize(
    "pair",
    [
        "build-step=8",
        "quiz-seed=1.5",
        "quiz-seed=B7",
        "class-part=9",
        "quiz-answer=maybe",
        "quiz-answer=1,x",
        "lesson-step=alpha,9",
        "lesson-step=nothing",
        "step-method=heun",
        "step-size=0",
        "page-view=other",
        "name-3=Lynx",
        f"name-1={'x' * 41}",
        "name-1=a%00b",
    ],
)
def test_a_bad_key_is_named_and_the_rest_is_kept(pair):
    scenario, (message,) = salvage_link(f"K1=55&{pair}")
    assert pair.partition("=")[0] in message
    assert scenario == read_link("K1=55")


def test_a_link_holds_one_activity():
    with pytest.raises(InputError, match="one activity"):
        read_link("build-step=2&step-method=rk4")
