"""Course quantities against independent calculations, and under all that might make them false."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.special import ellipk, lambertw

import lvapp
from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.explain.course import quantities_of
from lvapp.link import read_link, with_pair
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.entry_files import read_folder
from lvapp.scenario import Scenario

SEEDS = range(12)


def answers(scenario, accuracy=Accuracy.PICTURE):
    return {one.key: one for one in quantities_of(Analysis(scenario, accuracy))}


def values(scenario):
    return {key: one.value for key, one in answers(scenario).items()}


def changed(scenario, **keys):
    for key, value in keys.items():
        scenario = with_pair(scenario, key.replace("_", "-"), str(value))
    return scenario


def at_random(name, seed):
    """A model with its sliders set at random, those values by name, and its quantities."""
    model, random = CATALOGUE[name], np.random.default_rng(seed)
    drawn = {p.name: float(f"{random.uniform(*p.slider):.4g}") for p in model.parameters}
    scenario = changed(Scenario.of(model, model.default), **drawn)
    return scenario, drawn, values(scenario)


def interior(scenario):
    """The equilibrium with every variable present, which the search finds with no formula."""
    return next((e for e in Analysis(scenario).equilibria.known if all(e.present)), None)


def growth(scenario, species, *point):
    """A species' growth per head in a unit of time, or its factor in a step less 1."""
    return Analysis(scenario).system.rates(np.array(point))[species] / point[species]


@pytest.mark.parametrize("seed", SEEDS)
class TestFormulas:
    def test_the_chemostat(self, seed):
        scenario, p, found = at_random("chemostat", seed)
        rest = interior(scenario)
        assert bool(rest) == (p["D"] < found["washout"]) == (found["Nstar"] is not None)
        assert not rest or rest.point == pytest.approx((found["Rstar"], found["Nstar"]))
        assert growth(changed(scenario, D=found["washout"]), 1, p["S"], 1) == pytest.approx(0)
        if found["Rstar"] is None:
            assert growth(scenario, 1, 1e12, 1) < 0
        else:
            assert growth(scenario, 1, found["Rstar"], 1) == pytest.approx(0)

    def test_logistic_growth(self, seed):
        scenario, _, found = at_random("logistic", seed)
        rare = Analysis(changed(scenario, start=1e-9, duration=found["doubling"]))
        assert rare.featured.solution.end == pytest.approx([2e-9], rel=1e-6, abs=0)
        assert interior(changed(scenario, quota_1=0.999 * found["MSY"]))
        assert not interior(changed(scenario, quota_1=1.001 * found["MSY"]))

    @pytest.mark.parametrize("name", ["", "-victims", "-efficiency"])
    def test_the_means_of_predator_and_prey(self, name, seed):
        scenario, _, found = at_random(f"predator-prey{name}", seed)
        means = found["prey"], found["predators"]
        around = replace(scenario, starts=((2 * means[0], 0.7 * means[1]),))
        assert Analysis(around).measured.mean == pytest.approx(means, rel=1e-5)

    @pytest.mark.parametrize("name", ["logistic", "holling", "sigmoid"])
    def test_the_prey_that_predators_need(self, name, seed):
        scenario, _, found = at_random(f"predator-prey-{name}", seed)
        if found["prey"] is None:
            assert growth(scenario, 1, 1e12, 1) < 0
        else:
            assert growth(scenario, 1, found["prey"], 1) == pytest.approx(0)
        if "predators" in found:
            rest = interior(scenario)
            assert found["predators"] == (rest and pytest.approx(rest.point[1]))

    def test_the_paradox_of_enrichment(self, seed):
        scenario, _, found = at_random("rosenzweig-macarthur", seed)
        if found["hopf"] is None:
            assert found["prey"] is None
            assert growth(scenario, 1, 1e12, 1) < 0
            return
        poor, rich = (interior(changed(scenario, K=n * found["hopf"])) for n in (0.999, 1.001))
        assert (poor.stable, rich.stable) == (True, False)
        assert rich.point[0] == pytest.approx(found["prey"])

    def test_the_levels_of_a_food_chain(self, seed):
        scenario, _, found = at_random("food-chain", seed)

        def levels(capacity):
            known = Analysis(changed(scenario, K=capacity)).equilibria.known
            return max(sum(e.present) for e in known)

        assert [levels(n * found["herbivores"]) for n in (0.9999, 1.0001)] == [1, 2]
        if found["carnivores"] is None:
            assert levels(1e12) == 2
        else:
            assert [levels(n * found["carnivores"]) for n in (0.9999, 1.0001)] == [2, 3]

    def test_geometric_growth(self, seed):
        _, p, found = at_random("geometric", seed)
        assert math.exp(found["rate"]) == pytest.approx(p["lambda"])
        assert (found["doubling"] is None) == (p["lambda"] <= 1)
        assert p["lambda"] <= 1 or p["lambda"] ** found["doubling"] == pytest.approx(2)

    @pytest.mark.parametrize(
        "name", ["ricker", "discrete-logistic", "logistic-map", "beverton-holt"]
    )
    def test_the_maps_of_one_species(self, name, seed):
        scenario, _, found = at_random(name, seed)
        rest = interior(scenario)
        size, slope = (rest.point[0], rest.eigenvalues[0].real) if rest else (None, None)
        rare = 1 + growth(scenario, 0, 1e-12)
        truth = {"lambda": rare, "slope": slope, "fixed": size, "K": size}
        assert found == pytest.approx({key: truth[key] for key in found})

    def test_hosts_and_parasitoids(self, seed):
        scenario, _, found = at_random("nicholson-bailey", seed)
        assert interior(scenario).point == pytest.approx((found["hosts"], found["parasitoids"]))
        scenario, p, found = at_random("nicholson-bailey-capacity", seed)
        assert found["lambda"] == pytest.approx(1 + growth(scenario, 0, 1e-12, 0))
        assert found["invasion"] == pytest.approx(1 + growth(scenario, 1, p["K"], 1e-6), rel=1e-5)

    def test_a_stage_matrix(self, seed):
        _, p, found = at_random("stage-matrix", seed)
        births = np.array([[0, p["F2"], p["F3"]], [0, 0, 0], [0, 0, 0]])
        survival = np.array([[0, 0, 0], [p["s1"], 0, 0], [0, p["s2"], p["s3"]]])
        next_generation = births @ np.linalg.inv(np.eye(3) - survival)
        radii = [abs(np.linalg.eigvals(m)).max() for m in (births + survival, next_generation)]
        assert [found["lambda"], found["R0"]] == pytest.approx(radii)


