"""What every model of the catalogue must satisfy."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.equations.expression import evaluate
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.link import read_link, write_link
from lvapp.page.controls import MENU
from lvapp.page.switching import presets_of, with_equations
from tests.harness.pictures import picture

PRESETS = {(m.id, name): scenario for m in MENU for name, _, scenario in presets_of(m)}
REGIMES = {
    "Coexistence": ("Stable coexistence", {"Both persist"}),
    "Species 1 wins": ("Species 1 wins", {"Species 1 wins"}),
    "Species 2 wins": ("Species 2 wins", {"Species 2 wins"}),
    "Founder control": ("Founder control", {"Species 1 wins", "Species 2 wins"}),
}
# What each caption claims: the verdict, and the fates of the preset's own starts.
CLAIMS = REGIMES | {
    "Identical niches": ("Neutral line", {"Both persist"}),
    "Equal competitors": REGIMES["Coexistence"],
    "Gause’s yeasts": REGIMES["Species 2 wins"],
    "Two firms": REGIMES["Coexistence"],
    "Host and pathogen": ("Endless cycles", {"Cycles for ever"}),
    "A refuge": ("Damped cycles", {"Both persist"}),
    "Sated": ("Limit cycle", {"On the limit cycle"}),
    "No self-limitation": ("No stable state", {"Still on its way"}),
    "Weak": REGIMES["Coexistence"],
    "Runaway": ("Runaway growth", {"Runs away"}),
    "One-sided": REGIMES["Coexistence"],
    "Saturating": REGIMES["Coexistence"],
    "Obligate": ("The start decides", {"Both persist", "Both die out"}),
    "Classic cycles": ("Endless cycles", {"Cycles for ever"}),
    "Hare and lynx": ("Endless cycles", {"Cycles for ever"}),
    "Damped cycles": ("Damped cycles", {"Both persist"}),
    "Too few prey": ("The predators die out", {"Predators die out"}),
    "Growing swings": ("Growing swings", {"Still on its way"}),
    "Damped": ("Damped cycles", {"Still on its way"}),
    "Enriched": ("Limit cycle", {"On the limit cycle"}),
    "Logistic growth": ("One stable state", {"At rest"}),
    "Two states": ("Two stable states", {"At rest"}),
    "Tipped": ("One stable state", {"At rest"}),
    "Taking turns": ("They take turns", {"Still on its way"}),
    "Together": ("All three persist", {"All three persist"}),
    "Three levels": ("All three persist", {"All three persist"}),
    "Too little": ("Carnivores die out", {"Carnivores die out"}),
    "Overshoot": ("Damped oscillations", {"At rest"}),
    "Smooth approach": ("Stable fixed point", {"At rest"}),
    **{f"Period {n}": (f"Cycle of period {n}", {"On the cycle"}) for n in (2, 3, 4)},
    "Chaos": ("Probably chaotic", {"Probably chaotic"}),
    "Growth": ("Geometric growth", {"Still on its way"}),
    "Decline": ("Geometric decline", {"Still on its way"}),
    "Slow growth": ("Stable fixed point", {"At rest"}),
    "Fast growth": ("Stable fixed point", {"At rest"}),
    "Too few young": ("It dies out", {"At rest"}),
    "Crash": ("Damped oscillations", {"It died out at t = 1"}),
    "Boom and bust": ("Growing swings", {"Still on its way"}),
    "Slow hosts": ("Growing swings", {"Still on its way"}),
    "Crowded hosts": ("Damped oscillations", {"Still on its way"}),
    "Invariant circle": ("Invariant circle", {"On the invariant circle"}),
    "Too few hosts": ("Parasitoids die out", {"Parasitoids die out"}),
    "Three ages": ("Geometric growth", {"Still on its way"}),
    "Long-lived adults": ("Geometric decline", {"Still on its way"}),
    "Breeding once": ("Geometric growth, in waves", {"Still on its way"}),
    "Rabbits and sheep": ("Founder control", {"x wins", "y wins"}),
    "Van der Pol": ("Limit cycle", {"On the limit cycle"}),
    "Pendulum": ("Many stable states", {"At rest"}),
    "Epidemic": ("A line of equilibria", {"At rest"}),
    "Slope field": ("The rates change with x", {"Still changing"}),
    "Seasonal SIR": ("Repeats every 2 periods", {"On the periodic response"}),
    "SEIR": ("A surface of equilibria", {"Still on its way"}),
    "Two resources": ("One stable state found", {"Still on its way"}),
}


@pytest.fixture(params=PRESETS, ids=" ".join)
def name_and_analysis(request):
    return request.param[1], Analysis(PRESETS[request.param])


@pytest.fixture
def analysis(name_and_analysis):
    return name_and_analysis[1]


def as_written(scenario, point, time=0.0):
    """The rates straight from the declaration, with nothing derived."""
    model = scenario.model
    names = dict(zip(model.symbols, (*point, *scenario.values), strict=True)) | {"t": time}

    def call(name, *arguments):
        return min(arguments) if name == "min" else getattr(np, name)(*arguments)

    return np.array([evaluate(s.rate, names, float, call) for s in model.states])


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
            truth = np.maximum(truth + as_written(scenario, truth), 0)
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


def test_it_shows_what_its_caption_claims(name_and_analysis):
    name, analysis = name_and_analysis
    assert (verdict_of(analysis).headline, {fate for fate, _ in fates_of(analysis)}) == CLAIMS[name]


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
    for equilibrium in analysis.visible.equilibria:
        assert equilibrium.kind in found
        assert any(e.point == pytest.approx(equilibrium.point) for e in edited.visible.equilibria)
