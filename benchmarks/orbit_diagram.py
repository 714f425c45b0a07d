"""The logistic map's orbit diagram: its steps against a bare NumPy loop, and its time to appear."""

import time
from statistics import median

import numpy as np

from benchmarks.report import report
from lvapp.core.bifurcation.many.stepper import Stepper
from lvapp.core.bifurcation.orbit_diagram import count_visits
from lvapp.core.budget import Budget
from lvapp.link import read_link
from lvapp.sweeping.figures import sweep_figure
from lvapp.sweeping.results import Sweep
from tests.harness.page import new_page
from tests.harness.servers import gunicorn

LINK = "model=logistic-map&page-view=sweep&sweep-kind=branches&sweep-parameter=r&sweep-range=2.8,4"
VALUES, STEPS, ROWS, ROUNDS = 1000, 1000, 500, 7
R, START = np.linspace(2.8, 4, VALUES), np.full(VALUES, 0.2)

# From a new range to the frame after plotly has drawn its image, so the server's work is in it.
DRAW = """
const [range, done] = arguments;
const graph = document.querySelector('#sweep-chart .js-plotly-plot');
const image = () => graph.querySelector('image')?.href.baseVal;
const script = document.querySelector('script[type=module]').src;
import(new URL('link.js', script)).then(async store => {
  const [before, began] = [image(), performance.now()];
  store.edit({'sweep-range': range});
  while (!image() || image() === before) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  done((performance.now() - began) / 1000);
});"""


def bare_states():
    x, states = START, np.empty((STEPS, VALUES))
    for step in range(STEPS):
        states[step] = x = R * x * (1 - x)
    return states


def bare_picture():
    states = bare_states()
    exponents = np.log(abs(R * (1 - 2 * states))).mean(axis=0)
    cells = (states * ROWS).astype(int) * VALUES + np.arange(VALUES)
    return exponents, np.bincount(cells.ravel())


def own_picture(stepper):
    counts = np.zeros((1, VALUES, ROWS), np.int32)
    count_visits(stepper, START[None], STEPS, np.arange(VALUES), [(0, 0.0, 1.0)], counts)
    return stepper.exponents(START[None], STEPS), counts


def seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def against(what, own, bare):
    # In turns, so that a change in the machine's speed touches both alike.
    ours, theirs = np.median([(seconds(own), seconds(bare)) for _ in range(ROUNDS)], axis=0)
    figure = f"{1000 * ours:.1f} ms, ×{ours / theirs:.1f}"
    return report(what, figure, "×3 a NumPy loop", ours <= 3 * theirs)


def measure():
    stepper = Stepper(Sweep(read_link(LINK)).orbits.family, R[None], Budget(np.inf))
    states = "Orbit diagram: 1,000 values by 1,000 steps"
    yield against(states, lambda: stepper.orbits(START[None], STEPS), bare_states)
    yield against("  with exponents and a picture", lambda: own_picture(stepper), bare_picture)
    whole = seconds(lambda: sweep_figure(Sweep(read_link(LINK)), (640, 400), True, False))
    yield report("  the page's, with all its starts and bifurcations", f"{whole:.2f} s")
    with gunicorn() as server, new_page(server.url) as page:
        page.open(LINK)
        ranges = (f"{2.8 + 0.001 * (n + 1):.3f},4" for n in range(ROUNDS))
        drawn = median(page.rest().driver.execute_async_script(DRAW, one) for one in ranges)
    yield report("  from a new range until it is drawn", f"{drawn:.2f} s", "1 s", drawn <= 1)