def test_a_border_is_not_decided_by_rounding():
    # In floats, 1.1 × 3/(8 + 3) is above 0.3.
    found = answers(read_link("model=chemostat&mu=1.1&S=3&K=8&D=0.3"))["Nstar"]
    assert (found.text, found.value, found.withheld) == ("none: they wash out", None, False)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [("effort-2=0.1", "under a harvest"), ("quota-1=1", "under a harvest"), ("D=0", "D is 0")],
)
def test_a_formula_that_may_be_false_is_withheld(keys, reason):
    found = answers(read_link(f"model=chemostat&{keys}"))
    assert len(found) == 3
    for one in found.values():
        assert (one.value, one.formula, one.withheld) == (None, "", True)
        assert reason in one.text


@pytest.mark.parametrize("keys", ["effort-2=0", "run-events=5,2,*0.5", "name-2=algae", "start="])
def test_a_formula_stands_while_its_equations_do(keys):
    found = answers(read_link(f"model=chemostat&{keys}"))["Rstar"]
    assert (found.name, found.formula, found.text) == ("R*", "KD/(μ − D)", "2")


def test_the_sustainable_yield_stands_under_a_harvest():
    assert values(read_link("model=logistic&effort-1=0.2")) == {"doubling": None, "MSY": 6.25}


def test_a_growth_factor_is_recomputed_or_withheld_under_a_harvest():
    waves = read_link("model=stage-matrix&F2=0&F3=5")
    assert values(changed(waves, effort_3=0.875))["lambda"] == pytest.approx(0.5)
    assert values(changed(waves, quota_3=1)) == {"lambda": None, "R0": None}


def test_a_record_has_the_quantities():
    found = lvapp.analyse(model="chemostat", D=0.9)["quantities"]
    assert [(one["value"], one["reason"]) for one in found.values()][:2] == [
        (27, None),
        (None, "none: they wash out"),
    ]
    assert lvapp.analyse()["quantities"] == {}


