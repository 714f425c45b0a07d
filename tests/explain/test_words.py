import pytest

from lvapp.explain import notation
from lvapp.explain.fates import fates_of
from lvapp.explain.typeset import Plain
from lvapp.explain.verdict import verdict_of
from lvapp.models.catalogue import CATALOGUE
from tests.harness.cases import FOUNDER, analyse


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (70.588235, "70.59"),
        (-0.5, "−0.5"),
        (1000, "1000"),
        (1e9, "1×10⁹"),
        (-2.5e-20, "−2.5×10⁻²⁰"),
    ],
)
def test_numbers(value, text):
    assert notation.number(value) == text


@pytest.mark.parametrize(
    ("link", "headline", "numbers"),
    [
        ("", "Stable coexistence", ["100 > 40", "80 > 30"]),
        (FOUNDER, "Founder control", ["100 < 128", "80 < 120"]),
        ("K1=110&K2=100&a12=1.1&a21=0.5", "Species 2 wins", ["110 = 110", "100 > 55"]),
        ("a12=1.2500001", "Species 2 wins", ["100 < 100.00001", "80 > 30"]),
    ],
)
def test_the_verdict_shows_digits_enough_to_be_true(link, headline, numbers):
    verdict = verdict_of(analyse(link))
    assert (verdict.headline, [test.numbers for test in verdict.facts]) == (headline, numbers)


def test_fates():
    assert fates_of(analyse(f"{FOUNDER}&start=60,20;20,60;0,80;0,0;7,10&duration=1")) == [
        ("Species 1 wins", "heading for (100, 0)"),
        ("Species 2 wins", "heading for (0, 80)"),
        ("Species 2 alone", "settled at (0, 80)"),
        ("Stays at 0", "settled at (0, 0)"),
        ("On the separatrix", "heading for (30.43, 43.48)"),
    ]


def test_equations_keep_the_textbook_order():
    model = CATALOGUE["competition"]
    assert Plain(model).write(model.states[0].rate) == "r₁N₁(1 − (N₁ + α₁₂N₂)/K₁)"


@pytest.mark.parametrize(
    ("link", "slow"), [("a12=1.25&a21=0.3", True), ("a12=1.25&a21=1.2", False), ("a12=1.6", False)]
)
def test_exclusion_is_slow_only_where_the_loser_is_on_the_border(link, slow):
    assert verdict_of(analyse(link)).reason.endswith("slowly.") is slow
