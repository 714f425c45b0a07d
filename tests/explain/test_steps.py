import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.core.equilibria.stability import invariants
from lvapp.equations import algebra
from lvapp.equations.expression import evaluate
from lvapp.explain.steps import worked_steps
from lvapp.figures.chart import ABOVE, HALF_WIDTH, chart_of
from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import custom_model
from lvapp.models.formulas import formulas_of
from lvapp.scenario import Scenario
from tests.harness.cases import analyse, as_link, competitions, typed

PRESETS = [(model, preset) for model in CATALOGUE.values() for preset in model.presets]


def text_of(analysis):
    lines = [line for section in worked_steps(analysis) for line in section.lines]
    return "\n".join(f"{x.words} {x.math.text if getattr(x, 'math', None) else ''}" for x in lines)


def value(tree, names):
    return evaluate(tree, names, float, lambda f, x: getattr(np, f.replace("ln", "log"))(x))


def test_the_default_preset_is_the_textbook_calculation():
    text = text_of(analyse(""))
    for step in (
        "K₁/α₁₂ = 100/0.5 = 200",
        "K₁ > α₁₂K₂,  as 100 > 40",
        "1 − α₁₂α₂₁ = 1 − 0.5 × 0.3 = 1 − 0.15 = 0.85",
        "N₁* = (K₁ − α₁₂K₂)/(1 − α₁₂α₂₁)",
        "(70.588, 58.824)",
        "J ≈ [[−0.706, −0.353], [−0.221, −0.735]]",
        "τ = −0.706 + (−0.735) = −1.441",
        "(−0.221) = 0.441",
        "−0.441 and −1",
        "a stable node",
    ):
        assert step in text


@pytest.mark.parametrize(
    ("link", "steps"),
    [
        (
            "K1=110&K2=100&a12=1.1",
            ["border case", "merges", "An eigenvalue is 0", "outer one wins"],
        ),
        ("a12=2&a21=0.5", ["1 − 1 = 0", "never cross"]),
        ("K2=100&a12=1&a21=1", ["are one line", "through (100, 0) and (0, 100)"]),
        ("a21=1.2", ["(150, −100)", "cannot be negative"]),
        ("a12=0", ["parallel to the N₂ axis"]),
        ("model=predator-prey", ["x* = γ/δ", "conserves a quantity"]),
        (
            "model=rosenzweig-macarthur&K=1100",
            ["γ/(δ − βγh)", "[[0, −3.75], [0.0145, 0]]", "cannot decide"],
        ),
        (
            "model=custom&equations=S'=-S*I;I'=S*I-I&window=0,3,0,1&only-populations=1",
            ["That is the S axis.", "a line through"],
        ),
        ("model=custom&equations=x'=v;v'=-g&g=9.8", ["Nowhere: its rate is a constant."]),
        ("model=hysteresis", ["numerically", "λ > 0, so a nudge grows"]),
        ("model=custom&equations=x'=y;y'=-x+y^3&window=-1,1,-1,1", ["Jacobian cannot decide"]),
        ("model=custom&equations=x'=-x^3&window=-1,1", ["this point attracts."]),
        ("model=custom&equations=x'=x^2&window=-1,1", ["attracts from below and repels above"]),
        ("model=custom&equations=x'=1&window=-1,1", ["No equilibrium was found"]),
    ],
)
def test_border_cases_have_steps_of_their_own(link, steps):
    text = text_of(analyse(link))
    assert [step for step in steps if step not in text] == []


@given(competitions())
def test_the_interior_point_is_called_valid_just_when_it_is(p):
    text = text_of(analyse(as_link(p)))
    signs = np.sign(
        [p["K1"] - p["a12"] * p["K2"], p["K2"] - p["a21"] * p["K1"], 1 - p["a12"] * p["a21"]]
    )
    if not re.search("border|divides by 0", text.partition("Entry")[0]):
        assert ("That holds here" in text) == (len(set(signs)) == 1)


