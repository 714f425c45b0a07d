"""Fits in many variables, with some uncounted, and with rates that depend on time."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

from lvapp.analysis import Analysis
from lvapp.cli import main
from lvapp.core.fit.problem import FINE
from lvapp.data.choices import Choices, Question
from lvapp.data.reader import read_data
from lvapp.errors import InputError
from lvapp.fitting import round_trip
from lvapp.fitting.batch import Line, batch_csv
from lvapp.fitting.figures import fit_figure
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.simulation import simulated
from lvapp.fitting.task import Task
from lvapp.link import read_link
from lvapp.models.custom import custom_model
from tests.harness.counts import dataset, fitted

pytestmark = pytest.mark.slow

SIR = "S'=-b*S*I;I'=b*S*I-g*I;R'=g*I"
SEIR = "S'=-b*S*I;E'=b*S*I-s*E;I'=s*E-g*I;R'=g*I"
DAYS = np.arange(20.0)


def solved(rates, start, times):
    span = times[0], times[-1]
    return solve_ivp(
        lambda t, y: rates(t, *y), span, start, "DOP853", times, rtol=1e-11, atol=1e-11
    ).y


def sir(times, b=0.002, g=0.45, s=760.0, i=3.0):
    return solved(lambda t, S, V, R: [-b * S * V, (b * S - g) * V, g * V], [s, i, 0], times)


def seir(times):
    def rates(t, S, E, V, R):
        return [-6e-5 * S * V, 6e-5 * S * V - 0.4 * E, 0.4 * E - 0.15 * V, 0.15 * V]

    return solved(rates, [1e4, 20, 5, 1], times)


def noisy(counts, seed=1, noise=0.05):
    return counts * np.exp(np.random.default_rng(seed).normal(0, noise, counts.shape))


@pytest.fixture
def fit(tmp_path, capsys):
    def run(equations, times, columns, *more):
        file = tmp_path / "counts.csv"
        table, header = np.c_[times, *columns.values()], ",".join(["time", *columns])
        np.savetxt(file, table, "%.10g", ",", header=header, comments="")
        main(["fit", str(file), "--model", "custom", "--equations", equations, *more])
        return json.loads(capsys.readouterr().out)

    return run


def test_the_infected_alone_give_what_scipy_gives_without_the_recovered(fit):
    counts = noisy(sir(DAYS)[1])
    record = fit(SIR, DAYS, {"cases": counts}, "--columns", ",cases,")
    best, covariance = curve_fit(
        lambda t, *logs: np.log(sir(t, *np.exp(logs))[1]),
        DAYS,
        np.log(counts),
        np.log([0.002, 0.45, 760, 3]),
    )
    margins = 2.1199 * np.sqrt(covariance.diagonal())  # Student's t for 20 − 4 degrees of freedom
    found = [*record["intervals"].values(), *record["start_intervals"].values()]
    assert found[:4] == pytest.approx(np.exp([best - margins, best + margins]).T, rel=1e-4)
    assert (record["start"][2], found[4], record["undetermined"]) == (None, None, ["R(0)"])
    assert record["uncounted"] == ["S", "R"]
    assert "no effect" in record["warnings"][0]
    assert read_link(record["link"]).starts[0] == pytest.approx([*np.exp(best[2:]), 0], rel=1e-4)


def predator():
    def rates(t, N, P):
        return [N * (0.6 - 0.03 * P), P * (0.02 * N - 0.8)]

    return solved(rates, [30, 5], 1.5 * DAYS)[1]


def consumer():
    def rates(t, S, X):
        return [0.2 * (10 - S) - 0.8 * S * X / (3 + S) / 50, (0.8 * S / (3 + S) - 0.2) * X]

    return solved(rates, [20, 2], DAYS)[1]


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize(
    ("equations", "times", "counts", "loose", "known"),
    [
        # N → kN and c → c/k leave P as it is.
        (
            "N'=N*(a-b*P);P'=P*(c*N-d)",
            1.5 * DAYS,
            {"P": predator()},
            {"c", "N(0)"},
            {"a": 0.6, "b": 0.03, "d": 0.8},
        ),
        # So for X do S → kS, F → kF, K → kK and Y → Y/k.
        (
            "S'=D*(F-S)-m*S*X/(K+S)/Y;X'=(m*S/(K+S)-D)*X",
            DAYS,
            {"X": consumer()},
            {"F", "K", "Y", "S(0)"},
            {"D": 0.2, "m": 0.8},
        ),
        # Only b/N is in the rates.
        (SIR.replace("S*I", "S*I/N"), DAYS, {"I": sir(DAYS)[1]}, {"b", "N", "R(0)"}, {"g": 0.45}),
        # The total is constant, so only b/(S + I + R) matters. That is no mere change of units.
        (
            SIR.replace("S*I", "S*I/(S+I+R)"),
            DAYS,
            {"I": sir(DAYS)[1]},
            {"b", "R(0)"},
            {"g": 0.45},
        ),
        # u → u + k and c → c + k leave x as it is.
        (
            "x'=u-c;u'=-w*x",
            DAYS,
            {"x": np.cos(DAYS / 2)},
            {"c", "u(0)"},
            {"w": 0.25},
        ),
    ],
)
def test_a_symmetry_leaves_just_its_own_unknowns_open(
    fit, equations, times, counts, loose, known, noise
):
    record = fit(equations, times, {name: noisy(row, 3, noise) for name, row in counts.items()})
    assert set(record["undetermined"]) == loose
    assert {name for name, n in record["parameters"].items() if n is not None} == set(known)
    for name, value in known.items():
        low, high = record["intervals"][name]
        assert low - 1e-5 < value < high + 1e-5 < 30 * low


def test_a_ratio_is_given_and_a_held_value_settles_the_rest(fit):
    equations, counts = SIR.replace("S*I", "S*I/N"), {"I": sir(DAYS)[1]}
    assert "They give b/N = 0.002 (" in " ".join(fit(equations, DAYS, counts)["warnings"])
    record = fit(equations, DAYS, counts, "--hold", "N=763,R(0)=0,I(0)=3")
    assert record["parameters"] == pytest.approx({"b": 1.526, "N": 763, "g": 0.45}, rel=1e-5)
    assert (record["start"], record["undetermined"]) == (pytest.approx([760, 3, 0], 1e-5), [])


def test_a_compartment_that_is_held_empty_still_fills(fit):
    counts = {"R": sir(DAYS)[2]}
    record = fit(SIR, DAYS, counts, "--hold", "R(0)=0")
    assert record["parameters"] == pytest.approx({"b": 0.002, "g": 0.45}, rel=1e-4)


def test_latency_and_recovery_can_trade_places(fit):
    """I obeys (D + s)(D + g)I = s·b·S·I, with S′ = −b·S·I: s and g swap, and b is determined."""
    record = fit(SEIR, 4 * DAYS, {"infected": seir(4 * DAYS)[2]})
    assert record["parameters"] == {"b": pytest.approx(6e-5, 1e-4), "s": None, "g": None}


def test_files_and_figures_have_no_number_for_what_is_open():
    counts = np.array([np.nan * DAYS, noisy(predator())])
    results = fitted("predator-prey", dataset((1.5 * DAYS, counts)))
    rows = batch_csv(results.model, [Line("one", results)]).splitlines()
    cells = dict(zip(rows[0].split(","), rows[1].split(","), strict=False))
    assert (cells["delta"], cells["delta low 95%"], cells[f"{results.starts[0].name}(0)"]) == (
        "",
        "",
        "",
    )
    assert float(cells["gamma"]) == pytest.approx(0.8, 0.1)
    assert len(fit_figure(results, (600, 500))["panels"]) == 2  # the predator, and the residuals


def test_columns_go_by_name_in_any_order(fit):
    S, E, V, R = seir(4 * DAYS)
    record = fit(SEIR, 4 * DAYS, {"r": R, "ill": V, "S": S, "E": E}, "--with", "name-3=ill")
    assert record["parameters"] == pytest.approx({"b": 6e-5, "s": 0.4, "g": 0.15}, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "answer"),
    [
        ("day,R,I", ("", "I", "R")),
        ("day,Recovered,susceptible", ("susceptible", "", "Recovered")),
        ("day,I (pupils),sd", ("", "I (pupils)", "")),
        ("day,I,deaths", [",I,", "deaths,I,", ",I,deaths"]),
        ("day,newly infected,sd", ["newly infected,,", ",newly infected,", ",,newly infected"]),
    ],
)
def test_a_column_with_no_variable_of_its_name_is_asked_about(header, answer):
    file = f"{header}\n0,1,9\n1,3,7\n2,8,4\n3,9,2\n4,7,1".encode()
    reading = read_data(file, custom_model(SIR), Choices())
    if isinstance(reading.trouble, Question):
        assert [*reading.trouble.options] == answer
    else:
        assert reading.dataset.columns == answer
        assert ("Not used: “sd”." in reading.notes) == ("sd" in header)


CHAIN = "ABCFGHJL"


@pytest.mark.parametrize("fastest", [0.9, 3000])
def test_the_derivatives_of_a_long_chain_are_those_of_scipy_s_solution(fastest):
    """A fast last step makes it stiff."""
    gains = ["sin(t)", *(f"k_{name}*{name}" for name in CHAIN)]
    text = ";".join(f"{x}'={a}-{b}" for x, a, b in zip(CHAIN, gains, gains[1:], strict=False))
    truth, times = np.r_[np.linspace(0.2, 0.8, 7), fastest, np.arange(1.0, 9)], 1 + DAYS / 2

    def curves(unknowns):
        matrix = np.diag(unknowns[:7], -1) - np.diag(unknowns[:8])
        return solve_ivp(
            lambda t, y: matrix @ y + np.sin(t) * np.eye(8)[0],
            times[[0, -1]],
            unknowns[8:],
            "LSODA",
            times,
            rtol=1e-11,
            atol=1e-11,
        ).y.ravel()

    data = dataset((times, curves(truth).reshape(8, -1)))
    task = Task.of(custom_model(text), data, "absolute", {})
    problem = task.problem(task.own, False)
    pure, way = problem.unknowns.pure(truth), np.random.default_rng(1).normal(size=16) * 1e-4
    misses, slopes = problem.residuals(pure, 10 * FINE)
    ahead, behind = (curves(problem.unknowns.natural(pure + side * way)) for side in (1, -1))
    assert abs(misses).max() < 1e-6
    assert slopes @ way * problem.scale == pytest.approx((ahead - behind) / 2, abs=1e-6)


def test_too_many_rows_for_a_large_model_are_refused():
    times = np.arange(20_000.0)
    model = custom_model(";".join(f"{x}'=-k_{x}*{x}" for x in CHAIN))
    with pytest.raises(InputError, match="at most 4,375 rows"):
        Task.of(model, dataset((times, np.ones((8, 1)) + times)), "", {})


@pytest.mark.parametrize("first", [0, 2.3, -1.4, 1990.25])
def test_t_is_the_time_of_the_data_and_the_explorer_shows_the_same_curve(fit, first):
    times = first + np.arange(40) / 8
    (counts,) = solved(
        lambda t, n: 2 * n * (1 - n / 100) + 1.5 * n * np.sin(2 * np.pi * t), [5], times
    )
    record = fit("N'=r*N*(1-N/K)+a*N*sin(2*pi*t)", times, {"N": counts})
    assert record["parameters"] == pytest.approx({"r": 2, "K": 100, "a": 1.5}, rel=1e-5)
    scenario = read_link(record["link"])
    shown = np.array(scenario.observed).T
    assert Analysis(scenario).trajectories[0].at(shown[0])[0] == pytest.approx(counts, rel=1e-4)

    # Back from the explorer the fit is the same, even without the first counts.
    file = "\n".join(["t,N", *(f"{t},{n}" for t, n in zip(times, counts, strict=True))]).encode()
    data = read_data(file, scenario.model, Choices(omit="2-3")).dataset
    fitting = Fitting(Task.within(scenario, data, "", {}))
    fitting.run(through="search")
    assert {q.name: q.value for q in Results(fitting).parameters} == pytest.approx(
        record["parameters"], rel=1e-4
    )


def test_x_is_the_first_column(fit):
    x = np.linspace(1, 3, 9)
    assert fit("dy/dx=a*y/x", x, {"y": 2 * x**1.5})["parameters"] == pytest.approx({"a": 1.5})


def test_the_time_of_a_switch_is_found(fit):
    counts = 5 * np.exp(0.3 * DAYS - 0.5 * np.maximum(DAYS - 8.4, 0))
    record = fit("N'=(r-h*step(t-T))*N", 100 + DAYS, {"N": counts})
    assert record["parameters"] == pytest.approx({"r": 0.3, "h": 0.5, "T": 108.4}, rel=1e-4)


def test_three_simulated_species_survive_the_page_s_stores():
    scenario = read_link("model=food-chain")
    data = read_data(
        simulated(scenario, 1).encode(), scenario.model, Choices(columns=("x", "", "z"))
    )
    again = round_trip.read_dataset(json.loads(json.dumps(round_trip.data_json(data.dataset))))
    fitting = Fitting(Task.of(scenario.model, again, "", {}))
    while not fitting.progress.searches[0].ends:
        fitting.step()
    sent = json.loads(json.dumps(round_trip.progress_json(fitting)))
    assert (again.uncounted, round_trip.resumed(fitting.task, sent).progress) == (
        [1],
        fitting.progress,
    )
