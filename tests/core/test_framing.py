"""The frame follows from what is found."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

from lvapp.core.equilibria.in_box import within
from tests.harness.cases import analyse, powers


def window(equations):
    return analyse(f"model=custom&equations={equations}").window


@settings(max_examples=20)
@given(powers(0, 8), powers(0.2, 1), powers(-2, 1))
def test_an_epidemics_peak_is_framed_even_if_it_comes_after_the_run(people, reproduction, recovery):
    contact = reproduction * recovery / people
    link = f"S'=-b*S*I;I'=b*S*I-g*I&b={contact}&g={recovery}&start={people},{people / 1e4}"
    left, right, bottom, top = window(f"{link}&duration={0.1 / recovery}")
    peak = people * (1 - (1 + math.log(reproduction)) / reproduction)
    assert left == bottom == 0
    assert people <= right < 1.5 * people
    assert peak <= top < 1.5 * peak


@pytest.mark.parametrize(
    "equations",
    [
        *("x'=x;y'=-y", "x'=-x;y'=-4x", "x'=y;y'=-x&start=1,1", "x'=-x^3", "x'=4-x^2"),
        *("x'=x-x^3;y'=-y", "x'=y;y'=-sin(x)", "x'=x(1-x);y'=y(x-2)&start=-0.1,1"),
    ],
)
def test_what_is_not_about_populations_gets_every_quadrant(equations):
    low, high = np.reshape(window(equations), (-1, 2)).T
    assert (np.minimum(-low, high) > 0.1 * (high - low)).all()


@pytest.mark.parametrize(
    "equations",
    [
        "x'=x(1-x-0.5y);y'=y(1-y-1.5x)",  # whose interior equilibrium is negative
        "x'=1-4x+x^2y;y'=3x-x^2y",
        "x'=x(1-x/1e5)-2e4",
        "S'=1.3(10-S)-2S*X/(0.5+S);X'=S*X/(0.5+S)-1.3X",
        "x'=x*ln(1000/x)",
    ],
)
def test_populations_get_the_first(equations):
    size = equations.count("'")
    assert window(equations)[: 2 * size : 2] == (0,) * size


def test_a_cycle_fills_its_frame_and_a_small_start_does_not_shrink_it():
    frame = window("x'=y;y'=10(1-x^2)y-x&start=0.01,0")
    assert within(frame, (2.01, 14.1))
    assert within(frame, (-2.01, -14.1))
    assert not within(frame, (3, 0))
    assert not within(frame, (0, 20))


def test_a_fall_is_framed_without_its_infinite_last_speed():
    """From rest at r = 1, the speed is √(2/r − 2): 3 at r = 0.18."""
    _, right, bottom, _ = window("r''=-1/r^2&start=1,0&duration=5")
    assert 1 <= right < 1.5
    assert -10 < bottom < -1


@pytest.mark.parametrize(
    ("equations", "most"),
    [
        ("x'=x-1&start=0.5", [5]),
        ("x'=0.1x-5&start=40&duration=300", [200]),
        ("G'=-1.5*G;B'=1.5*G-0.005*B&start=500,0&duration=600", [600, 600]),
    ],
)
def test_a_frame_is_not_far_wider_than_its_equilibria_and_starts(equations, most):
    assert (abs(np.reshape(window(equations), (-1, 2)))[: len(most)].max(axis=1) <= most).all()


def test_swings_that_keep_growing_are_framed_as_far_as_they_are_drawn():
    analysis = analyse("model=predator-prey-holling&start=18,9&duration=30")
    assert analysis.window[1] < 3 * analysis.trajectories[0].points.max()
