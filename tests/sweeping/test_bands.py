"""Where bands of cycles end, and how."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.sweeping.files import sweep_record
from lvapp.sweeping.words import band_notes, event_sentence
from tests.harness.cases import powers, swept

pytestmark = pytest.mark.slow


def circles(radial, turning="1"):
    return f"equations=x'=x*({radial})-y*({turning});y'=y*({radial})+x*({turning})"


def test_the_band_of_the_hopf_normal_form_is_a_square_root():
    (band,) = swept(circles("r-x^2-y^2"), "r", -1, 1).bands.bands
    assert (band.values[[0, -1]].tolist(), band.ends) == ([0, 1], ("hopf", "range"))
    assert band.greatest[0] == pytest.approx(np.sqrt(band.values), abs=1e-4)
    assert band.least[1] == pytest.approx(-np.sqrt(band.values), abs=1e-4)
    assert band.periods == pytest.approx(2 * np.pi, rel=1e-5)


@settings(max_examples=4)
@given(st.floats(0.6, 1.3), st.sampled_from([1e-3, 1, 1e3]))
def test_a_stable_and_an_unstable_cycle_meet_in_a_fold(a, size):
    """ρ′ = ρ(r + aρ² − ρ⁴) has cycles at ρ² = a/2 ± √(a²/4 + r)."""
    square = f"((x^2+y^2)/{size * size:g})"
    sweep = swept(circles(f"r+{a}*{square}-{square}^2"), "r", -0.6, 0.4)
    bands = {band.stable: band for band in sweep.bands.bands}
    assert (bands[True].ends, bands[False].ends) == (("fold", "range"), ("fold", "hopf"))
    for side, band in ((1, bands[True]), (-1, bands[False])):
        assert band.values[0] == pytest.approx(-a * a / 4, abs=1e-3)
        squares = a / 2 + side * np.sqrt(a * a / 4 + band.values)
        assert (band.greatest[0] / size) ** 2 == pytest.approx(squares, abs=2e-3)
    assert "a fold of cycles" in band_notes(sweep)[-1]
    record = sweep_record(sweep)
    assert (len(record["cycles"]), len(record["unstable_cycles"]), record["complete"]) == (
        1,
        1,
        True,
    )


@pytest.mark.parametrize(
    ("sweep", "values", "ends"),
    [
        # Strogatz, Nonlinear Dynamics and Chaos, 8.4
        (
            ("equations=x'=y;y'=r*y+x-x^2+xy", "r", -1.2, -0.7),
            (-1, -0.8645),
            ("hopf", "homoclinic"),
        ),
        # On the unit circle, θ′ = r − sin θ.
        ((circles("1-x^2-y^2", "r-y"), "r", 0.5, 2), (1, 2), ("saddle-node", "range")),
        # The trace is 0 where b² = (1 − 2a ± √(1 − 8a))/2.
        (
            ("equations=x'=-x+0.08y+x^2y;y'=b-0.08y-x^2y", "b", 0.1, 1.2),
            (0.12**0.5, 0.72**0.5),
            ("hopf", "hopf"),
        ),
    ],
)
def test_a_band_ends_where_its_cycle_does(sweep, values, ends):
    (band,) = swept(*sweep).bands.bands
    assert band.values[[0, -1]] == pytest.approx(values, abs=1e-3 * (sweep[3] - sweep[2]))
    assert band.ends == ends


def test_a_band_ends_where_its_cycle_splits_at_a_saddle():
    """Guckenheimer and Holmes, 7.3: a fold at 0.752, and a figure of eight at 4/5."""
    bands = swept("equations=x'=y;y'=x-x^3+0.1(b-x^2)y&b=0.78", "b", 0, 2).bands.bands
    band = next(band for band in bands if not band.stable)
    assert band.ends == ("fold", "homoclinic")
    assert band.values[[0, -1]] == pytest.approx((0.752, 0.8), abs=2e-3)


@settings(max_examples=25)
@given(st.lists(st.integers(-3, 3), min_size=4, max_size=4), powers(-3, 3))
def test_criticality_is_the_sign_of_the_first_lyapunov_coefficient(numbers, size):
    """For x′ = rx − y + f, y′ = x + ry + g: Guckenheimer and Holmes, equation 3.4.11."""
    a, b, c, d = numbers
    coefficient = 6 * a + 2 * b * c - 4 * b * d
    f = f"({a})*x^3/{size}^2+({b})*x^2/{size}+({c})*x*y/{size}"
    link = f"equations=x'=r*x-y+{f};y'=x+r*y+({d})*x^2/{size}"
    window = ",".join(str(side * size / 20) for side in (-1, 1, -1, 1))
    sweep = swept(f"{link}&window={window}", "r", -0.02, 0.03)
    (hopf,) = [event for event in sweep.diagram.events if event.kind == "hopf"]
    expected = ("degenerate", "subcritical", "supercritical")[np.sign(coefficient)]
    assert hopf.criticality == expected
    assert expected in event_sentence(sweep, hopf)


@pytest.mark.parametrize(
    "rate", ["(x-1)(x-1-r^2)", "(x-1)^2-r^4", "(x-r)(x-r-(r-0.3)^2)", "(x-sin(2r))(x-1)"]
)
def test_branches_that_only_touch_do_not_cross(rate):
    diagram = swept(f"equations=x'={rate}&window=-2,3", "r", -0.6, 1.1).diagram
    assert diagram.events == ()
    stable = [branch for branch in diagram.branches if branch.stability == "stable"]
    for value in (-0.5, 0.15, 1):
        assert sum(branch.values[0] <= value <= branch.values[-1] for branch in stable) == 1


def test_a_cycle_of_populations_ends_where_it_touches_an_axis():
    """It is a circle of radius √(m − 1) round (1, 1)."""
    radial = "(m-1-(x-1)^2-(y-1)^2)"
    link = f"equations=x'=1-y+(x-1)*{radial};y'=x-1+(y-1)*{radial}&m=1.1&only-populations=1"
    sweep = swept(link, "m", 0, 5)
    (band,) = sweep.bands.bands
    assert (band.values[[0, -1]], band.ends) == (pytest.approx([1, 2], abs=2e-3), ("hopf", "axis"))
    assert "touches an axis" in " ".join(band_notes(sweep))


def test_a_cycle_is_found_although_theory_rules_it_out_in_most_of_the_range():
    """With a > 0, prey do better in a crowd. The trace is x(a − 2x), and x = 1 at rest."""
    link = "equations=x'=x*(8+a*x-x^2-y);y'=y*(x-1)&only-populations=1"
    (band,) = swept(link, "a", -6, 3).bands.bands
    assert band.values[[0, -1]] == pytest.approx([2, 3])
