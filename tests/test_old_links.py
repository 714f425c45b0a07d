"""Links that earlier releases wrote still open, and new links hold text with one reading."""

import ast
from math import exp, sin, sinh
from types import SimpleNamespace
from urllib.parse import quote

import numpy as np
import pytest

from lvapp.equations import read
from lvapp.equations.expression import evaluate
from lvapp.equations.functions import numeric
from lvapp.equations.source import Doubt
from lvapp.errors import InputError
from lvapp.link import read_link, write_link
from lvapp.link.migration import migrated
from lvapp.models.custom import lines_of
from lvapp.page.fit.reading import _fitted_link

# Each is what a release wrote between "model=custom&equations=" and "&duration=20", with the
# rates at its start.
FIRST_RELEASE = {
    "x%27%20=%20e%5E-kx&k=1.5&start=2": [exp(-1.5) * 2],
    "x%27%20=%20x(2)%20-%20x2%20+%20r(x)&x2=3&r=5&start=2": [2 * 2 - 3 + 5 * 2],
    "x%27%20=%20y%0Ay%27%20=%20-x%20(3)&start=2,5": [5, -2 * 3],
    "Na%27%20=%20-kNa&k=3&start=2": [-3 * 2],
    "x%27%20=%20e%5E2sin(x)%20+%201/2x&start=2": [exp(2) * sin(2) + 1],
    "%CE%B8%27%20=%20%CF%89;%20%CF%89%27%20=%20%E2%88%92sin(%CE%B8)%20%E2%88%92%20c%CF%89"
    "&c=0.5&start=2,5": [5, -sin(2) - 0.5 * 5],
}
SECOND_RELEASE = {
    "x%27%20=%20e%5E-kxy;%20y%27%20=%20y(2)e%5E2x&k=1.5&start=2,5": [
        exp(-1.5) * 2 * 5,
        5 * 2 * exp(2) * 2,
    ],
    "mx%27(t)%20=%20-ax&ax=3&start=2": [-3],
    "x%27%20=%20sinh%20(2)&start=2": [sinh(2)],
    "m%20x%27%27%20+%20c%20x%27%20+%20sin%20x%20=%200&c=0.3&m=2&start=2,5": [
        5,
        -(0.3 * 5 + sin(2)) / 2,
    ],
    "%5Cfrac%7BdN%7D%7Bdt%7D%20=%20rN(1-N/K)&r=0.7&K=30&quota-1=1&start=2": [
        0.7 * 2 * (1 - 2 / 30) - 1
    ],
    "T%20=%201%20-%20x;%20x%27%20=%20xT%20(2)&start=2": [2 * (1 - 2) * 2],
}


def rates_at_start(scenario):
    names = dict(zip(scenario.model.symbols, (*scenario.starts[0], *scenario.values), strict=True))
    return [evaluate(state.rate, names, np.float64, numeric) for state in scenario.model.states]


def assert_unambiguous(scenario):
    model = scenario.model.declared
    given = frozenset(p.name for p in model.parameters)
    assert migrated(model.equations, given) == model.equations
    assert read_link(write_link(scenario)) == scenario
    in_editor = read("\n".join(lines_of(model.equations)), given).rates.values()
    assert [*map(ast.dump, in_editor)] == [ast.dump(state.rate) for state in model.states]


@pytest.mark.parametrize(("link", "rates"), (FIRST_RELEASE | SECOND_RELEASE).items())
def test_a_link_of_an_earlier_release_has_the_rates_that_it_had(link, rates):
    scenario = read_link(f"model=custom&equations={link}&duration=20")
    assert rates_at_start(scenario) == pytest.approx(rates)
    assert_unambiguous(scenario)


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        ("mx' = -3x; m = 4; x(0) = 2", [-1.5]),
        ("x' = 3x (2)\nx(0) = 2", [6]),
        ("x' = 3x (2); y' = x; x(0) = 2; y(0) = 1", [12, 2]),
        ("Na' = -kNa; k = 3; Na(0) = 2", [-6]),
        ("dNa/dt = -kNa; k = 3; Na(0) = 2", [-6]),
    ],
)
def test_a_new_link_holds_what_was_typed_without_ambiguity(text, rates):
    scenario = read_link(f"equations={quote(text)}")
    assert rates_at_start(scenario) == pytest.approx(rates)
    assert_unambiguous(scenario)


def test_a_name_between_d_and_dt_is_one_variable():
    assert list(read("dNa/dt = -kNa").rates) == ["Na"]


@pytest.mark.parametrize(
    ("link", "mended"),
    [
        ("model=custom&equations=x'=x2", "{}&x2=1"),
        ("model=custom&equations=x'=r(x)", "{}&r=1"),
        ("equations=x'=e^2x", "model=custom&{}"),
    ],
)
def test_a_handwritten_link_in_doubt_is_refused_until_it_is_mended(link, mended):
    with pytest.raises(InputError):
        read_link(link)
    assert read_link(mended.format(link)).model.typed


def test_an_exponent_that_runs_into_a_function_keeps_the_function():
    with pytest.raises(Doubt) as raised:
        read("x' = e^-kxsin(x)")
    assert [text for _, text in raised.value.readings] == ["x' = e^(-k) x sin(x)"]


@pytest.mark.parametrize("link", ["x'=r(x)-x2&r=2&x2=3", "Na'=-kNa&k=2", "x'=e²-x&e=3&quota-1=2"])
def test_the_fit_view_has_the_model_of_the_page(link):
    scenario = read_link(f"model=custom&equations={link}&start=1&page-view=fit")
    fitted = read_link(_fitted_link(SimpleNamespace(scenario=scenario)))
    assert fitted.model == scenario.model
