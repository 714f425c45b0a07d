from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from lvapp.core.equilibria.equilibrium import exact_equilibria
from lvapp.core.equilibria.stability import classify, eigenvectors
from lvapp.models.system import LotkaVolterra, over_one_denominator
from tests.harness.cases import FOUNDER, analyse, as_link, competitions, per_capita


def kinds(link):
    return {e.point: e.kind for e in analyse(link).visible.equilibria}


def exactly(rows):
    return tuple(tuple(Fraction(str(entry)) for entry in row) for row in rows)


def test_the_worked_example():
    interior = analyse("").visible.equilibria[-1]
    assert interior.point == pytest.approx((60 / 0.85, 50 / 0.85))
    assert interior.eigenvalues == pytest.approx((-15 / 34, -1))
    assert interior.kind == "stable node"


@pytest.mark.parametrize(
    ("link", "regime", "first", "second"),
    [
        ("a12=0.5&a21=0.3", "coexistence", "saddle", "saddle"),
        ("a12=0&a21=0", "coexistence", "saddle", "saddle"),
        ("a12=0.5&a21=1.2", "species 1 wins", "stable node", "saddle"),
        ("a12=0.5&a21=2", "species 1 wins", "stable node", "saddle"),
        ("a12=1.6&a21=0.3", "species 2 wins", "saddle", "stable node"),
        (FOUNDER, "founder control", "stable node", "stable node"),
        ("a12=1.25&a21=0.3", "species 2 wins", "saddle", "non-hyperbolic"),
        ("a12=1.25&a21=1.2", "species 1 wins", "stable node", "non-hyperbolic"),
        ("a12=0.5&a21=0.8", "species 1 wins", "non-hyperbolic", "saddle"),
        ("a12=1.6&a21=0.8", "species 2 wins", "non-hyperbolic", "stable node"),
        ("a12=-2&a21=-0.5", "runaway", "saddle", "saddle"),
        ("a12=-2&a21=-0.499", "coexistence", "saddle", "saddle"),
        ("a12=1.249999999999&a21=0.3", "coexistence", "saddle", "saddle"),
    ],
)
def test_regimes_and_their_borders(link, regime, first, second):
    found = kinds(link)
    assert analyse(link).equilibria.regime == regime
    assert [found[0, 0], found[100, 0], found[0, 80]] == ["unstable node", first, second]
    assert len(found) == (4 if regime in ("coexistence", "founder control") else 3)


def test_a_border_is_decided_by_the_decimals_typed():
    assert 1.1 * 100 != 110
    assert kinds("K1=110&K2=100&a12=1.1&a21=0.5")[0, 100] == "non-hyperbolic"


def test_a_third_is_a_third():
    assert analyse(f"K1=100&K2=300&a12={1 / 3}&a21=3").equilibria.regime == "neutral line"


def test_coincident_nullclines_are_a_line_whose_ends_are_not_isolated():
    analysis = analyse("a12=1.25&a21=0.8")
    visible = analysis.visible
    assert analysis.equilibria.regime == "neutral line"
    assert [c.ends for c in visible.continua] == [((100, 0), (0, 80))]
    assert [e.point for e in visible.equilibria] == [(0, 0)]


@given(competitions(rates=(-3, 3)))
def test_equilibria_rest_and_competitors_never_spiral(p):
    for equilibrium in analyse(as_link(p)).visible.equilibria:
        point = np.array(equilibrium.point)
        assert (point >= 0).all()
        assert per_capita(p, *point)[point > 0] == pytest.approx(0, abs=1e-9)
        assert not any(z.imag for z in equilibrium.eigenvalues)


@given(competitions())
def test_eigenvectors_satisfy_their_definition(p):
    scale = np.array([p["K1"], p["K2"]])
    for e in analyse(as_link(p)).visible.equilibria:
        for value, vector in eigenvectors(e.jacobian, e.eigenvalues):
            vector = vector / np.linalg.norm(vector / scale)
            assert (e.jacobian @ vector - value * vector) / scale == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("jacobian", "kind"),
    [
        ([[-1, 2], [-2, -1]], "stable spiral"),
        ([[1, 2], [-2, 1]], "unstable spiral"),
        ([[-1, 1], [0, -1]], "stable node"),
        ([[0, 1], [-1, 0]], "non-hyperbolic"),
        ([[-2]], "stable"),
        ([[0]], "non-hyperbolic"),
        ([[0, 1, 0], [-1, 0, 0], [0, 0, -1]], "non-hyperbolic"),
    ],
)
def test_kinds_of_textbook_matrices(jacobian, kind):
    assert classify(*over_one_denominator(exactly(jacobian)))[0] == kind


def test_a_stiff_system_keeps_its_small_eigenvalue():
    # As r₁ → ∞ it tends to −r₂N₂*(1 − α₁₂α₂₁)/K₂.
    slow = analyse("r1=1e12&r2=1e-6").visible.equilibria[-1].eigenvalues[0]
    assert slow == pytest.approx(-1e-6 * 50 / 80, rel=1e-9, abs=0)


def test_three_competitors_of_may_and_leonard():
    rows = [[-1, -0.8, -1.3], [-1.3, -1, -0.8], [-0.8, -1.3, -1]]
    found, _ = exact_equilibria(LotkaVolterra((Fraction(1),) * 3, exactly(rows), True), None)
    assert [e.kind for e in found] == ["unstable"] + ["saddle"] * 4
    assert found[-1].point == pytest.approx([1 / 3.1] * 3)
