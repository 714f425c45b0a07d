"""The gallery's quantities at random values, against calculations that use no entry's formula."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ellipk

from lvapp.analysis import Analysis
from lvapp.explain.course import quantities_of
from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.structure import system_of
from lvapp.scenario import Scenario

EXACT = {"method": "DOP853", "rtol": 1e-10, "atol": 1e-13}
MANY, FEW = range(10), range(3)


class Case:
    """An entry with its sliders set at random. `found` has each quantity, or None for none."""

    def __init__(self, name, seed, start=None, **fixed):
        model, random = CATALOGUE[name], np.random.default_rng(seed)
        self.p = {p.name: float(f"{random.uniform(*p.slider):.4g}") for p in model.parameters}
        self.p |= fixed
        self.model, self.system = model, system_of(model, tuple(self.p.values()))
        scenario = replace(
            Scenario.of(model, model.default),
            values=tuple(self.p.values()),
            starts=(start or model.default.starts[-1],),
        )
        answers = quantities_of(Analysis(scenario))
        assert [one.key for one in answers if one.withheld] == []
        self.found = {one.key: one.value for one in answers}

    def rates(self, *point):
        return self.system.rates(np.array(point, float))

    def jacobian(self, *point, **changed):
        system = system_of(self.model, tuple((self.p | changed).values()))
        return system.jacobians(np.array(point, float)[:, None])[0]

    def growth(self, *point, **changed):
        """The rate at which a small disturbance of this state grows."""
        return np.linalg.eigvals(self.jacobian(*point, **changed)).real.max()

    def solved(self, start, end, **options):
        return solve_ivp(lambda _, n: self.rates(*n), (0, end), start, **EXACT, **options)


def root(function, high=1e6):
    """Where a function passes through 0 above 0, or None."""
    return brentq(function, 1e-12, high) if function(1e-12) * function(high) < 0 else None


def stated(link):
    return {one.key: one.value for one in quantities_of(Analysis(read_link(link)))}


@pytest.mark.parametrize("seed", MANY)
def test_exponential_growth_doubles_or_halves_in_its_time(seed):
    case = Case("exponential", seed)
    time, factor = (case.found["doubling"], 2) if case.p["r"] > 0 else (case.found["halving"], 0.5)
    assert case.solved([1], time).y[0, -1] == pytest.approx(factor)
    assert case.solved([1], 1).y[0, -1] == pytest.approx(case.found["factor"])
    assert None in case.found.values()


@pytest.mark.parametrize("seed", MANY)
@pytest.mark.parametrize("name", ["theta-logistic", "gompertz", "allee"])
def test_the_maximum_sustainable_yield_is_the_top_of_the_growth_curve(name, seed):
    case = Case(name, seed)
    ends = max(case.p.get("A", 0), 1e-9), case.p["K"]
    top = minimize_scalar(lambda n: -case.rates(n)[0], bounds=ends, method="bounded")
    assert (case.found["stock"], case.found["msy"]) == pytest.approx((top.x, -top.fun), rel=1e-5)


@pytest.mark.parametrize(("threshold", "stock"), [(-100, 100 / 3**0.5), (200, 100 + 100 / 3**0.5)])
def test_the_allee_yield_holds_far_off_its_slider(threshold, stock):
    """With its roots evenly spaced by K, a cubic turns K/√3 from the middle one."""
    assert stated(f"model=allee&K=100&A={threshold}")["stock"] == pytest.approx(stock)


@pytest.mark.parametrize("seed", FEW)
def test_a_seasonal_population_has_the_harmonic_mean_of_its_capacity(seed):
    case = Case("seasonal-logistic", seed)
    r, mean, a = case.p.values()

    def rate(time, n):
        return r * n * (1 - n / (mean * (1 + a * np.cos(2 * np.pi * time))))

    end = 1 + 25 / r
    size = solve_ivp(rate, (0, end), [mean], dense_output=True, **EXACT).sol
    inverse, _ = quad(lambda time: 1 / size(time)[0], end - 1, end)
    assert case.found["harmonic"] == pytest.approx(1 / inverse)


@pytest.mark.parametrize("seed", MANY)
def test_occupancy_is_where_a_metapopulation_rests(seed):
    case = Case("levins", seed)
    assert case.found["occupancy"] == pytest.approx(root(lambda p: case.rates(p)[0]))


@pytest.mark.parametrize("seed", MANY)
def test_r_star_is_where_a_consumer_holds_its_own(seed):
    one, two = Case("resource-competition", seed), Case("essential-resources", seed)
    food_web, plenty = Case("intraguild-predation", seed), 1e12
    for i in (0, 1):
        assert one.found[f"Rstar{i + 1}"] == pytest.approx(
            root(lambda r, i=i: one.rates(1, 1, r)[i])
        )
        assert two.found[f"Rstar1{i + 1}"] == pytest.approx(
            root(lambda r, i=i: two.rates(1, 1, r, plenty)[i])
        )
        assert two.found[f"Rstar2{i + 1}"] == pytest.approx(
            root(lambda r, i=i: two.rates(1, 1, plenty, r)[i])
        )
        assert food_web.found[f"Rstar{i + 1}"] == pytest.approx(
            root(lambda r, i=i: food_web.rates(r, 1 - i, i)[i + 1])
        )


@pytest.mark.parametrize("seed", MANY)
@pytest.mark.parametrize("prey", [0, 1])
def test_p_star_is_the_predators_at_rest_with_one_prey(prey, seed):
    case, alone = Case("apparent-competition", seed), np.eye(2)[prey]
    enough = root(lambda n: case.rates(*n * alone, 1)[2])
    predators = root(lambda p: case.rates(*enough * alone, p)[prey])
    assert case.found[f"Pstar{prey + 1}"] == pytest.approx(predators)


@pytest.mark.parametrize("seed", MANY)
def test_two_patches_are_invaded_at_the_leading_eigenvalue(seed):
    case = Case("two-patches", seed)
    assert case.found["growth"] == pytest.approx(case.growth(0, 0))


@pytest.mark.parametrize("seed", MANY)
def test_an_sis_infection_settles_at_its_endemic_share(seed):
    case = Case("sis", seed, start=(1.5, 0.5))
    resting = root(lambda i: case.rates(2 - i, i)[1] / i, 2)
    assert case.found["endemic"] == pytest.approx(resting and resting / 2)
    assert case.growth(2, 0, beta=1.01 * case.p["beta"] / case.found["R0"]) == pytest.approx(
        0.01 * case.p["gamma"]
    )


@pytest.mark.parametrize("seed", FEW)
@pytest.mark.parametrize(
    ("name", "start"), [("sir", (1.5, 0.01, 0.49)), ("seir", (1.5, 0.008, 0.002, 0.49))]
)
def test_an_epidemic_has_its_peak_its_final_size_and_its_threshold(name, start, seed):
    case = Case(name, seed, start=start)
    times = np.linspace(0, 150, 150_001)
    infectious = case.solved(start, times[-1], t_eval=times).y[-2]
    assert case.found["peak"] == pytest.approx(infectious.max(), rel=1e-5)
    assert case.found["peaktime"] == pytest.approx(times[infectious.argmax()], abs=2e-3)
    ratio, infected = case.p["beta"] / case.p["gamma"], sum(start[1:-1])
    lost = root(lambda z: start[0] * (1 - math.exp(-ratio * (z + infected))) - z, start[0])
    assert case.found["final"] == pytest.approx(lost, rel=1e-5)

    def spread(immune):
        state = 2 * (1 - immune), *[0] * (len(start) - 2), 2 * immune
        return np.linalg.eigvals(case.jacobian(*state)[1:-1, 1:-1]).real.max()

    assert case.found["threshold"] == pytest.approx(root(spread, 1))
    assert case.found["R0"] == pytest.approx(2 * ratio)


@pytest.mark.parametrize("seed", MANY)
def test_vaccination_ends_an_infection_at_its_threshold(seed):
    case = Case("sir-vaccination", seed)
    enough = root(lambda p: case.jacobian(1 - p, 0)[1, 1], 1)
    assert case.found["threshold"] == pytest.approx(enough)
    susceptible = root(lambda s: case.rates(s, 1)[1])
    assert case.found["R0"] == pytest.approx(1 / susceptible)
    assert case.found["endemic"] == pytest.approx(root(lambda i: case.rates(susceptible, i)[0]))


@pytest.mark.parametrize("seed", FEW)
def test_seasonal_cases_hold_their_level_over_a_year_at_the_threshold(seed):
    case = Case("seasonal-sir", seed)
    for susceptible in (1 - case.found["threshold"], 1 / case.found["R0"]):
        state = np.array([susceptible, 1])
        growth = [case.system.at(time).rates(state)[1] for time in np.arange(12) / 12]
        assert np.mean(growth) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", MANY)
def test_malaria_has_the_r0_of_its_next_generation(seed):
    case = Case("ross-macdonald", seed)
    (recovery, to_people), (to_mosquitoes, death) = case.jacobian(0, 0)
    assert case.found["R0"] == pytest.approx(to_people * to_mosquitoes / (recovery * death))
    assert case.growth(0, 0, m=case.found["critical"]) == pytest.approx(0, abs=1e-12)

    def growth(x):
        return case.rates(x, brentq(lambda y: case.rates(x, y)[1], 0, 1, xtol=1e-25))[0] / x

    assert case.found["endemic"] == pytest.approx(root(growth, 1))


@pytest.mark.parametrize("seed", MANY)
def test_a_linear_system_has_the_trace_and_determinant_of_its_eigenvalues(seed):
    case = Case("linear", seed)
    one, other = np.linalg.eigvals(case.jacobian(0, 0))
    expected = {"tau": one + other, "det": one * other, "discriminant": (one - other) ** 2}
    assert case.found == pytest.approx(expected)


@pytest.mark.parametrize("seed", FEW)
def test_a_pendulum_has_the_period_of_the_elliptic_integral(seed):
    case = Case("pendulum", seed, start=(angle := 0.5 + seed, 0), c=0)
    small = 2 * np.pi / np.linalg.eigvals(case.jacobian(0, 0)).imag.max()
    assert case.found["small"] == pytest.approx(small)
    wide = small * ellipk(math.sin(angle / 2) ** 2) * 2 / np.pi
    assert case.found["period"] == pytest.approx(wide, rel=1e-5)
    critical = case.jacobian(0, 0, c=case.found["critical"])
    assert np.trace(critical) ** 2 == pytest.approx(4 * np.linalg.det(critical))


def test_a_pendulum_that_goes_over_the_top_has_no_period():
    assert stated("model=pendulum&c=0&start=0,7")["period"] is None


@pytest.mark.parametrize("seed", MANY)
def test_a_driven_oscillator_has_the_amplitude_of_its_transfer_function(seed):
    case = Case("driven-oscillator", seed)
    k, force, omega, c = case.p.values()

    def size(frequency):
        matrix = 1j * frequency * np.eye(2) - [[0, 1], [-k, -c]]
        return abs(np.linalg.solve(matrix, [0, force])[0])

    assert case.found["amplitude"] == pytest.approx(size(omega))
    assert case.found["natural"] ** 2 == pytest.approx(k)
    best = minimize_scalar(lambda w: -size(w), bounds=(0, 3), method="bounded").x
    assert (case.found["resonance"] or 0) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "fixed"),
    [("van-der-pol", {"mu": 2.5}), ("fitzhugh-nagumo", {"I": 0.9, "a": 0.7, "b": 0.6})],
)
def test_an_oscillator_has_the_period_of_another_solver(name, fixed):
    case = Case(name, 0, **fixed)
    crossings = case.solved([2, 0], 120, events=lambda _, state: state[0]).t_events[0]
    assert case.found["period"] == pytest.approx(crossings[-1] - crossings[-3], rel=1e-5)


@pytest.mark.parametrize("seed", MANY)
def test_lorenz_convection_loses_its_stability_at_the_hopf_point(seed):
    case = Case("lorenz-63", seed)

    def growth(excess):
        x = math.sqrt(case.p["beta"] * (excess + 0.01))
        return case.growth(x, x, excess + 0.01, rho=excess + 1.01)

    border = root(growth)
    assert case.found["hopf"] == pytest.approx(border and border + 1.01)


@pytest.mark.parametrize("seed", MANY)
def test_the_normal_forms_rest_or_circle_where_they_say(seed):
    fold, pitchfork, hopf = (Case(name, seed) for name in ("fold", "pitchfork", "hopf"))
    assert fold.found["stable"] == pytest.approx(root(lambda x: fold.rates(x)[0]))
    assert pitchfork.found["pair"] == pytest.approx(root(lambda x: pitchfork.rates(x)[0]))
    assert hopf.found["radius"] == pytest.approx(root(lambda x: hopf.rates(x, 0)[0]))
    assert hopf.found["period"] == pytest.approx(2 * np.pi / hopf.rates(1, 0)[1])


@pytest.mark.parametrize(
    ("link", "key"),
    [
        ("exponential&r=0", "doubling"),
        ("exponential&r=0", "halving"),
        ("allee&A=100&K=100", "msy"),
        ("seasonal-logistic&a=1", "harmonic"),
        ("levins&c=0.3&e=0.3", "occupancy"),
        ("resource-competition&mu1=0.3&D=0.3", "Rstar1"),
        ("sis&beta=0.1&gamma=0.03&start=0.1,0.2", "endemic"),
        ("sir-vaccination&p=0.75", "endemic"),
        ("ross-macdonald&m=0.4", "endemic"),
        ("driven-oscillator&k=0.09&omega=0.3&c=0", "amplitude"),
        ("lorenz-63&sigma=3.3&beta=2.3", "hopf"),
        ("hopf&a=0", "radius"),
    ],
)
def test_a_quantity_ends_exactly_at_its_border(link, key):
    assert stated(f"model={link}")[key] is None
