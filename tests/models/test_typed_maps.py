"""Typing a map: each notation is read as what it means, or is asked about, and is written back."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.equations import read
from lvapp.equations.expression import evaluate
from lvapp.equations.functions import numeric
from lvapp.equations.source import Doubt
from lvapp.equations.writing import system_text
from lvapp.errors import InputError
from lvapp.explain.typeset import Html, Plain, stated
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import custom_model, lines_of
from lvapp.models.quantities import quantity_of
from lvapp.page.switching import switched, with_equations
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Lab

VALUES = {"r": 1.3, "K": 7.0, "a": 0.4, "b": 0.9, "k": 2.5, "n": 3.0, "i": 0.2, "h": 0.1}
r, K, a, b, k, n, i, h = VALUES.values()
x, y, z = STATE = 1.7, 0.6, 2.9
RICKER = [x * math.exp(r * (1 - x / K))]
LOGISTIC = [x + r * x * (1 - x / K)]
PARASITOID = [r * x * math.exp(-a * y), x * (1 - math.exp(-a * y))]


def step(text):
    """Return where the map of a text takes the first numbers of STATE, by way of its link."""
    model = custom_model(text)
    model = read_link(write_link(Scenario.of(model, model.default))).model
    assert model.discrete
    names = VALUES | {state.name: size for state, size in zip(model.states, STATE, strict=False)}
    return [evaluate(state.next_value, names, float, numeric) for state in model.states]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("N_{t+1} = N_t e^{r(1-N_t/K)}", RICKER),
        (r"N_{t+1} = N_te^{r\left(1-\frac{N_t}{K}\right)}", RICKER),
        ("N[t+1]/N[t] = exp(r(1 - N[t]/K))", RICKER),
        ("ln(N[t+1]/N[t]) = r(1 - N[t]/K)", RICKER),
        ("for (gen in 1:10) N[gen+1] <- N[gen]*exp(r*(1 - N[gen]/K))", RICKER),
        ("for t in range(9):\n  g = np.exp(r*(1 - N[t]/K))\n  N[t+1] = N[t]*g", RICKER),
        ("for j = 1:100\n x(j+1) = x(j).*exp(r*(1 - x(j)/K));\nend", RICKER),
        ("N <- numeric(9)\nfor (i in 2:length(N)) {\n N[i] <- r*N[i-1]\n}\nplot(N)", [r * x]),
        ("x_{n+1} = r x_n, n = 0, 1, 2, ...", [r * x]),
        ("x_new = r*x\nx = x_new", [r * x]),
        ("xₙ₊₁ = xₙ + rxₙ(1 − xₙ/K)", LOGISTIC),
        ("Nt+1 = Nt + rNt(1 − Nt/K)", LOGISTIC),
        ("ΔN = rN(1 - N/K)", LOGISTIC),
        (r"\Delta N_t = rN_t(1 - N_t/K)", LOGISTIC),
        ("ΔN/N = r(1 - N/K)", LOGISTIC),
        ("ΔN/Δt = rN(1 - N/K)", LOGISTIC),
        ("ΔN = rN[t](1 - N[t]/K); N[t+1] = N[t] + ΔN", LOGISTIC),
        ("N[t+1] - N[t] = r N[t](1 - N[t]/K)", LOGISTIC),
        ("N(t+Δt) = N(t) + rN(t)Δt", [x + r * x * h]),
        ("ΔS = -bSI; ΔI = -ΔS - aI", [x - b * x * y, y + b * x * y - a * y]),
        (r"H_{t+1} &= rH_te^{-aP_t} \\ P_{t+1} &= H_t(1 - e^{-aP_t})", PARASITOID),
        ("N_{1,t+1} = aN_{1,t}N_{2,t}, N_{2,t+1} = N_{1t}", [a * x * y, x]),
        ("N₁,ₜ₊₁ = aN₁,ₜN₂ₜ; N₂,ₜ₊₁ = N₁ₜ", [a * x * y, x]),
        ("N1[t+1] = aN1[t]N2[t]; N2[t+1] = N1[t]", [a * x * y, x]),
        ("N[t+1,1] <- a*N[t,1]*N[t,2]; N[t+1,2] <- N[t,1]", [a * x * y, x]),
        ("x_{n+1} = ax_ny_n; y_{n+1} = x_n", [a * x * y, x]),
        ("x[t+1] = x[t]/T[t]; y[t+1] = y[t]; T[t] = x[t] + y[t]", [x / (x + y), y]),
        ("x[t+1] = x[t] + y[t]; y[t+1] = kx[t+1]", [x + y, k * (x + y)]),
        ("x[t] = y[t-1]; y[t] = a x[t] + x[t-1]", [y, a * y + x]),
        ("Y_t = C_t + I_t; C_t = aY_{t-1}; I_t = C_t - C_{t-1}", [a * (x + y), a * (x + y) - x]),
        ("N[t+1] = rN[t] - aN[t-2]", [r * x - a * z, x, y]),
        ("x[n+2] - 5x[n+1] + 6x[n] = 0", [5 * x - 6 * y, x]),
        ("x[t+1] = sinx[t-1]", [math.sin(y), x]),
        ("N(t+1) = N(t)(k + 1)^n + i", [x * (k + 1) ** n + i]),
        ("x[n+1] = x[n]^n; n = 3", [x**n]),
        ("x(t+1)=r*x*y\ny'=x\npar r=2\ndone", [r * x * y, x]),
        ("x'=r*x\npar r=2\n@ meth=discrete", [r * x]),
    ],
)
def test_a_notation_is_read_as_what_it_means(text, expected):
    assert step(text) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("N[t+1] = 2N[t]; N[0] = 10", (10,)),
        ("N_{t+1} = 2N_t, N_0 = 10", (10,)),
        ("x(n+1) = 2x(n); x(0) = 10", (10,)),
        ("N0 <- 10; N[1] <- N0; N[i] <- 2*N[i-1]", (10,)),
        ("N[t+1] = N[t-2]; N₀ = 10", (10, 10, 10)),
        ("N_{t+1} = N_{t-1}; N_0 = 10; N_{-1} = 5", (10, 5)),
        ("F_n = F_{n-1} + F_{n-2}, F_1 = 2, F_2 = 3", (3, 2)),
        ("N_{1,t+1} = N_{2,t-1}; N_{2,t+1} = N_{1,t}; N_{1,0} = 3; N_{2,0} = 4", (3, 4, 4)),
    ],
)
def test_a_start_has_the_present_first_and_then_the_earlier_values(text, start):
    assert read(text).starts == (start,)


def test_a_link_may_leave_out_the_earlier_values_of_a_start():
    assert read_link("equations=x[t+1]=x[t-2]&start=4;1,2,3").starts == ((4, 4, 4), (1, 2, 3))


def test_a_subscript_that_the_equations_use_is_a_parameter():
    assert read("N[t+1] = N[t]/N_0; N_0 = 5").values == {"N0": 5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x[t+1] = 2x[t]; dy/dt = -y", "one kind of time"),
        ("x[t+1] = 2x[t]; dydt = -y", "one kind of time"),
        ("x[t] = 2x[t-1]; y' = -y", "one kind of time"),
        ("ΔN = rN; P' = -PN", "one kind of time"),
        ("x' = -x(t-2)", "delay"),
        ("N_t+1 = rN_t-1", "may be N.t-1. or N.t. - 1"),
        ("ΔN_t = rN_{t-1}", "Write one of those"),
        ("N_{t+1} = r_t N_t", "no line says how"),
        ("N_{t+1} = N_t/N_total", "Put in a space"),
        ("N_{t+1} = 2N_n", "Use one letter"),
        ("x[n+1] = x[n]; y[t+1] = y[t]", "Use one letter"),
        ("N[t+1] = N[t-τ]", "whole number"),
        ("N[t+1] = a[1,2]*N[t]", "no step"),
        ("N[t+1] = 2N[T]", "no step"),
        ("N[t+1] = N[t-8]", "too far back"),
        ("N[t] = rN(1 - N[t-1])", "at which step"),
        ("y[t+1] = prey[t]", "no line gives prey"),
        ("x[n+1] = x[n]^n", "number of the step"),
        ("x[t+1] = y[t+1]; y[t+1] = x[t+1]", "by way of itself"),
        ("N[t+1] = N[t]; N[0] = 1; N[1] = 2", "this far back"),
    ],
)
def test_what_is_in_doubt_is_refused_and_each_offered_reading_is_a_map(text, cause):
    with pytest.raises(Doubt, match=cause) as caught:
        read(text)
    assert all(read(one).discrete for _, one in caught.value.readings if "'" not in text)


@pytest.mark.parametrize(
    "text", ["ΔT = T - 20; dTdt = -k ΔT", "a(t+1) y' = y", "x_new = 2; x' = x_new - x"]
)
def test_differential_equations_that_look_like_steps_stay_what_they_are(text):
    assert not read(text).discrete


@settings(max_examples=40)
@given(
    st.sampled_from(["{}[{}]", "{}({})", "{}_{{{}}}"]),
    st.sampled_from("tnki"),
    st.integers(-1, 2),
    st.lists(st.integers(0, 2), min_size=2, max_size=2),
    st.sampled_from(["N", "x1", "θ", "prey"]),
)
def test_indices_count_from_the_left_side(form, letter, left, lags, name):
    def at(shift):
        return form.format(name, f"{letter}{shift:+d}" if shift else letter)

    text = f"{at(left)} = a {at(left - 1 - lags[0])} + {at(left - 1 - lags[1])}^2"
    assert step(text) == pytest.approx(
        [a * STATE[lags[0]] + STATE[lags[1]] ** 2, x, y][: max(lags) + 1]
    )


@pytest.mark.parametrize("model", [m for m in CATALOGUE.values() if m.discrete], ids=lambda m: m.id)
def test_a_map_is_written_as_text_that_reads_the_same(model):
    again = read(system_text(model.reading.rates, model.time, discrete=True))
    names = {name: 0.3 + 0.1 * j for j, name in enumerate(model.symbols)}
    changes = [
        [evaluate(rate, names, float, numeric) for rate in one.rates.values()]
        for one in (again, model.reading)
    ]
    assert changes[0] == pytest.approx(changes[1])


def test_a_map_is_shown_by_its_next_value_with_its_harvest_and_no_line_for_a_lag():
    model = read_link("equations=N_{n+1}=rN_n(1-N_{n-1})&quota-1=1").model
    (state,) = stated(model)
    assert Plain(model).equation(state).startswith("N[n+1] = rN[n](1 − N[n−1]) − H")
    assert "N<sub><i>n</i>−1</sub>" in Html(model).equation(state)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("N[t]", [3, 1]),
        ("N[t-1]", [2, 9]),
        ("N[t+1]", [4, 0]),
        ("N_{t+1}/N_t", [4 / 3, 0]),
        ("ΔN", [1, -1]),
        ("rN[t+1] + N`", [10, 9]),
    ],
)
def test_other_steps_are_quantities_and_a_population_stops_at_0(text, expected):
    model = read_link("equations=N[t+1]=rN[t]-N[t-1]&only-populations=1").model
    assert quantity_of(model, text).at((2,), np.array([[3.0, 1], [2, 9]])) == pytest.approx(
        expected
    )


def test_a_step_that_the_model_does_not_keep_is_no_quantity():
    with pytest.raises(InputError, match=r"does not keep N\[t−1\]"):
        quantity_of(custom_model("N[t+1] = 2N[t]"), "N[t-1]")


@pytest.mark.parametrize(
    ("link", "text"),
    [
        (
            "equations=x'=r x(1-x)&start=0.1@0.5&duration=2.5&run-events=0.5,1,*2&table-step=0.1",
            "x[t+1]=r x[t](1-x[t])",
        ),
        ("equations=x'=-x&start=1&duration=1e5", "Δx = -x/2"),
        ("equations=x[t+1]=x[t]/2&start=1&duration=7", "x' = -x/2"),
        ("equations=x[t+1]=x[t-1]/2&start=1,2&duration=7", "y[t+1] = y[t-1]/2"),
        ("model=competition", "N[t+1] = N[t] exp(r(1 - N[t-1]/K))"),
    ],
)
def test_new_equations_of_either_kind_give_a_scenario_that_a_link_can_hold(link, text):
    typed = with_equations(read_link(link), text)
    assert typed.starts
    assert read_link(write_link(typed)) == typed


def test_starts_stay_when_an_edit_adds_a_lag():
    before = read_link("equations=N[t+1] = r N[t] (1 - N[t])&r=2&start=0.1;0.3")
    assert with_equations(before, "N[t+1] = r N[t] (1 - N[t-1])").starts == ((0.1, 0.1), (0.3, 0.3))


@pytest.mark.parametrize("model", [m for m in CATALOGUE.values() if m.discrete], ids=lambda m: m.id)
def test_editing_a_built_in_map_unchanged_keeps_its_orbits(model):
    before = Scenario.of(model, model.default)
    after = read_link(write_link(with_equations(before, "\n".join(lines_of(model.equations)))))
    ends = [[t.solution.end for t in Analysis(one).trajectories] for one in (before, after)]
    assert (after.model.typed, after.duration) == (True, before.duration)
    assert np.array(ends[1]) == pytest.approx(np.array(ends[0]))


def test_the_step_size_lab_does_not_follow_into_a_map():
    before = replace(read_link("equations=x'=-x&start=1"), activity=Lab("euler"))
    assert with_equations(before, "Δx = -x/2").activity is None
    assert switched(before, CATALOGUE["ricker"]).activity is None


@pytest.mark.parametrize(
    "line", ["N[t+1] = r N[t]", "N(t+1) = r N(t)", "N_{t+1} = r N_t", "x[n+1] = a x[n] + x[n-1]"]
)
@pytest.mark.parametrize("after", ["", " # growth", "# growth", "; N(0) = 1"])
def test_a_line_keeps_its_last_index(line, after):
    assert custom_model(line + after.replace("N", line[0])).equations == line