def declared(folder, equations, parameters, quantities, signed=False):
    """The scenario of an entry that has little but these equations and quantities."""
    variables = [line[0] for line in equations]
    lines = [
        *(f'{key} = "-"' for key in ("title", "summary", "source")),
        f'topic = "Disease"\nsigned = {str(signed).lower()}\nequations = {equations}',
        *(f'variables.{name} = "-"' for name in variables),
        *(
            f'parameters.{name} = {{ meaning = "-", slider = [0, 1], domain = "rate" }}'
            for name in parameters
        ),
        *(
            f'quantities.{k} = {{ name = "{k}", meaning = "-", {v} }}'
            for k, v in quantities.items()
        ),
        f'[[presets]]\nname = "-"\ncaption = "-"\nstarts = [{[1] * len(variables)}]\nduration = 1',
        *(f"values.{name} = {value}" for name, value in parameters.items()),
    ]
    (folder / "it.toml").write_text("\n".join(lines))
    model = read_folder(folder)["it"]
    return Scenario.of(model, model.default)


OUTBREAK = {
    "peak": 'measure = "peak", of = "I"',
    "time": 'measure = "peak time", of = "I"',
    "size": 'measure = "fall", of = "S"',
    "left": 'measure = "limit", of = "I"',
}


@pytest.fixture
def sir(tmp_path):
    formulas = {"Re": 'formula = "b*S/g"', "twice": 'formula = "2*Re"'}
    equations = ["S' = -b*S*I", "I' = b*S*I - g*I"]
    found = declared(tmp_path, equations, {"b": 1.5, "g": 0.5}, OUTBREAK | formulas)
    return replace(found, starts=((0.99, 0.01),))


def outbreak(b, g, s, i):
    """Kermack and McKendrick's peak, its time by quadrature, and the final size by Lambert's W."""
    level = g / b
    size = s + level * lambertw(-s / level * math.exp(-(s + i) / level)).real
    if s <= level:
        return {"peak": i, "time": 0, "size": size, "left": 0}

    def infected(drop):  # once S has fallen by this many e-folds
        return i - s * math.expm1(-drop) - level * drop

    last = math.log(s / level)
    time = quad(lambda u: math.exp(u) / (b * infected(math.exp(u))), -90, math.log(last))[0]
    return {"peak": infected(last), "time": time, "size": size, "left": 0}


def measures(scenario, accuracy=Accuracy.PICTURE):
    return {key: one.value for key, one in answers(scenario, accuracy).items() if key in OUTBREAK}


@pytest.mark.parametrize("seed", range(30))
def test_an_epidemic_is_measured_whole_at_any_scale_and_duration(sir, seed):
    random = np.random.default_rng(seed)
    s, g, number = 10 ** random.uniform([-1, -3, -0.3], [7, 3, 1.3])
    i, b = s * 10 ** random.uniform(-9 if number > 1 else -3, -1), number * g / s
    scenario = replace(sir, values=(b, g), starts=((s, i),), duration=10 ** random.uniform(-3, 3))
    truth = pytest.approx(outbreak(b, g, s, i), rel=2e-5, abs=0)
    assert measures(scenario, Accuracy.DRAFT) == truth
    assert measures(scenario) == truth


def test_measures_are_of_the_start_in_focus(sir):
    both = replace(sir, starts=((0.99, 0.01), (0.7, 0.01)))
    assert measures(both) == pytest.approx(outbreak(1.5, 0.5, 0.7, 0.01), rel=1e-5)
    assert measures(replace(both, selected=0)) == measures(sir)


def test_a_formula_names_the_start_and_earlier_quantities(sir):
    found = answers(sir)
    assert [(found[k].formula, found[k].text) for k in ("Re", "twice")] == [
        ("bS(0)/g", "2.97"),
        ("2 Re", "5.94"),
    ]
    assert {one.text for one in answers(replace(sir, starts=())).values()} == {"needs a start"}


def test_a_quantity_with_no_symbol_is_written_out_if_that_is_short(tmp_path):
    wanted = {"level": 'formula = "(a + 1)^2"', "half": 'formula = "level/2"'}
    wanted["many"] = f'formula = "{" + ".join(["level"] * 9)}"'
    found = answers(declared(tmp_path, ["N' = a - N"], {"a": 1}, wanted))
    assert [(one.formula, one.value) for one in found.values()][1:] == [("(a + 1)²/2", 2), ("", 36)]


