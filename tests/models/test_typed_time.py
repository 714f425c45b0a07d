"""The time and the starts' times, as students type them."""

import ast
import math

import numpy as np
import pytest

from lvapp.equations import read
from lvapp.errors import InputError
from lvapp.link import read_link
from lvapp.models.quantities import quantity_of


@pytest.mark.parametrize(
    ("text", "time", "rate"),
    [
        ("y' = A sin(2πft)", "t", "A * sin(2.0 * pi * f * t)"),
        ("y' = tsint + ycost", "t", "t * sin(t) + y * cos(t)"),
        ("y' = f(t); f(u) = 2u", "t", "2.0 * t"),
        ("y'' + y = cos x", "x", "cos(t) - y"),
        ("y' = x - y; x = 2", "t", "x - y"),
        ("y' = x - y + t", "t", "x - y + t"),
        (r"\frac{d^2y}{dx^2} + y = \cos x", "x", "cos(t) - y"),
        ("x dy/dx + y = 1", "x", "(1.0 - y) / t"),
        ("dydt = @(t,y) t - y", "t", "t - y"),
        ("def f(t, y):\n    return t - y", "t", "t - y"),
        ("f <- function(time, y, p) {\ndN <- cos(time)*N\nlist(dN)\n}", "t", "cos(t) * N"),
    ],
)
def test_the_time_is_read_as_students_type_it(text, time, rate):
    reading = read(text)
    assert (reading.time, ast.unparse([*reading.rates.values()][-1])) == (time, rate)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("y' = y; y(1) = 2", 1),
        ("dy/dx = y; y(pi/2) = 2", math.pi / 2),
        ("dy/dx = y; y(x=-1) = 2", -1),
        ("y' = ty; y(t0) = 2; t0 = 3", 3),
        ("y' = ty; y(t0) = 2", 0),
    ],
)
def test_a_start_has_the_time_that_is_stated(text, time):
    assert (read(text).starts, read(text).start_times) == (((2,),), (time,))


def test_a_part_at_another_time_is_not_taken_for_a_product():
    with pytest.raises(InputError, match="at another time"):
        read("y' = f(2t); f(t) = sin t")


@pytest.mark.parametrize("link", ["equations=y'=x-y&x=2", "model=custom&equations=y'=x-y"])
def test_x_stays_a_parameter_in_an_earlier_link(link):
    assert [p.name for p in read_link(link).model.parameters] == ["x"]


@pytest.mark.parametrize(("text", "value"), [("y(x)", 2), ("f(x)", 9), ("k(x)", 15), ("dy/dx", -1)])
def test_a_plotted_expression_may_say_what_it_depends_on(text, value):
    scenario = read_link("equations=dy/dx=f(x)-k y;f(x)=x^2&k=5")
    assert quantity_of(scenario.model, text).at(scenario.values, np.array([[2.0]]), 3) == [value]


def test_the_rate_of_a_population_that_has_died_out_is_0():
    scenario = read_link("equations=N'=N&quota-1=3")
    found = quantity_of(scenario.model, "N'").at(scenario.values, np.array([[0.0, 1.0]]))
    assert found.tolist() == [0, -2]