@pytest.mark.parametrize(("model", "preset"), PRESETS, ids=lambda x: getattr(x, "id", None))
def test_every_formula_is_an_equilibrium_and_every_equilibrium_is_worked(model, preset):
    analysis = Analysis(Scenario.of(model, preset))
    jittered = np.array(preset.values) * np.linspace(1.01, 1.07, len(preset.values)) + 1e-5
    for formulas in formulas_of(model).equilibria.values():
        names = dict(zip(model.symbols, [0.0] * len(model.states) + list(jittered), strict=True))
        for formula in formulas:
            names[model.states[formula.species].name] = value(formula.tree, names)
        assert [value(s.rate, names) for s in model.states] == pytest.approx(
            [0] * len(model.states), abs=1e-5
        )
    text = text_of(analysis)
    assert all(f": {e.kind}" in text for e in analysis.visible.equilibria)


@given(
    st.recursive(
        st.sampled_from(["x", "y", "a", "2", "0.5"]),
        lambda parts: st.builds(
            str.format,
            st.sampled_from(
                ["({}+{})", "({}-{})", "({}*{})", "(-{}*{})", "({}/(3+({})^2))", "sin({})*{}"]
                + [f"{f}(2+cos({{}}))*{{}}" for f in ("exp", "ln", "sqrt", "tan", "tanh", "abs")]
                + ["(x^a+{}*{})"]
            ),
            parts,
            parts,
        ),
        max_leaves=4,
    ).filter(lambda text: text.count("^") < 3)
)
def test_a_derivative_is_the_slope_and_a_rate_per_head_is_the_quotient(text):
    rate = custom_model(f"x'=x*{text};y'=a").states[0].rate
    at = {"x": 0.7, "y": 1.3, "a": 1.7}
    above, below = (value(rate, at | {"x": 0.7 + h}) for h in (1e-6, -1e-6))
    slope = algebra.ordered(algebra.derivative(rate, "x"), "xy")
    assert value(slope, at) == pytest.approx((above - below) / 2e-6, rel=1e-5, abs=1e-7)
    assert value(algebra.per_capita(rate, "x"), at) == pytest.approx(value(rate, at) / 0.7)


def test_a_huge_derivative_is_left_out():
    product = "*".join(f"(x+{n})" for n in range(1, 25))
    assert "too long to print" in text_of(typed(f"x'={product}", "0,1"))


@pytest.mark.parametrize("link", ["", "a12=1.6&a21=1.2", "model=rosenzweig-macarthur"])
def test_the_chart_puts_each_equilibrium_in_the_region_of_its_kind(link):
    equilibria = analyse(link).visible.equilibria
    for e, dot in zip(equilibria, chart_of(equilibria).dots, strict=True):
        parabola = ABOVE * (dot.x / HALF_WIDTH) ** 2
        assert (dot.y > 0) == (e.kind == "saddle")
        assert (-dot.y > parabola + 0.2) == ("spiral" in e.kind)
        assert dot.x * invariants(e.eigenvalues)[0] >= 0
        assert abs(dot.x) < HALF_WIDTH


def worked(link):
    sections = worked_steps(Analysis(read_link(link)))
    lines = [line for section in sections for line in section.lines]
    return " ".join(
        f"{line.words} {line.math.text if getattr(line, 'math', 0) else ''}" for line in lines
    )


def test_a_typed_linear_system_gets_formulas_and_eigenvectors():
    text = worked("equations=x'=a*x+b*y-3;y'=c*x+d*y&a=1&b=1&c=4&d=1")
    assert "Δ = ad − bc" in text
    assert "τ = a + d" in text
    assert "At (−1, 4): saddle" in text
    assert "numerically" not in text
    assert "For λ = 3, solve (J − λI)v = 0. This direction leads out: v = (1, 2)" in text
    assert "leads in: v = (1, −2)" in text


def test_no_coefficient_is_a_bare_one_and_scaled_time_is_tau():
    assert "1N₁" not in worked("model=competition")
    scaled = worked("model=competition-scaled")
    assert ("dn₁/dτ" in scaled, "/dt" in scaled, "τ = J" in scaled) == (True, False, False)
