import base64
import csv
import io
import json
import math

import numpy as np
import pytest
from PIL import Image

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.errors import InputError
from lvapp.figures import style
from lvapp.figures.look import Look
from lvapp.link import read_link, write_link
from lvapp.sweeping.figures import sweep_figure, sweep_image
from lvapp.sweeping.files import plot_record, sweep_csv
from lvapp.sweeping.outcomes import outcome_name
from lvapp.sweeping.results import Sweep

LOGISTIC = "equations=x[t+1]=r*x[t]*(1-x[t])&r=3.2&start=0.2"
DELAYED = "equations=N[t+1]=r*N[t]*(1-N[t-1])&r=1.5&start=0.2,0.2"


def swept(link, low, high, name="r"):
    more = f"&sweep-kind=branches&sweep-parameter={name}&sweep-range={low},{high}"
    return Sweep(read_link(link + more))


def values_of(sweep, kind, period):
    return [e.value for e in sweep.events if (e.kind, e.steps) == (kind, period)]


def picture(sweep, look=None):
    figure = sweep_figure(sweep, (640, 400), True, False, look or Look())
    source = figure["layout"]["images"][0]["source"].partition(",")[2]
    return np.array(Image.open(io.BytesIO(base64.b64decode(source))).convert("RGBA"))


def test_the_logistic_map_has_its_known_bifurcations():
    sweep = swept(LOGISTIC, -1.2, 4)
    assert values_of(sweep, "transcritical", 1) == pytest.approx([1])
    assert values_of(sweep, "flip", 1) == pytest.approx([-1, 3], rel=1e-10)
    assert values_of(sweep, "flip", 2) == pytest.approx([1 + math.sqrt(6)], rel=1e-10)
    assert values_of(sweep, "flip", 4) == pytest.approx([3.5440903596], rel=1e-9)
    assert values_of(sweep, "fold", 3) == pytest.approx([1 + math.sqrt(8)], rel=1e-10)


