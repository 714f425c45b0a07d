"""The verdict, the Steps and the quiz of a map."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.explain.steps import worked_steps
from lvapp.explain.verdict import verdict_of
from lvapp.explain.wording import in_words_of
from lvapp.figures.chart import RADIUS, in_circle
from lvapp.link import read_link
from lvapp.teaching.outcomes import choices, long_run
from lvapp.teaching.quiz import feedback
from tests.explain.test_steps import text_of, wrong_arithmetic
from tests.harness.cases import analyse
from tests.harness.pictures import picture


def of(link):
    return analyse(link if link.startswith("model=") else f"model=custom&equations={link}")


def of_matrix(matrix):
    names = "abcdfghk"
    rows = (
        "+".join(f"{n}*{name}[t]" for n, name in zip(row, names, strict=False)) for row in matrix
    )
    return of(";".join(f"{name}[t+1]={row}" for name, row in zip(names, rows, strict=False)))


@pytest.mark.parametrize(
    ("link", "headline", "words"),
    [
        ("model=discrete-logistic&r=3.3", "Overshoot and crash", "die out"),
        ("model=geometric&quota-1=3", "Extinction or unbounded growth", "grow without limit"),
        ("model=ricker&quota-1=300", "Extinction", "after an extinction"),
        ("model=ricker&r=1.99999", "Damped oscillations", "−0.99999"),
        ("N[t+1]=100N[t]^2/(900+N[t]^2)", "Bistability", "N = 0 or N = 90"),
        ("N[t+1]=N[t]^2 exp(2.5-N[t])&start=1", "Bistability", "a chaotic attractor"),
        ("N[t+1]=N[t]exp(0.7(1-N[t-1]/100))", "Damped oscillations", "N = 100"),
        ("x[t+1]=1-1.4x[t]^2+y[t];y[t+1]=0.3x[t]&start=0,0", "Probably chaotic", "from −1.3"),
        ("a[t+1]=a[t];b[t+1]=a[t]+b[t]", "Polynomial growth", "settle slowly"),
        ("a[t+1]=1.1a[t];b[t+1]=b[t]/2", "Geometric growth", "with some a,"),
        ("model=stage-matrix&s1=0", "Extinction", "after 3 steps"),
    ],
)
def test_the_verdict(link, headline, words):
    verdict = verdict_of(of(link))
    assert verdict.headline == headline
    assert words in verdict.reason
    assert "may yet settle" not in verdict.reason


def test_chaos_that_an_absent_species_can_invade_is_no_attractor():
    found = of("model=nicholson-bailey-capacity&r=3&K=200&start=10,0").long_run.chaos
    assert all(one.points[1].any() for one in found)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(2, 5))
def test_the_structure_and_the_elasticities_hold_in_any_units(seed, size):
    random = np.random.default_rng(seed)
    plain = random.integers(1, 9, (size, size)) * (random.random((size, size)) < 0.5) / 4
    plain += np.roll(np.eye(size), 1, axis=0) + np.diag(np.eye(size)[0])
    units = 10.0 ** random.integers(-5, 6, size)
    found = of_matrix(plain * units[:, None] / units).stage_matrix
    shares = np.linalg.matrix_power(plain / found.growth_rate, 4000).sum(axis=1) * units
    assert found.structure == pytest.approx(shares / shares.sum(), rel=1e-6, abs=0)
    for i, j in np.argwhere(plain):
        raised = plain.copy()
        raised[i, j] *= 1 + 1e-6
        gain = abs(np.linalg.eigvals(raised)).max() / abs(np.linalg.eigvals(plain)).max() - 1
        assert found.elasticities[i, j] == pytest.approx(gain / 1e-6, abs=1e-5)


@pytest.mark.parametrize(
    ("link", "steps"),
    [
        ("model=ricker&r=2.3", ["N* = K = 100", "= 1 − 2.3 = −1.3", "40.785 → 159.215 → 40.785"]),
        ("model=logistic-map&r=3.2", ["= 0.16"]),  # 4 + 2r − r²
        ("model=nicholson-bailey", ["P* = ln k/a", "|λ| = √Δ = √1.386 = 1.177"]),
        ("model=leslie-gower", ["x* = (R₁ − 1)/a₁₁", "Species 2 can invade"]),
        ("model=stage-matrix", ["λ³ − 0.75λ − 0.6 = 0", "e₂₁ ="]),
        ("N[t+1]=R N[t]/(1+a N[t])^b&R=9&a=0.1&b=2", ["N* = (R^(1/b) − 1)/a", "= 20"]),
        ("N[t+1]=r N[t](1-N[t-1])&r=2.1", ["N* = 1 − 1/r", "√1.1 = 1.049"]),
        ("model=beverton-holt&R=1", ["on the border", "it attracts"]),
    ],
)
def test_the_steps_of_a_map(link, steps):
    analysis = of(link)
    text = in_words_of(analysis.scenario, text_of(analysis))
    assert [step for step in steps if step not in text] == []
    assert not re.search("real part|nullcline|quilibri|/dt|units of time", text)
    assert wrong_arithmetic(text)[0] == []


def test_the_drawing_keeps_each_eigenvalue_on_its_side_of_the_circle():
    (section,) = (one for one in worked_steps(of("model=ricker&r=1.8")) if one.circle)
    far, near = in_circle(section.circle)
    assert (near.letters, near.x, near.y) == ("Q", pytest.approx(-0.8 * RADIUS), 0)
    assert (far.x > RADIUS, far.far) == (True, "|λ| = 6.05")


@pytest.mark.parametrize(
    ("link", "guess"),
    [
        ("model=ricker&r=1.98&start=10", "settles"),
        ("model=ricker&r=2.3&start=10", "cycles"),
        ("model=ricker&r=3&start=10", "irregular"),
        ("model=discrete-logistic&r=1.5&start=180", "extinction"),
        ("model=geometric&lambda=1.001&start=1", "runaway"),
        ("model=leslie-gower&a12=0.015&start=10,10", "species-2-wins"),
        ("model=nicholson-bailey&start=28,14", "runaway"),
        ("model=nicholson-bailey-capacity&K=80&start=28,14", "cycles"),
        ("model=stage-matrix&start=1,1,1", "runaway"),
    ],
)
def test_a_prediction_is_marked(link, guess):
    analysis = of(link)
    assert long_run(analysis).guess == guess
    for option in choices(analysis):
        mark = feedback(analysis, option)
        assert mark.right == (option == guess)
        assert "/dt" not in " ".join(mark.sentences)
    assert guess in choices(analysis)


def test_the_step_size_lab_declines_a_map():
    assert (
        "no step size" in picture(read_link("model=ricker&start=10&step-method=euler"))["activity"]
    )