def test_measures_include_a_harvest(sir):
    removed = changed(sir, effort_2=0.25)
    assert measures(removed) == pytest.approx(outbreak(1.5, 0.75, 0.99, 0.01), rel=1e-5)
    assert values(removed)["Re"] is None


def reference(rates, start, duration, **more):
    return solve_ivp(lambda _, y: rates(*y), (0, duration), start, rtol=1e-11, atol=1e-13, **more)


def test_measures_follow_an_extinction(sir):
    def gone(_, y):
        return y[1]

    gone.terminal = True
    end = reference(
        lambda s, i: [-1.5 * s * i, 1.5 * s * i - i / 2 - 0.005], [0.99, 0.01], 99, events=gone
    )
    found = measures(changed(sir, quota_2=0.005))
    assert (found["size"], found["left"]) == pytest.approx((0.99 - end.y[0, -1], 0), rel=1e-5)


def test_measures_include_an_event_even_after_the_run(sir):
    s, i = reference(lambda s, i: [-1.5 * s * i, 1.5 * s * i - i / 2], [0.99, 0.01], 3).y[:, -1]
    later, found = outbreak(1.5, 0.5, s, i / 10), values(changed(sir, run_events="3,2,*0.1"))
    truth = {"time": 3 + later["time"], "size": 0.99 - s + later["size"]}
    assert (found.pop("Re"), found.pop("twice")) == (None, None)
    assert found == pytest.approx(later | truth, rel=1e-5)
    cured = measures(changed(sir, run_events="3,2,=0"))
    assert cured == pytest.approx({"peak": i, "time": 3, "size": 0.99 - s, "left": 0}, rel=1e-5)


def test_measures_with_nobody_infected_or_a_rate_at_zero(sir):
    assert measures(changed(sir, start="1,0")) == {"peak": 0, "time": 0, "size": 0, "left": 0}
    assert measures(changed(sir, b=0)) == {"peak": 0.01, "time": 0, "size": 0, "left": 0}
    nobody_recovers = {"peak": None, "time": None, "size": 0.99, "left": 1}
    assert measures(changed(sir, g=0)) == pytest.approx(nobody_recovers)


@pytest.mark.parametrize("first", [1e-3, 1e-9, 1e-15, 1e-40])
def test_a_tiny_seed_of_infection_is_not_stepped_over(tmp_path, first):
    equations = ["S' = -b*S*I", "E' = b*S*I - s*E", "I' = s*E - g*I"]
    seir = declared(tmp_path, equations, {"b": 0.6, "s": 0.25, "g": 0.2}, OUTBREAK)
    found = measures(replace(seir, starts=((1, 0, first),)))
    truth = pytest.approx(outbreak(0.6, 0.2, 1, first)["size"], rel=1e-5)
    assert found["size"] in ([truth] if first >= 1e-15 else [truth, None])


def test_what_grows_without_limit_has_no_measures(tmp_path):
    growing = declared(tmp_path, ["S' = -S", "I' = r*I"], {"r": 1e-3}, OUTBREAK)
    assert {one.text for one in answers(growing).values()} == {"not known"}


@pytest.mark.parametrize("swing", [0.01, 1, 3])
def test_a_period_is_measured_from_a_run_too_short_to_show_it(tmp_path, swing):
    wanted = {"T": 'measure = "period"', "top": 'measure = "peak", of = "v"'}
    wanted["rest"] = 'measure = "limit", of = "x"'
    pendulum = declared(tmp_path, ["x' = v", "v' = -sin(x) - c*v"], {"c": 0}, wanted, signed=True)
    pendulum, half = replace(pendulum, starts=((-swing, 0),)), math.sin(swing / 2)
    truth = {"T": 4 * ellipk(half**2), "top": 2 * half}
    found = values(pendulum)
    assert found.pop("rest") is None
    assert found == pytest.approx(truth, rel=1e-5)
    damped = values(changed(pendulum, c=0.5))
    assert (damped["T"], damped["rest"]) == (None, 0)


def test_a_map_is_measured_at_its_steps(tmp_path):
    equations = ["S[t+1] = S[t]/2", "I[t+1] = a*I[t] + S[t]"]
    found = measures(replace(declared(tmp_path, equations, {"a": 0.6}, OUTBREAK), starts=((8, 0),)))
    assert found == pytest.approx({"peak": 8.8, "time": 2, "size": 8, "left": 0})