def test_each_event_of_a_narrow_window_has_its_multiplier():
    events = swept(LOGISTIC, 2.8, 4).events
    assert len(events) > 20
    for event in events:
        states = np.array([event.point, *event.others])
        multiplier = np.prod(event.value * (1 - 2 * states))
        assert multiplier == pytest.approx(-1 if event.kind == "flip" else 1, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("capacity", [1e-6, 1e9])
def test_ricker_doubles_at_any_scale_and_has_one_attractor(capacity):
    link = f"equations=N[t+1]=N[t]*exp(r*(1-N[t]/K))&K={capacity:f}&r=2&start={capacity / 2:.7f}"
    sweep = swept(link, 1.5, 6)
    flips = values_of(sweep, "flip", 1) + values_of(sweep, "flip", 2)
    assert flips == pytest.approx([2, 2.5265], abs=1e-4)
    periodic = sweep.orbits.columns[sweep.orbits.fates.periods > 0]
    assert np.bincount(sweep.orbits.columns)[periodic].max() == 1


def test_a_flip_is_sharp_where_transients_last_a_million_steps():
    found = swept(LOGISTIC, 2.9999, 3.0001).orbits
    r = found.values
    assert found.fates.periods.tolist() == (1 + (r > 3)).tolist()
    gap = np.sqrt(np.maximum((r - 3) * (r + 1), 0)) / r
    assert np.ptp(found.fates.box[:, 0], axis=0) == pytest.approx(gap, abs=1e-6)


def test_a_neimark_sacker_point_is_located_and_sharp():
    sweep = swept(DELAYED, 1.998, 2.002)
    (event,) = sweep.events
    assert (event.kind, event.value, event.period) == (
        "neimark-sacker",
        *map(pytest.approx, (2, 6)),
    )
    fates, r = sweep.orbits.fates, sweep.orbits.values[sweep.orbits.columns]
    assert fates[r < 2].are(Behaviour.STEADY).all()
    assert len({*r[r < 2]}) == 600
    # The circle's size grows as the root of the distance from the point.
    beyond = np.flatnonzero(r > 2.00002)
    sizes, roots = sweep.orbits.states(beyond, 600)[:, 0].std(axis=0), np.sqrt(r[beyond] - 2)
    assert len({*r[beyond]}) > 580
    assert sizes / sizes[-1] == pytest.approx(roots / roots[-1], abs=0.03)


@pytest.mark.slow
def test_a_ring_of_eight_patches_flips_where_each_patch_would():
    rule = "N#[t+1]=0.9*N#[t]*exp(r*(1-N#[t]))+0.1*N@[t]*exp(r*(1-N@[t]))"
    ring = ";".join(rule.replace("#", str(i)).replace("@", str(i % 8 + 1)) for i in range(1, 9))
    sweep = swept(f"equations={ring}&r=2&start=.1,.2,.3,.4,.5,.6,.7,.8", 1.8, 2.05)
    mixing = abs(0.9 + 0.1 * np.exp(2j * np.pi / 8))
    assert [(e.kind, e.value) for e in sweep.events if e.steps == 1] == [
        ("flip", pytest.approx(2)),
        ("neimark-sacker", pytest.approx(1 + 1 / mixing)),
    ]


def test_the_tent_map_has_the_logarithm_of_its_slope_for_exponent():
    found = swept("equations=x[t+1]=r*min(x[t],1-x[t])&r=1.5&start=0.3", 0.5, 2).orbits
    assert len(found.columns) > 1150
    assert found.fates.exponents == pytest.approx(np.log(found.values[found.columns]), abs=1e-9)


def test_mirror_images_both_show():
    found = swept("equations=x[t+1]=r*x[t]-x[t]^3&r=1.5&start=0.3", 1.1, 2.5).orbits
    signs = np.sign(found.fates.states[0])
    assert {*found.columns[signs > 0]} == {*found.columns[signs < 0]} == {*range(1200)}


def test_an_attractor_with_a_thin_basin_is_followed_to_its_fold():
    henon = "equations=x[t+1]=1-a*x[t]^2+y[t];y[t+1]=0.3*x[t]&a=1.07&start=0,0"
    sweep = swept(henon, 1, 1.2, "a")
    (event,) = [e for e in sweep.events if (e.kind, e.steps) == ("fold", 6) and e.value < 1.07]
    (x, y), product = event.point, np.eye(2)
    for _ in range(6):
        product = [[-2 * event.value * x, 1], [0.3, 0]] @ product
        x, y = 1 - event.value * x * x + y, 0.3 * x
    assert (x, y) == pytest.approx(event.point)
    assert np.linalg.eigvals(product).max() == pytest.approx(1, abs=1e-5)


def test_beyond_four_a_population_dies_out_and_a_number_escapes():
    for link, fate in ((LOGISTIC, "runaway"), ("model=logistic-map", "collapse")):
        record = plot_record(swept(link, 4.01, 4.5))
        assert {one["behaviour"] for one in record["orbits"]} == {fate}
        assert record["orbits"][0]["points"] == [[0]] * (fate == "collapse")


def test_a_small_window_is_filled_in_the_colour_of_the_theme():
    sweep = swept(LOGISTIC + "&sweep-window=x,0.49,0.51", 3.99, 4)
    assert (picture(sweep)[:, :, 3].reshape(-1, 600, 2).max(axis=2) > 0).mean() > 0.95
    dark = picture(sweep, Look(dark=True))[0, 0, :3]
    assert f"#{bytes(dark).hex()}" == style.DARK[style.SPECIES[0]]


def test_the_density_at_four_is_the_arcsine_law():
    (visits,) = swept(LOGISTIC, 3.99999, 4).orbits.visits([(0, 0.0, 1.0)], 10)
    shares = np.diff(np.arcsin(np.sqrt(np.linspace(0, 1, 11)))) * 2 / np.pi
    assert visits.mean(axis=1) / 10 == pytest.approx(shares, abs=0.01)


def test_the_files_have_periods_and_the_link_keeps_the_zoom():
    sweep = swept(LOGISTIC + "&sweep-window=x,0.4,0.9", 3.1, 3.5)
    record = json.loads(json.dumps(plot_record(sweep), allow_nan=False))
    assert [(e["kind"], e["period"]) for e in record["events"]] == [("flip", 2)]
    assert read_link(record["link"]).sweep == read_link(write_link(sweep.scenario)).sweep
    rows = [row for row in csv.DictReader(io.StringIO(sweep_csv(sweep))) if row["period"] == "2"]
    r = float(rows[0]["r"])
    assert float(rows[0]["Lyapunov exponent"]) == pytest.approx(
        math.log(abs(4 + 2 * r - r * r)) / 2
    )
    assert "flip of period 2 at 3.4494897" in json.dumps(sweep_image(sweep))


@pytest.mark.parametrize("text", ["x,1", "y,0,1", "x,2,1", "x,1,1.0000000001", "x,0,inf"])
def test_a_bad_window_is_refused(text):
    with pytest.raises(InputError):
        read_link(f"{LOGISTIC}&sweep-window={text}")


def test_a_typed_map_opens_on_the_range_in_which_its_orbits_stay():
    span = Sweep(read_link(LOGISTIC)).span
    assert (span.low, span.high) == (0, 4)


def test_a_conserved_total_is_held():
    sis = "equations=S[t+1]=S[t]-b*S[t]*I[t]+I[t]/2;I[t+1]=I[t]+b*S[t]*I[t]-I[t]/2&start=990,10"
    events = swept(f"{sis}&b=0.002", 0, 0.0029, "b").events
    assert [(e.kind, e.value) for e in events] == [
        ("transcritical", pytest.approx(0.0005)),
        ("flip", pytest.approx(0.0025)),
    ]


def test_robustness_ends_at_the_flip_and_hysteresis_declines():
    sweep = Sweep(read_link("model=ricker&r=1.5"))
    assert sweep.sensitivities[0].limits[1].value == pytest.approx(2)
    assert sweep.sensitivities[1].elasticities == pytest.approx([1])
    with pytest.raises(InputError, match="Orbit diagram"):
        _ = sweep.loop


def regions(link):
    sweep = Sweep(read_link(link))
    found = sweep.outcomes.regions.items()
    return {outcome_name(sweep.scenario.model, outcome): outline for outcome, outline in found}


def test_the_outcome_map_of_ricker_has_the_route_to_chaos():
    found = regions("model=ricker&sweep-across=r,1,3&sweep-up=K")
    starts = [found[name][0].min() for name in ("period 2", "period 4", "chaos")]
    assert starts == pytest.approx([2, 2.526, 2.692], abs=0.04)


def test_the_outcome_map_of_leslie_and_gower_has_four_regimes():
    found = regions("model=leslie-gower&sweep-across=a12,0,0.03&sweep-up=a21,0,0.03")
    assert len(found) == 4
    assert {"steady coexistence", "species 1 alone"} < {*found}
