"""The built-in maps, against the textbooks' facts and their own equations written out."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.explain.verdict import verdict_of
from lvapp.models.catalogue import CATALOGUE
from tests.harness.cases import analyse, powers

MODELS = [model for model in CATALOGUE.values() if model.discrete]
exp = math.exp
WRITTEN = {
    "geometric": lambda n, rate: [rate * n],
    "beverton-holt": lambda n, rate, a: [rate * n / (1 + a * n)],
    "ricker": lambda n, r, k: [n * exp(r * (1 - n / k))],
    "discrete-logistic": lambda n, r, k: [n + r * n * (1 - n / k)],
    "logistic-map": lambda x, r: [r * x * (1 - x)],
    "leslie-gower": lambda x, y, r1, r2, a11, a22, a12, a21: [
        r1 * x / (1 + a11 * x + a12 * y),
        r2 * y / (1 + a21 * x + a22 * y),
    ],
    "nicholson-bailey": lambda h, p, k, a, c: [k * h * exp(-a * p), c * h * (1 - exp(-a * p))],
    "nicholson-bailey-capacity": lambda h, p, r, k, a, c: [
        h * exp(r * (1 - h / k)) * exp(-a * p),
        c * h * (1 - exp(-a * p)),
    ],
    "stage-matrix": lambda x, y, z, s1, f2, s2, f3, s3: [f2 * y + f3 * z, s1 * x, s2 * y + s3 * z],
}


def headline(link):
    return verdict_of(analyse(f"model={link}")).headline


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.id)
def test_it_is_the_map_of_the_textbooks(model):
    state = model.default.starts[0]
    analysis = analyse(f"model={model.id}&start={','.join(map(str, state))}&duration=12")
    for _ in range(12):
        state = WRITTEN[model.id](*state, *model.default.values)
    assert analysis.trajectories[0].solution.end == pytest.approx(state, rel=1e-10)


@settings(max_examples=10)
@given(st.floats(1.05, 500), powers(-8, 3))
def test_beverton_and_holt_never_overshoot(rate, a):
    analysis = analyse(f"model=beverton-holt&R={rate}&a={a}")
    rest = analysis.all_equilibria[-1]
    assert (*rest.point, *rest.eigenvalues) == pytest.approx(((rate - 1) / a, 1 / rate))
    assert "without overshooting" in verdict_of(analysis).reason


@pytest.mark.parametrize(
    ("link", "value", "below", "above"),
    [
        ("ricker", 1, "Stable fixed point", "Damped oscillations"),
        ("ricker", 2, "Damped oscillations", "Cycle of period 2"),
        ("ricker", 2.526, "Cycle of period 2", "Cycle of period 4"),
        ("discrete-logistic", math.sqrt(6), "Cycle of period 2", "Cycle of period 4"),
        ("logistic-map", 3, "Damped oscillations", "Cycle of period 2"),
        ("logistic-map", 1 + math.sqrt(6), "Cycle of period 2", "Cycle of period 4"),
        ("logistic-map", 3.5441, "Cycle of period 4", "Cycle of period 8"),
        ("logistic-map", 3.5699, "Cycle of period 16", "Probably chaotic"),
        ("ricker", 2.691, "Cycle of period 16", "Probably chaotic"),  # 2.696 is in a window
        ("logistic-map", 1 + math.sqrt(8), "Probably chaotic", "Cycle of period 3"),
    ],
)
def test_the_outcome_changes_at_the_published_values(link, value, below, above):
    assert [headline(f"{link}&r={value + gap}") for gap in (-0.004, 0.004)] == [below, above]


@settings(max_examples=12)
@given(st.lists(st.integers(1, 4), min_size=6, max_size=6), powers(-6, 2))
def test_leslie_and_gower_have_the_regimes_of_continuous_time(numbers, unit):
    b1, b2, a11, a22, a12, a21 = numbers
    unit = 10.0 ** round(math.log10(unit))
    a = {"a11": a11, "a22": a22, "a12": a12, "a21": a21}
    effects = "&".join(f"{name}={n * unit:.3g}" for name, n in a.items())
    steps = verdict_of(analyse(f"model=leslie-gower&R1={1 + b1}&R2={1 + b2}&{effects}"))
    flow = "&".join(f"{name}={-n}" for name, n in a.items())
    assert steps.headline == headline(f"general&r1={b1}&r2={b2}&{flow}")
    factor = (1 + b1) / (1 + a12 * b2 / a22)
    assert float(steps.facts[0].numbers.split()[0]) == pytest.approx(factor, rel=1e-3)


@settings(max_examples=10)
@given(st.floats(1.05, 20), powers(-6, 0), st.floats(0.2, 5))
def test_nicholson_and_bailey_are_always_unstable(k, a, c):
    rest = analyse(f"model=nicholson-bailey&k={k}&a={a}&c={c}").all_equilibria[-1]
    parasitoids = math.log(k) / a
    assert rest.point == pytest.approx((parasitoids * k / (c * (k - 1)), parasitoids))
    assert np.prod(rest.eigenvalues) == pytest.approx(k * math.log(k) / (k - 1))
    assert not rest.attracts


@pytest.mark.parametrize("c", [1, 1e9])
def test_a_rich_habitat_gives_an_invariant_circle_in_any_units(c):
    link = f"model=nicholson-bailey-capacity&K=120&c={c}&a={0.045 / c}"
    run = analyse(link).long_run
    assert (len(run.circles), run.cycles, run.chaos, run.restless) == (1, (), (), False)


def test_an_effort_takes_a_share_of_the_new_generation_before_a_quota():
    link = "model=ricker&r=1&K=100&effort-1=0.25&quota-1=3&start=50&duration=1"
    assert analyse(link).trajectories[0].solution.end == pytest.approx([0.75 * 50 * exp(0.5) - 3])


def test_parasitoids_that_rounding_loses_do_not_set_the_hosts_free():
    (orbit,) = analyse("model=nicholson-bailey&start=28,14&duration=200").trajectories
    assert orbit.outcome.cut_short
    assert orbit.points.min() > 0
