"""What every model of the catalogue must satisfy."""

import ast
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.data.choices import Choices
from lvapp.data.reader import read_data
from lvapp.equations.expression import evaluate
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import EXAMPLES, example_model
from lvapp.page.switching import presets_of, with_equations
from lvapp.scenario import Scenario
from tests.harness.claims import check_claims
from tests.harness.pictures import picture

MODELS = [*CATALOGUE.values(), example_model()]
PRESETS = {(m.id, name): scenario for m in MODELS for name, _, scenario in presets_of(m)}
CLAIMED = {(m.id, p.name): p.claims for m in CATALOGUE.values() for p in m.presets}
CLAIMED |= {("custom", p.name): p.claims for p in EXAMPLES.values()}


@pytest.fixture(params=PRESETS, ids=" ".join)
def analysis(request):
    return Analysis(PRESETS[request.param])


def as_written(scenario, point, time=0.0):
    """The rates straight from the declaration, with nothing derived."""
    model = scenario.model
    names = dict(zip(model.symbols, (*point, *scenario.values), strict=True)) | {"t": time}

    def call(name, *arguments):
        return {"min": min, "max": max, "ln": np.log}.get(name, getattr(np, name, None))(*arguments)

    return np.array([evaluate(s.rate, names, float, call) for s in model.states])


def named_values(scenario):
    return {p.name: n for p, n in zip(scenario.model.parameters, scenario.values, strict=True)}


def test_the_jacobian_agrees_with_differences(analysis):
    scale = analysis.equilibria.scale
    point = scale * np.random.default_rng(1).uniform(0.2, 0.9, len(scale))
    columns = [
        as_written(analysis.scenario, point + step) - as_written(analysis.scenario, point - step)
        for step in np.diag(1e-6 * scale)
    ]
    jacobian = analysis.system.jacobians(point[:, None])[0]
    assert jacobian == pytest.approx(np.array(columns).T / (2e-6 * scale), rel=1e-6, abs=1e-8)


@pytest.mark.slow
def test_rates_vanish_at_each_equilibrium(analysis):
    equilibria, visible = analysis.equilibria, analysis.visible
    points = [e.point for e in visible.equilibria] + [p for c in visible.continua for p in c.ends]
    if not (points or analysis.system.timed):  # then its one rate must keep its sign
        line = np.linspace(-9, 9, 1001) * equilibria.scale[0]
        assert {*np.sign(as_written(analysis.scenario, [line])[0])} in ({1}, {-1})
    for point in points:
        assert as_written(analysis.scenario, point) / equilibria.scale == pytest.approx(
            0, abs=1e-11
        )


@pytest.mark.slow
def test_trajectories_agree_with_another_solver(analysis):
    scenario = analysis.scenario
    start = np.array(scenario.starts[0], float)
    duration = min(scenario.duration, 0.9 * analysis.trajectories[0].solution.end_time, 150)
    if scenario.model.discrete:
        duration, truth = min(scenario.duration, 20), start  # chaos magnifies any rounding
        for _ in range(int(duration)):
            truth = (truth + as_written(scenario, truth)).clip(None if scenario.model.signed else 0)
    else:
        duration = min([duration, *(5 / chaos.exponent for chaos in analysis.swinging.chaos)])
        truth = solve_ivp(
            lambda t, n: as_written(scenario, n, t),
            (0, duration),
            start,
            "DOP853",
            rtol=1e-12,
            atol=1e-40,
        ).y[:, -1]
    (found,) = Analysis(replace(scenario, starts=(tuple(start),), duration=duration)).trajectories
    assert found.solution.end == pytest.approx(
        truth, rel=1e-6, abs=1e-6 if scenario.model.signed else 0
    )


@pytest.mark.parametrize("key", CLAIMED, ids=" ".join)
def test_a_preset_is_as_it_claims(key):
    check_claims(PRESETS[key], CLAIMED[key])


@pytest.mark.slow
def test_its_link_round_trips(analysis):
    scenario = analysis.pinned()
    assert read_link(write_link(scenario)) == scenario


@pytest.mark.slow
def test_plotly_accepts_its_figures_and_nothing_is_out_of_view(analysis):
    drawn = picture(analysis.scenario, (680, 590), (380, 220))
    assert not analysis.hides()
    for figure in (drawn["plane"], drawn["series"]):
        assert len(go.Figure(figure).data) == len(figure["data"])


@pytest.mark.slow
def test_editing_its_equations_keeps_the_system(analysis):
    scenario = analysis.pinned()
    edited = Analysis(with_equations(scenario, scenario.model.equations))
    found = {e.kind: e.point for e in edited.visible.equilibria}
    assert edited.scenario.starts == scenario.starts
    assert type(edited.system) is type(analysis.system)
    before, after = scenario.model, edited.scenario.model
    assert after.signed == before.signed
    assert [ast.dump(s.rate) for s in after.states] == [ast.dump(s.rate) for s in before.states]
    assert named_values(edited.scenario) == named_values(scenario)
    assert (edited.axes.kind, edited.scenario.series) == (analysis.axes.kind, scenario.series)
    for equilibrium in analysis.visible.equilibria:
        assert equilibrium.kind in found
        assert any(e.point == pytest.approx(equilibrium.point) for e in edited.visible.equilibria)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [m for m in CATALOGUE.values() if not m.family], ids=lambda m: m.id
)
def test_an_entry_of_no_family_is_framed_as_its_equations_typed(model):
    scenario = Scenario.of(model, model.default).unframed()
    edited = with_equations(scenario, model.equations)
    entry, typed = Analysis(scenario), Analysis(edited)
    assert edited.model.typed
    assert entry.positive != model.signed
    if model.signed and typed.positive:  # a guess, which the entry has no need of
        assert entry.window[0] < typed.window[0] == 0
        return
    assert entry.window == pytest.approx(typed.window)
    assert [e.kind for e in entry.visible.equilibria] == [e.kind for e in typed.visible.equilibria]


def columns_of(name, header, row):
    table = "\n".join([header, *(row.format(t=t, up=2 + 3 * t, down=9 - t) for t in range(8))])
    return read_data(table.encode(), CATALOGUE[name], Choices())


@pytest.mark.parametrize(
    ("name", "header", "row", "roles"),
    [
        ("chemostat", "t,consumers,resource", "{t},{up},{down}", ["resource", "consumers"]),
        ("chemostat", "t,N", "{t},{up}", [None, "N"]),
        ("sir", "day,infected", "{t},{up}", [None, "infected", None]),
        ("van-der-pol", "t,y,x", "{t},-{up},{down}", ["x", "y"]),
    ],
)
def test_an_entry_finds_its_columns_by_symbol_or_meaning(name, header, row, roles):
    reading = columns_of(name, header, row)
    assert reading.dataset
    assert [one and one.name for one in reading.roles.together] == roles


def test_only_a_signed_entry_takes_negative_counts():
    assert "cannot be" in str(columns_of("chemostat", "t,R,N", "{t},-{up},{down}").trouble)
