import re
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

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
from tests.harness.cases import analyse, as_link, competitions, powers, typed
from tests.harness.sample import SAMPLE

pytestmark = pytest.mark.slow

PRESETS = [(model, preset) for model in SAMPLE.values() for preset in model.presets]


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
            ["borderline case", "merges", "An eigenvalue is 0", "outer one wins"],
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
        ("model=hysteresis", ["numerically", "λ > 0, so perturbations grow"]),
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
    if model.id != "stage-matrix":  # whose Steps are about its growth, and not its empty state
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


_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def by_hand(side):
    """The values of a printed side, as a reader works them out. None unless it is all numbers."""
    text = re.sub(r"×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda m: f"e{m[1].translate(_RAISED)}", side)
    text = text.replace("−", "-").replace("×", "*").replace("·", "*").replace("²", "^2")
    if not re.fullmatch(r"([-+*/^()±√ \d.]|\de|\di|and)+", text, re.ASCII):
        return None
    if "i" in text and "and" in text:  # three eigenvalues, which have no working
        return None
    text = re.sub(r"([\d)])\(", r"\1*(", text).replace("^", "**")
    text = re.sub(r"[\d.]+(e-?\d+)?", r"D('\g<0>')", text)
    text = re.sub(r"√(D\('[^']*'\)|\(-?D\('[^']*'\)\))", r"root(\1)", text)

    def worked_out(text, root):
        with localcontext(prec=80, traps=[]):  # a division by 0 is shown, and has no result
            return eval(text, {"D": Decimal, "root": root})

    if text.endswith("i"):
        return [worked_out(part, None) for part in text[:-1].split("±")]
    if "root((-" in text:  # the real part, and then the imaginary one
        real = worked_out(text.replace("±", "+"), lambda _: 0)
        return [real, worked_out(text.replace("±", "+"), lambda n: (-n).sqrt()) - real]
    parts = [part.replace("±", sign) for part in text.split("and") for sign in "+-"]
    values = {worked_out(part, Decimal.sqrt) for part in parts}
    return sorted(values) if all(n.is_finite() for n in values) else None


def wrong_arithmetic(text):
    """The equalities whose sides do not round to the printed result, and how many were checked."""
    wrong, count = [], 0
    for chain in re.split(r"\n|, its growth", text):
        parts = re.sub(r"^Its discriminant is", "", chain).split(" = ")
        *sides, result = [by_hand(part.strip(" .")) for part in parts]
        for side in filter(None, sides if result else ()):
            count += 1
            # A pair of roots may be printed once, where both round alike.
            for found, printed in zip(side * 2, result * 2, strict=False):
                digits = max(len(printed.normalize().as_tuple().digits), 3)
                if Context(prec=digits, rounding=ROUND_HALF_UP).plus(found) != printed:
                    wrong.append(chain)
    return wrong, count


def test_the_reader_of_arithmetic_sees_a_slip():
    assert wrong_arithmetic("τ = −0.304 + (−0.543) = −0.848")[0]
    assert wrong_arithmetic("λ = (−1 ± √(−2))/2 = −0.5 ± 0.708i")[0]
    assert wrong_arithmetic("λ = (−1 ± √(−2))/2 = −0.5 ± 0.707i") == ([], 1)


@given(competitions(), st.sampled_from(["", "effort-1", "effort-2", "quota-1"]), powers(-2, -0.3))
def test_every_printed_calculation_of_two_competitors_can_be_repeated(p, harvest, share):
    size = share * p["r1"] * (p["K1"] / 3 if "quota" in harvest else 1)
    more = f"&{harvest}={size:.3g}" * bool(harvest)
    wrong, count = wrong_arithmetic(text_of(analyse(as_link(p) + more)))
    assert (wrong, count > 0) == ([], True)


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_printed_calculation_of_any_model_can_be_repeated(name):
    model, random = CATALOGUE[name], np.random.default_rng(0)
    for preset in model.presets:
        for spread in (0, 0.3):
            values = [float(f"{n * (1 + spread * random.random()):.3g}") for n in preset.values]
            analysis = Analysis(Scenario.of(model, preset).but(values=tuple(values), starts=()))
            assert wrong_arithmetic(text_of(analysis))[0] == []


def test_thirds_that_cancel_show_no_sum_that_misses_zero():
    text = worked("equations=x'=-x/3+y/7;y'=7x/9-y/3-x^3&window=-1,1,-1,1")
    assert "λ = 0 and −0.667" in text


@pytest.mark.parametrize(
    ("link", "steps"),
    [
        (
            "model=logistic&r=0.5&K=100&quota-1=8",
            [
                "r/K·N^2 − rN + H = 0",
                "(−0.5)² − 4 × 0.005 × 8 = 0.09",
                "N* = (0.5 ± √0.09)/(2 × 0.005) = 80 and 20",
            ],
        ),
        ("model=logistic&r=0.5&K=100&quota-1=12.5", ["(0.5 ± √0)/(2 × 0.005) = 50 "]),
        ("model=logistic&r=0.5&K=100&quota-1=13", ["= −0.01", "no equilibrium of this kind"]),
        # With N₂ = 80 − N₁, the first rate is N₁(60 − N₁/2)/100 − 10, whose roots are 100 and 20.
        ("a21=1&quota-1=10", ["= 100 and 20", "at (20, 60)", "so (100, −20) is left out"]),
        (
            "effort-1=0.2",
            ["N₁ axis at K₁(r₁ − E₁)/r₁ = 100 × (1 − 0.2)/1", "(1 × 0.5) = 80/0.5 = 160"],
        ),
    ],
)
def test_a_harvest_is_worked_by_hand(link, steps):
    text = worked(link)
    assert [step for step in steps if step not in text] == []
    assert "numerically" not in text.partition("Entry")[0]
