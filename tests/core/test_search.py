"""Equilibria and nullclines of systems that are not of Lotka–Volterra form."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.core.equilibria.nullclines import GRID, has_gaps, nullcline
from tests.harness.cases import analyse, powers, typed

SQUARE = "-2,2,-2,2"


def found(analysis):
    return [
        (pytest.approx(e.point, rel=1e-9, abs=1e-12), e.kind) for e in analysis.visible.equilibria
    ]


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("x'=x^2-1e-10;y'=-y", [((-1e-5, 0), "stable node"), ((1e-5, 0), "saddle")]),
        ("x'=x^2+1e-10;y'=-y", []),
        ("x'=x^2-2x+1;y'=-y", [((1, 0), "non-hyperbolic")]),
        ("x'=x^3-3x^2+3x-1;y'=-y", [((1, 0), "non-hyperbolic")]),
        ("x'=x^2+y^2;y'=x", [((0, 0), "non-hyperbolic")]),
        ("x'=y;y'=-x+y^3", [((0, 0), "non-hyperbolic")]),
        ("x'=y;y'=-sin(x)", [((0, 0), "centre")]),
        ("x'=2x-5y;y'=x-2y", [((0, 0), "centre")]),
        ("x'=-x+y;y'=-y", [((0, 0), "stable node")]),
        ("x'=1/x;y'=-y", []),
        ("x'=exp(-900x^2);y'=-y", []),
        ("x'=x-2;y'=y+2", [((2, -2), "unstable node")]),
    ],
)
def test_awkward_roots(equations, expected):
    analysis = typed(equations, SQUARE)
    assert found(analysis) == expected
    assert not analysis.visible.continua


def test_every_one_of_many():
    points = [e.point for e in typed("x'=sin(3x);y'=sin(3y)", "-4,4,-4,4").visible.equilibria]
    assert len(points) == 49
    assert set(map(tuple, np.round(np.array(points) * 3 / math.pi, 9))) == {
        (i, j) for i in range(-3, 4) for j in range(-3, 4)
    }


@pytest.mark.slow
@given(st.lists(st.integers(-190, 190), min_size=1, max_size=4, unique=True), st.integers(-9, 9))
def test_roots_that_were_planted(hundredths, slope):
    roots = sorted(n / 100 for n in hundredths)
    product = "".join(f"(x-({root}))" for root in roots)
    analysis = typed(f"x'=y-({slope}/10)x;y'={product}+y-({slope}/10)x", SQUARE)
    assert [e.point[0] for e in analysis.visible.equilibria] == pytest.approx(roots, abs=1e-9)


@pytest.mark.parametrize(
    ("equations", "window", "ends"),
    [
        ("x'=x-y;y'=2x-2y", "-2,2,-1,1", [{(1, 1), (-1, -1)}]),
        ("x'=y;y'=y sin(x)", SQUARE, [{(2, 0), (-2, 0)}]),
        ("x'=y-x^2;y'=x^2-y", "-3,3,-1,4", [{(2, 4), (-2, 4)}]),
        ("x'=x^2+y^2-1;y'=x^2+y^2-1", SQUARE, [set()]),
        ("x'=y^2-0.01;y'=y^2-0.01", SQUARE, [{(2, -0.1), (-2, -0.1)}, {(2, 0.1), (-2, 0.1)}]),
        ("S'=-S I;I'=S I-I/2", "0,3,0,1", [{(3, 0), (0, 0)}]),
    ],
)
def test_lines_of_equilibria(equations, window, ends):
    visible = typed(equations, window).visible
    rounded = [{tuple(np.round(end, 9)) for end in c.ends} for c in visible.continua]
    assert sorted(rounded, key=sorted) == ends
    assert not visible.equilibria


def test_a_typed_lotka_volterra_system_is_exact_on_a_border():
    equilibria = typed("x'=x-x^2/110-xy/100;y'=y(1-(y+0.5x)/100)", "0,200,0,200").equilibria
    assert equilibria.regime == "species 2 wins"
    assert equilibria.known[-1].kind == "non-hyperbolic"


def test_obligate_mutualists_have_two_interior_equilibria():
    # On the diagonal, −2 − N + 12N/(3 + N) = 0 is N² − 7N + 6 = 0.
    assert found(analyse("model=mutualism-saturating&k1=-2&k2=-2&a=-12&b=-12")) == [
        ((0, 0), "stable node"),
        ((1, 1), "saddle"),
        ((6, 6), "stable node"),
    ]


@pytest.mark.slow
@given(powers(-3, 9), powers(-8, 2), powers(-2, 1), powers(0.1, 3))
def test_rosenzweig_and_macarthur_at_any_scale(prey, beta, gamma, richness):
    h = 0.5 / (beta * prey)
    delta, capacity = 1.5 * gamma / prey, richness * prey
    link = (
        f"model=rosenzweig-macarthur&r=1&K={capacity}&beta={beta}&delta={delta}&gamma={gamma}&h={h}"
    )
    points = [e.point for e in analyse(link).visible.equilibria]
    expected = [(0, 0), (capacity, 0), (prey, 1.5 * (1 - 1 / richness) / beta)]
    assert np.array(points) == pytest.approx(np.array(expected), rel=1e-9, abs=0)


@pytest.mark.parametrize(("capacity", "kinds"), [(300, 2), (1100, 3)])
def test_its_two_borders(capacity, kinds):
    equilibria = analyse(f"model=rosenzweig-macarthur&K={capacity}").visible.equilibria
    assert (len(equilibria), equilibria[-1].kind) == (kinds, "non-hyperbolic")


@pytest.mark.parametrize(("r", "count"), [(5.9543, 1), (5.9545, 3), (10.0028, 3), (10.0029, 1)])
def test_hysteresis_beside_its_folds(r, count):
    assert len(analyse(f"model=hysteresis&r={r}").visible.equilibria) == count


@pytest.mark.parametrize(
    ("rate", "residual", "length"),
    [
        ("y-1/(x-0.013)", lambda x, y: y * (x - 0.013) - 1, None),
        ("1/x-y", lambda x, y: x * y - 1, None),
        ("x+sin(x)", lambda x, y: x, 4),
        ("tan(x)+y-y", lambda x, y: x, 4),
        ("(y-x)^2", lambda x, y: y - x, 4 * math.sqrt(2)),
        ("(x^2+y^2-1)(y-1.5)", lambda x, y: (x * x + y * y - 1) * (y - 1.5), 2 * math.pi + 4),
    ],
)
def test_every_branch_of_a_nullcline_and_none_across_a_pole(rate, residual, length):
    points = nullcline(typed(f"x'={rate};y'=1", SQUARE).system, 0, (-2, 2, -2, 2))
    assert np.nanmax(abs(residual(*points))) < 2e-3
    if length:
        assert np.nansum(np.hypot(*np.diff(points))) == pytest.approx(length, rel=0.01)
    else:
        assert np.nanmin(points[0]) < -1.99 < 1.99 < np.nanmax(points[0])


@pytest.mark.parametrize(
    ("rate", "gaps"),
    [("sqrt(x)", True), ("1/(x-0.013)", True), ("tan(x)", True), ("1/(1+x^2)", False)],
)
def test_gaps_are_noticed(rate, gaps):
    assert has_gaps(typed(f"x'={rate};y'=1", SQUARE).system, (-2, 2, -2, 2)) is gaps


def test_a_seed_that_wanders_before_it_converges_is_no_second_root():
    equation = "x'=0.7x-0.1x^3-0.8sin(2x)+r"
    found = typed(equation, "-3,3", "r=-0.3519545454545454").visible.equilibria
    assert [e.kind for e in found] == ["stable", "unstable", "stable"]


def test_a_pole_along_one_axis_crowds_out_no_equilibrium_on_the_other():
    known = analyse("model=custom&equations=x'=x^2*y;y'=y/x+sqrt(x)-x^2").equilibria.known
    assert [e.point for e in known] == [(1, 0)]


@given(st.integers(1, 139), st.sampled_from([0, 1e-9, 1e-3, 0.015, 0.4, -0.01]))
def test_a_pole_beside_a_line_of_the_grid_is_no_nullcline(line, offset):
    pole = -2 + 4 * (line + offset - 1e-3) / (GRID - 1 - 2e-3)
    system = typed(f"x'=y-1/(x-a);y'=1&a={pole:.13f}", SQUARE).system
    x, y = nullcline(system, 0, (-2, 2, -2, 2))
    assert np.nanmax(abs(y * (x - pole) - 1)) < 2e-3


def test_a_plane_of_equilibria_is_drawn_by_its_edge():
    """In an epidemic with the recovered counted, it is the face I = 0 of the window."""
    link = "equations=S'=-S*I;I'=S*I-I;R'=I&window=0,4,0,2,0,3&only-populations=1"
    (surface,) = analyse(f"model=custom&{link}").visible.continua
    s, i, r = surface.outline
    assert not i.any()
    assert abs(s[:-1].dot(r[1:]) - s[1:].dot(r[:-1])) / 2 == pytest.approx(12)
