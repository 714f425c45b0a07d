"""Branches, bifurcations and responses beyond the plane, against what theory gives."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lvapp.errors import InputError
from lvapp.link import read_link
from lvapp.sweeping.files import sweep_csv, sweep_record
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import diagram_notes, event_sentence
from tests.harness.cases import swept

SIS = "equations=S'=-b*S*I+g*I;I'=b*S*I-g*I&b=0.002&g=0.5&start=990,10"


def events(sweep):
    return [(e.kind, pytest.approx(e.value, rel=1e-6)) for e in sweep.diagram.events]


def test_lorenz_has_a_pitchfork_and_two_subcritical_hopf_points():
    s, b = 12, 2
    sweep = swept(f"equations=x'={s}*(y-x);y'=x*(r-z)-y;z'=x*y-{b}*z", "r", 0.2, 40)
    hopf = s * (s + b + 3) / (s - b - 1)
    assert events(sweep) == [("pitchfork", 1), ("hopf", hopf), ("hopf", hopf)]
    assert [e.criticality for e in sweep.diagram.events] == ["supercritical", *["subcritical"] * 2]


def test_an_infection_with_stages_invades_where_its_reproduction_number_is_1():
    link = "equations=S'=m-b*S*I-m*S;E'=b*S*I-(0.4+m)*E;I'=0.4*E-(0.25+m)*I;R'=0.25*I-m*R&m=0.02"
    sweep = swept(link, "b", 0.05, 1)
    assert events(sweep) == [("transcritical", 0.42 * 0.27 / 0.4)]
    assert event_sentence(sweep, sweep.diagram.events[0]).startswith("Below b = 0.2835, E, I and R")


@pytest.mark.parametrize("size", [3, 5, 8])
def test_a_loop_of_negative_feedback_oscillates_by_the_secant_condition(size):
    rates = [f"x1'=-g*tanh(x{size})-x1", *(f"x{i + 1}'=x{i}-x{i + 1}" for i in range(1, size))]
    (hopf,) = swept(f"equations={';'.join(rates)}", "g", 0.5, 10).diagram.events
    assert (hopf.kind, hopf.criticality) == ("hopf", "supercritical")
    assert hopf.value == pytest.approx(math.cos(math.pi / size) ** -size)
    assert hopf.period == pytest.approx(math.tau / math.tan(math.pi / size))


def test_a_neutral_saddle_is_no_hopf_point():
    assert events(swept("equations=x'=a*x;y'=x-y;z'=y-2*z;w'=-3*w+z", "a", 0.5, 4)) == []


def test_a_branch_goes_round_a_corner_and_may_fold_there():
    sweep = swept("equations=x'=r-abs(x);y'=x-y;z'=y-z", "r", -1, 2)
    assert [(e.kind, round(e.value, 5)) for e in sweep.diagram.events] == [("fold", 0)]
    sweep = swept("equations=N'=N*(min(A,B)-1);A'=s-A-N;B'=3-B-N&start=1,1,1", "s", 0.1, 6)
    (alive,) = (b for b in sweep.diagram.branches if b.present[0] and b.stability == "stable")
    assert alive.at(np.array([2, 5]))[0] == pytest.approx([1, 2], rel=1e-3)  # min(s, 3) − 1


def test_a_total_is_that_of_the_start_in_focus():
    sweep = swept(f"{SIS};400,100&selected=2", "b", 0, 0.004)
    assert events(sweep) == [("transcritical", 0.5 / 500)]
    assert "S + I = 500" in diagram_notes(sweep)[0]


def test_a_total_may_have_the_swept_parameter_as_a_weight():
    link = "equations=S'=(2*N-S*N)/Y;N'=S*N-2*N&start=1,1"  # S + N/Y stays, and N needs S > 2
    assert events(swept(link, "Y", 0.2, 3)) == [("transcritical", 1)]


def test_the_room_of_an_epidemic_with_a_total_ends_at_its_threshold():
    contact, recovery = Sweep(read_link(SIS)).sensitivities
    assert (contact.limits[0].value, recovery.limits[1].value) == pytest.approx((0.0005, 2))
    assert contact.elasticities == pytest.approx((-1, 250 / 750))


def test_a_band_in_space_has_the_radius_of_its_cycle():
    link = "equations=x'=a*x-y-x*(x^2+y^2);y'=x+a*y-y*(x^2+y^2);z'=x^2+y^2-z"
    (band,) = swept(link, "a", -1, 2).bands.bands
    assert band.ends == ("hopf", "range")
    assert band.greatest[0] == pytest.approx(np.sqrt(abs(band.values)), abs=5e-3)
    assert band.periods == pytest.approx(math.tau, rel=2e-3)


def test_hysteresis_in_four_variables_jumps_at_the_folds():
    loop = swept("equations=x'=r+3*x-x^3;y'=x-y;z'=y-z;w'=z-w", "r", -3, 3).loop
    assert [jump.value for jump in loop.jumps] == pytest.approx([2, -2])


def test_a_seasonal_epidemic_doubles_its_period_as_an_independent_solver_finds():
    link = (
        "equations=S'=0.02-476*(1+c*cos(2*pi*t))*S*I-0.02*S;"
        "I'=476*(1+c*cos(2*pi*t))*S*I-28.02*I&start=0.06,0.001"
    )
    sweep = swept(link, "c", 0.01, 0.1)
    first, *_, last = sweep_record(sweep)["responses"]
    assert (first["periods"], last["periods"]) == (1, 2)

    def rates(t, state):
        infected = 476 * (1 + 0.1 * math.cos(math.tau * t)) * state[0] * state[1]
        return 0.02 - infected - 0.02 * state[0], infected - 28.02 * state[1]

    run = solve_ivp(rates, (0, 2), last["points"][0], t_eval=[1, 2], rtol=1e-9, atol=1e-14)
    assert pytest.approx(np.array(last["points"][::-1]), rel=2e-2) == run.y.T
    assert sweep_csv(sweep).startswith("kind,periods,c,S,I")
    with pytest.raises(InputError, match="no equilibria"):
        assert sweep.sensitivities


@pytest.mark.slow
@pytest.mark.parametrize("link", ["model=sir&start=0.99,0.01,0", "model=seir&start=0.99,0,0.01,0"])
def test_an_epidemic_with_no_isolated_equilibrium_sweeps_its_final_size(link):
    sweep = swept(f"{link}&gamma=0.2", "beta", 0.05, 1)
    endings = sweep_record(sweep)["endings"]
    assert len(endings) == 48
    for one in endings:
        left, *infected, recovered = one["point"]
        assert (sum(infected), left + recovered) == (0, pytest.approx(1))
        assert left == pytest.approx(0.99 * math.exp(-one["value"] / 0.2 * recovered), rel=1e-5)
    assert sweep_csv(sweep).count("end of the start") == 48


def test_a_system_with_branches_has_no_endings():
    assert sweep_record(swept("model=sis&start=0.9,0.1", "beta", 0.05, 1))["endings"] == []
