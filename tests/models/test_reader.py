import ast
import builtins

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.equations import read
from lvapp.equations.expression import evaluate
from lvapp.errors import InputError
from lvapp.explain.typeset import Html, Plain
from lvapp.link import read_link, write_link
from lvapp.models.custom import custom_model
from tests.harness.cases import typed


def reading(text):
    """The first rate, in Python's notation."""
    return ast.unparse(next(iter(read(text).rates.values()))).replace(".0", "")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("dx/dt = x(3 − x − 2y); dy/dt = 1", "x * (3 - x - 2 * y)"),
        ("x' = 2xy\ny′ = 1", "2 * x * y"),
        ("ẋ = x² + x**3 + x^-1 + x⁻²", "x ** 2 + x ** 3 + x ** (-1) + x ** (-2)"),
        ("x' = -x^2y; y'=1", "-x ** 2 * y"),
        ("x' = a·x × [1 ÷ b]", "a * x * (1 / b)"),
        ("x' = 1/2x", "1 / 2 * x"),
        ("S' = −βSI + betaSI − gamma I; I' = E N", "-beta * S * I + beta * S * I - gamma * I"),
        (
            "dN₁/dt = r1N1(1 − α₁₂N2/K_1) + alpha_12; dN2/dt = 1",
            "r1 * N1 * (1 - alpha12 * N2 / K1) + alpha12",
        ),
        ("N' = rN(1 - N/K)", "r * N * (1 - N / K)"),
        ("x' = Vmax x/(Km + x) - decay", "Vmax * x / (Km + x) - decay"),
        ("prey' = a prey - b prey*pred; pred' = 1", "a * prey - b * prey * pred"),
        ("x'(t) = xsin(x(t)) + e^(-x) + e x", "x * sin(x) + exp(-x) + e * x"),
        ("x' = 0,5x + 2e-3x + 2e", "0.5 * x + 002 * x + 2 * e"),
        ("θ' = sin(2πθ) + λ", "sin(2 * pi * theta) + lambda"),
    ],
)
def test_what_people_type(text, meaning):
    assert reading(text) == meaning


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("x' = open(x,1)", "functions are", "open"),
        ("x' = __import__('os')", "no meaning", "_"),
        ("x' = x.real", "no meaning", "."),
        ("x' = 9^9^9^9", "another power", "^"),
        ("x' = ((x^9)^9)^9", "too high", "^"),
        ("x' = 1e999", "between", "1e999"),
        ("x' = 1,000x", "thousands", "1,000"),
        ("x' = 1; y' = (x + 1", "line 2", "("),
        ("x' = x + 1)", "never opened", ")"),
        ("x' = x +", "missing", ""),
        ("x' = x 2", "operator", "2"),
        ("x' = sin + x", "brackets", "sin"),
        ("x = 1", "1 to 8", None),
        ("x' = 1; x' = 2", "two equations", "x'"),
        ("x' = " + "(" * 50 + "x" + ")" * 50, "too deeply", "("),
        ("x' = " + "-" * 200 + "x", "too deeply", "-"),
        ("x' = " + "x+" * 290 + "x", "names and signs", None),
        ("x' = " + "1" * 4000, "4000 characters", None),
        (";".join(f"x{i}'=1" for i in range(9)), "limit is eight", None),
        ("x' = duration", "another name", None),
        ("x' = " + "+".join(f"a{i}" for i in range(41)), "limit is 40", None),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_refusal_names_the_cause_and_the_place(text, cause, place):
    with pytest.raises(InputError, match=cause) as refusal:
        custom_model(text)
    assert (refusal.value.place and text[slice(*refusal.value.place)]) == place


def test_the_reading_shows_an_ambiguity():
    model = custom_model("x' = 1/2x + ab x")
    assert Plain(model).write(model.states[0].rate) == "1/2·x + ab x"
    assert 'word">ab<' in Html(model).write(model.states[0].rate)


def test_a_link_takes_any_spelling_of_a_parameter_and_keeps_the_text():
    scenario = read_link("equations=x' = α₁₂x²%2B1&alpha_12=−2")
    assert (scenario.values, scenario.model.equations) == ((-2,), "x' = α₁₂x²+1")
    assert write_link(scenario).isascii()
    assert read_link(write_link(scenario)) == scenario


def test_no_text_of_a_user_is_ever_compiled(monkeypatch):
    sources = []
    for name in ("compile", "eval", "exec"):
        real = getattr(builtins, name)
        monkeypatch.setattr(
            builtins, name, lambda s, *a, real=real, **k: sources.append(s) or real(s, *a, **k)
        )
    assert typed("canary' = sin(canary) - tweet", "-1,1", "tweet=0").visible.equilibria[
        0
    ].point == (0,)
    texts = [source for source in sources if isinstance(source, str)]
    assert any("sin" in text for text in texts)
    assert not any("canary" in text or "tweet" in text for text in texts)


PIECES = [*"xyab1290.,+-*/^()[]²·−αe_ ;='<&#%\n", "**", "sin(", "exp(", "alpha", "y'=", "1e", "_{"]


@pytest.mark.slow
@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        model = custom_model(f"x'={text}")
    except InputError as error:
        place = error.place or (0, 0)
        assert 0 <= place[0] <= place[1] <= len(text) + 3
    else:
        assert "<&" not in Html(model).write(model.states[0].rate)


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "a", "2", "0.5"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sin", "tanh", "exp", "abs", "-"]), inner)
        | st.builds("({})**2".format, inner)
    ),
    max_leaves=6,
).filter(lambda text: text.count("**") < 4 and text.count("(") < 9)


@given(EXPRESSIONS)
def test_rates_agree_with_pythons_reading_of_the_same_text(text):
    system = typed(f"x'={text};y'=a", "0,1,0,1", "a=0.7").system
    names = {"x": np.float64(0.3), "y": np.float64(1.9), "a": np.float64(0.7)}
    tree = ast.parse(text.replace("2", "2.0"), mode="eval").body
    with np.errstate(all="ignore"):
        expected = evaluate(tree, names, np.float64, lambda f, x: getattr(np, f)(x))
    found = system.rates(np.array([[0.3], [1.9]]))[0, 0]
    assert not np.isfinite(expected) or not np.isfinite(found) or found == pytest.approx(expected)
