"""Equations as they are printed and programmed, and what is said where they are in doubt."""

import ast

import numpy as np
import pytest
from hypothesis import given, settings

from lvapp.equations import read
from lvapp.equations.expression import evaluate
from lvapp.equations.functions import numeric
from lvapp.equations.source import Doubt
from lvapp.errors import InputError
from lvapp.link import read_link, write_link
from lvapp.models.custom import custom_model
from lvapp.scenario import Scenario
from tests.harness.dialects import DIALECTS, TREES, value_of

AT = {"x": 0.3, "y": 1.9, "x'": -0.7, "a": 0.7, "b": 1.3, "alpha": 0.45, "w": 2.2, "t": 0.9}
x, y, v, a, b, alpha, w, t = AT.values()


def rates(text):
    point = {name: np.float64(n) for name, n in AT.items()}
    return [evaluate(rate, point, np.float64, numeric) for rate in read(text).rates.values()]


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{align} \frac{dx}{dt} &= ax - bxy \\ \dot{y} &= \alpha xy - y \end{align}",
        r"$$\frac{\mathrm{d}x}{\mathrm{d}t} = x\left(a - b y\right),\quad \dot y = y(\alpha x-1)$$",
        "𝑑𝑥/𝑑𝑡 = 𝑎𝑥 − 𝑏𝑥𝑦, 𝑑𝑦/𝑑𝑡 = 𝛼𝑥𝑦 − 𝑦.",
        "ẋ = ax − bxy   (1)\nẏ = αxy − y   (2)",
        "def f(t, z):\n    x, y = z  # state\n    dxdt = a*x - b*x*y\n    dydt = alpha*x*y - y\n"
        "    return [dxdt, dydt]",
        "def f(t, z):\n    x, y = z\n    return [a*x - b*x*y, alpha*x*y - y]",
        "dx <- a * x - b * x * y\ndy <- alpha * x * y - y\nlist(c(dx, dy))",
        "xdot = a.*x - b.*x.*y;  % prey\nydot = alpha.*x.*y - y;",
        r"{x'[t] == a x[t] - b x[t] y[t], y'[t] == \[Alpha] x[t] y[t] - y[t]}",
        "eaten = x y\nx' = a x - b eaten\ny' = α eaten - y",
        "f(u) = u y\nx' = a x - b f(x)\ny' = f(αx) - y",
        "(1/x) dx/dt = a - by\n2 dy/dt = 2αxy - 2y",
    ],
    ids=lambda text: ascii(text)[1:30],
)
def test_one_system_in_many_hands(text):
    assert list(read(text).rates) == ["x", "y"]
    assert rates(text) == pytest.approx([a * x - b * x * y, alpha * x * y - y])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-sinx", -np.sin(x)),
        ("sin x cos y", np.sin(x) * np.cos(y)),
        ("sin^2 x", np.sin(x) ** 2),
        ("Exp[-x]", np.exp(-x)),
        ("np.exp(-x) + math.log10(y)", np.exp(-x) + np.log10(y)),
        ("√x + |x - y|", np.sqrt(x) + abs(x - y)),
        ("arctan(x) + sech(y)", np.arctan(x) + 1 / np.cosh(y)),
        ("max(x, y) - min(x, y)", y - x),
        ("sgn(x - y) + heaviside(y - x)", 0),
    ],
)
def test_functions(text, expected):
    assert rates(f"x' = {text}; y' = 1")[0] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
@settings(max_examples=80)
@given(first=TREES, second=TREES)
def test_random_systems_are_read_back_from_each_dialect(dialect, first, second):
    text = DIALECTS[dialect].system(first, second)
    with np.errstate(all="ignore"):
        expected = [value_of(tree, AT) for tree in (first, second)]
        assert rates(text) == pytest.approx(expected, nan_ok=True), text
        model = custom_model(text)
        stored = read_link(write_link(Scenario.of(model, model.default))).model
        point = {name: np.float64(n) for name, n in AT.items()}
        again = [evaluate(state.rate, point, np.float64, numeric) for state in stored.states]
        assert again == pytest.approx(expected, nan_ok=True), text


def test_a_second_order_equation_is_a_plane():
    assert list(read("a x'' + b x' + sin x = 0").rates) == ["x", "x'"]
    assert rates("a x'' + b x' + sin x = 0") == pytest.approx([v, -(b * v + np.sin(x)) / a])


def test_values_and_starts_become_the_links():
    scenario = read_link("equations=r = 1/4; K = 2e3; N' = rN(1 - N/K); N(0) = 5; N(0) = 9")
    assert (scenario.values, scenario.starts) == ((0.25, 2000), ((5,), (9,)))
    assert read_link(write_link(scenario)) == scenario


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x' = -sinx", "read as the function"),
        ("x' = asin(x)", "inverse of sin"),
        ("x' = 1 - x\nb = 2", "No rate uses b"),
        ("x' = x y", "y has no equation"),
    ],
)
def test_the_one_sensible_reading_is_said(text, note):
    assert note in " ".join(read(text).notes)


@pytest.mark.parametrize(
    ("text", "place", "readings"),
    [
        ("x' = x2", "x2", [x**2, 2 * x, None]),
        ("x' = e^2x", "e^2x", [np.exp(2 * x), np.exp(2) * x]),
        ("x' = a(x)", "a(x)", [a * x]),
        ("x' = asinx", "asinx", [a * np.sin(x), np.arcsin(x)]),
    ],
)
def test_a_doubt_offers_each_reading(text, place, readings):
    with pytest.raises(Doubt) as doubt:
        read(text)
    assert place.endswith(text[slice(*doubt.value.place)])
    for (_, settled), expected in zip(doubt.value.readings, readings, strict=False):
        assert read(settled) if expected is None else rates(settled)[-1] == pytest.approx(expected)
    assert len(doubt.value.readings) >= len(readings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x' = x(1 - x(t - 2))", "delay"),
        ("x' = f(x)", "not defined"),
        ("N' = aThN", "product that holds a variable"),
        ("a = b; b = a; x' = a", "by way of itself"),
        ("a=x+x+x; b=a+a+a; c=b+b+b; d=c+c+c; g=d+d+d; x'=g+g", "names and signs"),
    ],
)
def test_the_rest_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("name", ["sinx", "wt", "x2", "kt", "max", "step", "sinh", "e"])
def test_a_name_that_a_link_gives_a_value_stays_a_parameter(name):
    scenario = read_link(f"model=custom&equations=x'={name}²-x&{name}=3")
    assert scenario.values == (3,)
    assert ast.unparse(scenario.model.states[0].rate) == f"{name} ** 2.0 - x"
