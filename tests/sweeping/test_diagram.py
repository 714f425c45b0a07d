import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from lvapp.core.equilibria.find import Equilibria
from lvapp.sweeping.words import diagram_notes, event_sentence
from tests.harness.cases import powers, swept
from tests.harness.sample import SAMPLE

pytestmark = pytest.mark.slow

SMALL = [model for model in SAMPLE.values() if len(model.states) < 3 and not model.timed]
PLANE = "window=-2,2,-2,2&equations="


def folds_of_hysteresis():
    """On the curve r(x) = (x − 1)(x³ + 64)/x³, the slope is 0 where x⁴ − 128x + 192 = 0."""
    places = [brentq(lambda x: x**4 - 128 * x + 192, *ends) for ends in ((3, 6), (1, 3))]
    return [(x - 1) * (x**3 + 64) / x**3 for x in places]


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        (("", "a12", 0, 2), [("transcritical", 1.25)]),
        (("K1=1e9&K2=3e-4&a21=0", "a12", 0, 1e13), [("transcritical", 1e9 / 3e-4)]),
        (("", "K1", 1, 1000), [("transcritical", 40), ("transcritical", 800 / 3)]),
        (("model=hysteresis", "r", 0, 20), [("fold", r) for r in folds_of_hysteresis()]),
        (("model=hysteresis&r=19", "r", 0, 1e6), [("fold", r) for r in folds_of_hysteresis()]),
        (("model=hysteresis&a=0", "r", 0, 20), [("fold", 6 * 2 ** (1 / 3))]),
        (("model=rosenzweig-macarthur", "K", 100, 2000), [("transcritical", 300), ("hopf", 1100)]),
        (("model=predator-prey", "alpha", 0.1, 3), []),
        (("model=predator-prey-holling", "h", 0, 1), []),
        (("model=mutualism&b=-2", "a", -2.5, 0), []),
        ((f"{PLANE}x'=r-x^2", "r", -1, 1), [("fold", 0)]),
        ((f"{PLANE}x'=r*x-x^2", "r", -1, 1), [("transcritical", 0)]),
        ((f"{PLANE}x'=r*x-x^3", "r", -1, 1), [("pitchfork", 0)]),
        ((f"{PLANE}x'=r*x-x^5", "r", -1, 1), [("pitchfork", 0)]),
        ((f"{PLANE}x'=r*tanh(x)-x", "r", 0, 1.9), [("pitchfork", 1)]),
        ((f"{PLANE}x'=(r-0.3)(x-1)-(x-1)^3", "r", -1, 1), [("pitchfork", 0.3)]),
        ((f"{PLANE}x'=(x-r)(0.5-r-x)", "r", -1, 1), [("transcritical", 0.25)]),
        ((f"{PLANE}x'=r*x+x^3-x^5", "r", -1, 1), [("fold", -0.25)] * 2 + [("pitchfork", 0)]),
        ((f"{PLANE}x'=0.04-(r-0.3)^2-x^2", "r", -1, 1), [("fold", 0.1), ("fold", 0.5)]),
        ((f"{PLANE}x'=1-x/r", "r", -1, 1.3), []),
        ((f"{PLANE}x'=r*x", "r", -1, 1), [("degenerate", 0)]),
        ((f"{PLANE}x'=y;y'=r*x-x^3-y", "r", -1, 1), [("pitchfork", 0)]),
        ((f"{PLANE}x'=y-2x;y'=r+x^2-y", "r", 0, 2), [("fold", 1)]),
        ((f"{PLANE}x'=y-x;y'=r+x^2-y", "r", 0, 2), [("fold", 0.25)]),
        ((f"{PLANE}x'=r*x+y^2;y'=r*y+x^2", "r", -1, 1), [("transcritical", 0)]),
        ((f"{PLANE}x'=y;y'=x+r*y", "r", -1, 1), []),
        ((f"{PLANE}x'=y;y'=-r*sin(x)", "r", 0.1, 2), []),
        ((f"{PLANE}x'=y;y'=r*(1-x^2)*y-x", "r", -1, 1), [("hopf", 0)]),
        (("equations=x'=1-(b+1)x+x^2y;y'=b*x-x^2y", "b", 1, 3), [("hopf", 2)]),
    ],
    ids=lambda case: case[0] if isinstance(case, tuple) else "",
)
def test_events_are_those_of_the_algebra(sweep, expected):
    events = [(event.kind, event.value) for event in swept(*sweep).diagram.events]
    assert events == [(kind, pytest.approx(value, rel=1e-7)) for kind, value in expected]


