"""An exported .ode file is solved by XPPAUT, and read back by the app."""

from urllib.parse import quote

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.exports.ode import ode_file
from lvapp.link import read_link, write_link
from lvapp.models.quantities import quantity_of
from lvapp.models.starts import time_of
from lvapp.models.structure import system_of
from lvapp.scenario import Scenario
from tests.harness.sample import SAMPLE
from tests.harness.solved import SOLVED
from tests.harness.xppaut import last_row

pytestmark = pytest.mark.slow

LONG = "+".join(f"growth{i}*sin(population)/1000" for i in range(36))
LINKS = {name: write_link(Scenario.of(model, model.default)) for name, model in SAMPLE.items()}
LINKS |= {
    "harvests": "model=predator-prey&quota-2=0.01&effort-1=0.02&start=9,4;10,5&duration=3",
    "signs": "equations=x'=-x^2-(-y)^2+2^(-x)*(-a);y'=(x^2)^3/(a*y)-(x-y)&a=-2"
    "&start=0.5,1&duration=0.2",
    "second order": "equations=x''+c x'+asinh(x)=atanh(x/9)+acosh(2+x^2)"
    "&c=0.3&start=1,0&duration=2",
    "taken names": "equations=t'=1;T'=sum-T*mod+delay*t&sum=2&mod=1&delay=1&start=0,1&duration=2",
    "long": f"equations=population'=1-population+{LONG}&start=1&duration=2",
    "stiff": "equations=x'=k(y-x);y'=-y&k=1e7&start=0,1&duration=2",
}


def exported(link):
    return ode_file(Analysis(read_link(link)))


@pytest.mark.parametrize("name", [name for name in SOLVED if "dies" not in name])
def test_xppaut_ends_where_the_formula_does(name, tmp_path):
    link, ends = SOLVED[name]
    time, *end = last_row(exported(link), tmp_path)
    assert [time, *end] == pytest.approx([read_link(link).duration, *ends[-1]], rel=1e-3)


@pytest.mark.parametrize("name", LINKS)
def test_xppaut_ends_where_the_app_does(name, tmp_path):
    analysis = Analysis(read_link(LINKS[name]))
    end = analysis.featured.solution.end
    found = last_row(ode_file(analysis), tmp_path)[1 : 1 + len(end)]
    assert found == pytest.approx(end, rel=1e-3, abs=1e-6 * abs(end).max())


@pytest.mark.parametrize("link", [*LINKS.values(), *(link for link, _ in SOLVED.values())])
def test_it_reads_back_as_the_same_system(link):
    before, after = read_link(link), read_link(f"equations={quote(exported(link))}")
    start = before.starts[-1]
    assert after.duration == before.duration
    assert [tuple(one) for one in after.starts] == [tuple(start)]
    assert time_of(after.starts[0]) == time_of(start)
    points = np.random.default_rng(0).uniform(0.2, 2, (len(start), 5))
    old, new = (system_of(s.model, s.values).at(5.0005).rates(points) for s in (before, after))
    assert new == pytest.approx(old, rel=1e-12)


def test_named_parts_go_as_aux_and_come_back(tmp_path):
    text = exported("equations=x'=-x;y'=x;total=x+c y;c=2&start=1,0&duration=1")
    assert last_row(text, tmp_path)[3] == pytest.approx(2 - 1 / np.e, rel=1e-6)
    back = read_link(f"equations={quote(text)}")
    assert quantity_of(back.model, "total").at(back.values, np.array([[1.0], [3.0]])) == [7]


def test_events_are_left_out_in_lines_that_xppaut_can_apply(tmp_path):
    text = exported("equations=x'=-x&run-events=0,1,+1;1,1,*3&start=1&duration=2&noise-size=0.1")
    assert "events are left out" in text
    assert "Left out: the noise" in text
    applied = text.replace("# global", "global")
    assert last_row(applied, tmp_path)[1] == pytest.approx(6 * np.exp(-2), rel=1e-3)


def test_a_users_name_for_a_species_is_not_in_the_file():
    assert exported("name-1=%22%20global%20%C3%A4&start=10,10") == exported("start=10,10")
