import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.cli import main
from lvapp.core.equilibria.regimes import regime_of
from lvapp.figures.look import PLAIN
from lvapp.link import read_link, salvage_link, write_link
from lvapp.models.structure import system_of
from lvapp.page.markup import markup_of
from lvapp.page.sweep import sweep_view
from lvapp.scenario.sweep import KINDS
from lvapp.sweeping.figures import sweep_image
from lvapp.sweeping.files import sweep_csv, sweep_record
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import room_words
from tests.harness.cases import FOUNDER, RATES
from tests.harness.sample import SAMPLE

pytestmark = pytest.mark.slow

BRUSSELATOR = "equations=x'=1-(b+1)x+a*x^2*y;y'=b*x-a*x^2*y&a=1&b=1.5"
PAIRS = [m.id for m in SAMPLE.values() if m.invasion]


def encloses(outline, point):
    angles = np.angle(outline[0] - point[0] + 1j * (outline[1] - point[1]))
    return abs(np.unwrap([*angles, angles[0]])[-1] - angles[0]) > 1


@pytest.mark.parametrize(
    "link", [*(f"model={name}" for name in PAIRS), "equations=x'=x(3-x-2a*y);y'=y(2+(b-1)x-y)"]
)
def test_each_place_on_the_map_has_the_regime_of_its_region(link):
    scenario = read_link(link)
    chart, seen = Sweep(scenario).regime_map, set()
    for point in chart.values(np.random.default_rng(1).uniform(-2.4, 2.4, (2, 80))).T:
        values = list(scenario.values)
        for effect, value in zip(chart.effects, point.tolist(), strict=True):
            values[effect.index] = value
        regions = [regime for regime, outline in chart.regions.items() if encloses(outline, point)]
        assert regions == [regime_of(system_of(scenario.model, tuple(values)))]
        seen.update(regions)
    assert len(seen) == 5


def test_room_and_elasticity_of_the_default_preset():
    """From N₁* = (K₁ − α₁₂K₂)/(1 − α₁₂α₂₁) and the two invasion tests."""
    found = {
        read_link("").model.parameters[sensitivity.index].name: sensitivity
        for sensitivity in Sweep(read_link("")).sensitivities
    }
    limits = {
        name: [end.value if end.reached else None for end in x.limits] for name, x in found.items()
    }
    assert limits == {
        "r1": [None, None],
        "r2": [None, None],
        "K1": pytest.approx([40, 800 / 3]),
        "K2": pytest.approx([30, 200]),
        "a12": [None, pytest.approx(1.25)],
        "a21": [None, pytest.approx(0.8)],
    }
    assert found["K1"].elasticities == pytest.approx((100 / 60, -30 / 50))
    assert found["a12"].elasticities[0] == pytest.approx(-40 / 60 + 0.15 / 0.85)
    assert found["r1"].elasticities == (0, 0)


@pytest.mark.parametrize(
    ("link", "name", "limits"),
    [
        ("model=rosenzweig-macarthur", "K", [300, 1100]),
        # The Brusselator's Hopf point, at b = 1 + a, is beyond the window.
        (f"{BRUSSELATOR}&window=0,2,0,1.8", "b", [0, 2]),
        (f"{BRUSSELATOR}&window=0,2,0,1.8", "a", [0.5, None]),
        ("model=hysteresis&r=3", "r", [None, 5.954388]),
        ("model=mutualism&b=-2", "a", [-0.5, 4 / 3]),
        ("a12=1.25", "a12", [1.25, 1.25]),
    ],
)
def test_the_outcome_holds_up_to_the_nearest_change(link, name, limits):
    sweep = Sweep(read_link(f"{link}&sweep-parameter={name}"))
    sensitivity = sweep.sensitivities[sweep.index]
    assert [end.value if end.reached else None for end in sensitivity.limits] == pytest.approx(
        limits
    )