@settings(max_examples=70)
@given(st.sampled_from(SMALL), st.data())
def test_the_branches_are_the_equilibria_at_every_value(model, data):
    preset = data.draw(st.sampled_from(model.presets))
    values = [value * data.draw(powers(-0.4, 0.4)) for value in preset.values]
    index = data.draw(st.integers(0, len(values) - 1))
    (low, high), name = model.parameters[index].slider, model.parameters[index].name
    link = "&".join(f"{p.name}={value}" for p, value in zip(model.parameters, values, strict=True))
    diagram = swept(f"model={model.id}&{link}", name, low, high).diagram
    assert diagram.complete
    for value in [low + (high - low) * share for share in (0.0713, 0.3571, 0.6119, 0.9377)]:
        equilibria = Equilibria.of(model, diagram.varied.values_at(value))
        on_branches = [
            (b.at(np.array([value]))[:, 0], b.stability == "stable")
            for b in diagram.branches
            if b.values[0] <= value <= b.values[-1]
        ]
        assert len(on_branches) == len(equilibria.known) or equilibria.continua
        for e in equilibria.known:
            point, stable = min(
                on_branches, key=lambda found: abs((found[0] - e.point) / equilibria.scale).max()
            )
            assert point / equilibria.scale == pytest.approx(e.point / equilibria.scale, abs=0.02)
            assert stable == e.stable


def test_branches_end_cleanly_at_zero_and_at_infinity():
    leaving = next(b for b in swept("", "a12", 0, 2).diagram.branches if all(b.present))
    assert leaving.ends == ("range", "zero")
    assert leaving.points[:, -1] == pytest.approx([0, 80], abs=1e-7)
    runaway = swept("model=mutualism&b=-2", "a", -2.5, 0)
    assert "At a = −0.5, a branch runs off to infinity." in diagram_notes(runaway)
    assert all((branch.points >= 0).all() for branch in runaway.diagram.branches)


def test_each_event_is_told_from_the_right_side():
    def told(*sweep):
        return [event_sentence(swept(*sweep), e) for e in swept(*sweep).diagram.events]

    assert told("", "a12", 0, 2) == ["Above α₁₂ = 1.25, species 1 can no longer invade."]
    rare, hopf = told("model=rosenzweig-macarthur", "K", 100, 2000)
    assert rare == "Below K = 300, predators can no longer invade."
    allee = "equations=x'=x(x-0.2)(1-x)-x*y;y'=y(x-m)&only-populations=1"
    assert told(allee, "m", 0.1, 0.5) == ["Above m = 0.2, y can no longer invade at (0.2, 0)."]
    assert hopf.startswith("Above K = 1100, (300, 46.55) is unstable")
    assert [words[:16] for words in told("model=hysteresis", "r", 0, 20)] == [
        "Below r = 5.9544",
        "Above r = 10.003",
    ]


def test_a_sweep_that_spends_its_budget_shows_what_it_has():
    sweep = swept(f"{PLANE}x'=sin(40x)-r;y'=sin(40y)", "r", -2, 2)
    assert sweep.diagram.branches
    assert "budget" in diagram_notes(sweep)[0]


@pytest.mark.parametrize(
    ("equations", "ending"),
    [
        ("x'=r*x-x^3", "supercritical: they are stable."),
        ("x'=x^3-r*x", "subcritical: they are unstable."),
        ("x'=y;y'=r*x-x^3-y", "supercritical: they are stable."),
        ("x'=r*x+x*y;y'=x^2-y", "subcritical: they are unstable."),  # y ≈ x², so x′ ≈ rx + x³
        ("x'=r*x-x*y;y'=x^2-y", "supercritical: they are stable."),
        ("x'=r*x-x^3;y'=y", "one to each side."),
    ],
)
def test_a_pitchfork_says_whether_its_prongs_are_stable(equations, ending):
    sweep = swept(f"{PLANE}{equations}", "r", -1, 1)
    (event,) = sweep.diagram.events
    assert event_sentence(sweep, event).endswith(ending)
