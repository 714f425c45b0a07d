"""What every model of the catalogue must satisfy."""

import ast
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.equations.expression import evaluate
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import EXAMPLES, example_model
from lvapp.page.switching import presets_of, with_equations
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
        return min(arguments) if name == "min" else getattr(np, name)(*arguments)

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


def test_rates_vanish_at_each_equilibrium(analysis):
    equilibria, visible = analysis.equilibria, analysis.visible
    points = [e.point for e in visible.equilibria] + [p for c in visible.continua for p in c.ends]
    assert points or analysis.system.timed
    for point in points:
        assert as_written(analysis.scenario, point) / equilibria.scale == pytest.approx(
            0, abs=1e-11
        )


def test_trajectories_agree_with_another_solver(analysis):
    scenario = analysis.scenario
    start = np.array(scenario.starts[0], float)
    duration = min(scenario.duration, 0.9 * analysis.trajectories[0].solution.end_time, 150)
    if scenario.model.discrete:
        duration, truth = min(scenario.duration, 20), start  # chaos magnifies any rounding
        for _ in range(int(duration)):
            truth = (truth + as_written(scenario, truth)).clip(None if scenario.model.signed else 0)
    else:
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


def test_its_link_round_trips(analysis):
    scenario = analysis.pinned()
    assert read_link(write_link(scenario)) == scenario


def test_plotly_accepts_its_figures_and_nothing_is_out_of_view(analysis):
    drawn = picture(analysis.scenario, (680, 590), (380, 220))
    assert not analysis.hides()
    for figure in (drawn["plane"], drawn["series"]):
        assert len(go.Figure(figure).data) == len(figure["data"])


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