def test_the_room_to_move_does_not_depend_on_the_window():
    """Its stable state √r is there for every r above 0."""
    (room,) = Sweep(read_link("equations=x'=r-x^2&r=2&window=0.7,1.5")).sensitivities
    assert room_words(room) == "down to 0"


def test_of_two_stable_states_the_elasticities_are_those_of_the_one_that_is_reached():
    assert Sweep(read_link(f"{FOUNDER}&start=20,60")).sensitivities[3].elasticities == (None, 1)


@pytest.mark.parametrize("model", SAMPLE)
@pytest.mark.parametrize("kind", KINDS)
def test_every_model_has_a_valid_figure_or_a_reason(model, kind):
    scenario = read_link(f"model={model}&sweep-kind={kind}")
    view = sweep_view(scenario, (620, 480), PLAIN, cycles=False)
    drawable = {"map": len(scenario.values) > 1, "loop": not scenario.model.discrete}.get(
        kind, True
    )
    if scenario.model.timed:  # it has no equilibria, and has responses only if its rates repeat
        repeats = system_of(scenario.model, scenario.values).period
        drawable = bool(repeats) and kind in ("map", "branches")
    assert (bool(view.figure), "refusal" in markup_of(view.words)) == (drawable, not drawable)
    if drawable:
        sweep = Sweep(scenario, view.work)
        assert go.Figure(sweep_image(sweep)).data
        assert len(sweep_csv(sweep).splitlines()) > min(2, len(scenario.values))


@settings(max_examples=25)
@given(
    st.lists(RATES, min_size=1, max_size=2),
    st.sampled_from(["r+{}", "r*{}", "x/r-{}", "x^r-{}"]),
    st.sampled_from(KINDS),
)
def test_any_equations_can_be_swept(rates, form, kind):
    rates[0] = form.format(rates[0])
    equations = ";".join(f"{name}'={rate}" for name, rate in zip("xy", rates, strict=False))
    scenario = read_link(f"equations={equations}&window=-2,3,-2,3&sweep-kind={kind}")
    assert sweep_view(scenario, (300, 200), PLAIN, cycles=False).words
    json.dumps(sweep_record(Sweep(scenario)), allow_nan=False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["", "K1", "0", "100"], "greater than 0"),
        (["", "a12", "2", "-1e-3"], "must rise"),
        (["", "a12", "1", "1.0000000001"], "too narrow"),
        (["", "a12", "0", "nan"], "finite number"),
        (["", "a13", "0", "1"], "not a parameter"),
        (["equations=x'=r*t-x", "r", "1", "9"], "do not repeat"),
    ],
)
def test_the_command_names_what_is_wrong(arguments, cause, capsys):
    assert main(["sweep", *arguments]) == 2
    assert cause in json.loads(capsys.readouterr().out)["error"]


def test_the_command_gives_a_link_to_the_same_sweep(capsys):
    assert main(["sweep", "K2=50", "α₁₂", "-1e0", "3"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert [(e["kind"], e["value"]) for e in record["events"]] == [
        ("transcritical", pytest.approx(2))
    ]
    assert json.loads(json.dumps(sweep_record(Sweep(read_link(record["link"]))))) == record


def test_a_bad_range_in_a_link_keeps_the_rest():
    scenario, (message,) = salvage_link("sweep-range=5,1&K1=55&sweep-parameter=K2")
    assert "sweep-range" in message
    assert write_link(scenario) == write_link(read_link("K1=55&sweep-parameter=K2"))


@pytest.mark.parametrize(
    ("link", "sides"), [("", [1, 1]), ("model=mutualism", [-1, -1]), ("a21=-1", [1, -1])]
)
def test_the_map_opens_on_the_quadrant_of_the_interaction(link, sides):
    free = sweep_view(read_link(f"{link}&sweep-kind=map"), (620, 480), PLAIN, cycles=False).free
    assert [round((low + high) / (high - low)) for low, high in free.values()] == sides
