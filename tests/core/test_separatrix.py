import numpy as np
import pytest
from hypothesis import given, settings

from tests.harness.cases import FOUNDER, analyse, as_link, competitions, reference


def test_with_equal_rates_it_is_the_ray_through_the_saddle():
    (curve,) = analyse(FOUNDER).separatrices()
    x, y = curve.points
    assert y / x == pytest.approx(10 / 7, rel=1e-6)


@pytest.mark.slow
@settings(max_examples=10)
@given(competitions(pressure=(0.05, 0.6), rates=(-0.5, 0.5)))
def test_it_runs_edge_to_edge_and_parts_the_winners(p):
    analysis = analyse(as_link(p))
    (curve,) = analysis.separatrices()
    shares = curve.points.T / analysis.frame.window[1::2]
    assert shares[0].min() < 1e-3
    assert shares[-1].max() > 1
    for point in curve.at(np.array([-1.0, 0.5])).T:
        for winner, nudge in enumerate([(1.001, 0.999), (0.999, 1.001)]):
            end = reference(p, point * nudge, 1500)(1500) / (p["K1"], p["K2"])
            assert end.argmax() == winner


def test_there_is_none_in_other_regimes():
    assert analyse("a12=1.6").separatrices() == ()
