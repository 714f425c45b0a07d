import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.structure import system_of
from lvapp.view.handles import handles_of
from tests.harness.cases import as_link, competitions, powers


def handles(link, sizes=(100, 100)):
    scenario = read_link(link)
    found = handles_of(scenario.model, scenario.values, sizes)
    return {
        scenario.model.parameters[h.parameter].name: (h.species, h.axis, h.place(scenario.values))
        for h in found
    }


@given(competitions())
def test_the_near_intercept_is_k_and_the_far_one_is_alphas_at_any_scale(p):
    assert handles(as_link(p), (2 * p["K1"], 2 * p["K2"])) == {
        "K1": (0, 0, pytest.approx(p["K1"])),
        "a12": (0, 1, pytest.approx(p["K1"] / p["a12"])),
        "a21": (1, 0, pytest.approx(p["K2"] / p["a21"])),
        "K2": (1, 1, pytest.approx(p["K2"])),
    }


@given(st.sampled_from([m for m in CATALOGUE.values() if len(m.states) < 3]), powers(0, 2))
def test_a_law_puts_the_nullcline_through_the_place_that_is_asked_for(model, place):
    for handle in handles_of(model, model.default.values, (50, 50)):
        (a, b, c, d), values = handle.law, list(model.default.values)
        values[handle.parameter] = (a * place + b) / (c * place + d)
        system, axis = system_of(model, tuple(values)), np.eye(len(model.states))[:, [handle.axis]]
        beside = 1e-12 * (1 - axis)  # on the axis itself, a rate may be 0 all along
        below, above = system.growth(axis * place * [1 - 1e-6, 1 + 1e-6] + beside)[handle.species]
        assert below * above < 0


def test_curved_and_typed_nullclines_have_handles_where_one_parameter_will_do():
    assert handles("model=predator-prey").keys() == {"beta", "gamma"}
    assert handles("model=rosenzweig-macarthur").keys() == {"K", "r", "gamma"}
    assert handles("equations=x'=x(a-x-2y);y'=y(2-x-y)&a=3")["a"][2] == pytest.approx(1.5)
    assert handles("equations=x'=y;y'=m(1-x^2)y-sin(m*x)") == {}
