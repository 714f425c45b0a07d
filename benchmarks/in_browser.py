"""What a user sees: pictures a second during a drag, and the wait for the first picture."""

import random
from statistics import median

from benchmarks.report import report
from benchmarks.systems import SEIR, TILMAN
from lvapp.analysis import Analysis
from lvapp.link import read_link, write_link
from lvapp.page.gallery import MODELS
from lvapp.page.switching import presets_of
from tests.harness.load import random_link
from tests.harness.page import new_page
from tests.harness.servers import gunicorn, wait_until

ROUNDS, SECONDS = 5, 4
COBWEB = "model=ricker&K=100&r=2&start=10&duration=50&window=0,300,0,300&ceiling=300"

# Values go in as the slider puts them, but off its 200 stops, so that none is ever asked twice.
DRAG = """
const [seconds, [name, middle, swing], done] = arguments;
const slider = document.querySelector(`[data-parameter=${name}] input[type=range]`);
const script = document.querySelector('script[type=module]').src;
import(new URL('link.js', script)).then(store => {
  slider.dispatchEvent(new PointerEvent('pointerdown', {bubbles: true}));
  const began = performance.now();
  const timer = setInterval(() => {
    const elapsed = (performance.now() - began) / 1000;
    const value = middle + swing * (Math.sin(2 * elapsed) + Math.random() / 1e3);
    store.edit({[name]: value.toFixed(10)}, name);
    if (elapsed < seconds) return;
    clearInterval(timer);
    slider.dispatchEvent(new PointerEvent('pointerup', {bubbles: true}));
    done(performance.getEntriesByName('picture').filter(m => m.startTime > began).length / elapsed);
  }, 1000 / 60);
});"""

MARK_BASELINE = """
const graphs = [...document.querySelectorAll('.js-plotly-plot')];
graphs[0].on('plotly_afterplot', () => performance.mark('picture'));
window.send = link => Promise.all([
  ...graphs.map(graph => new Promise(resolve => graph.once('plotly_afterplot', resolve))),
  dash_clientside.set_props('link', {data: link}),
]);"""

DRAG_BASELINE = """
const [link, seconds, done] = arguments;
(async () => {
  const began = performance.now();
  let [count, elapsed] = [0, 0];
  for (; elapsed < seconds; count++, elapsed = (performance.now() - began) / 1000) {
    await send(`${link}&a12=${1.25 + 0.7 * Math.sin(2 * elapsed) + Math.random() / 1e3}`);
    await new Promise(requestAnimationFrame);
  }
  done(count / elapsed);
})();"""


def first_picture(url):
    with new_page(url) as page:
        page.network(latency=150, bits=1.6e6)
        return page.open().run("return performance.getEntriesByName('picture')[0].startTime") / 1000


def limit_cycle(rng):
    """Rosenzweig and MacArthur's enriched system, with ten starts."""
    presets = (preset for model in MODELS.values() for preset in presets_of(model))
    scenario = Analysis(next(s for name, _, s in presets if name == "Enriched")).pinned()
    tops = scenario.window[1::2]
    starts = tuple(tuple(rng.uniform(0.05, 0.95) * top for top in tops) for _ in range(10))
    return write_link(scenario.but(starts=starts))


def with_ten_starts(link, rng):
    """A system whose start is joined by nine others, with its axes fixed."""
    scenario = read_link(link)
    (start,) = scenario.starts
    others = [tuple(n * rng.uniform(0.5, 1.5) for n in start) for _ in range(9)]
    return write_link(Analysis(scenario.but(starts=(*others, start))).pinned())


def drag_rate(page, link, latency, swing=("a12", 1.25, 0.7)):
    page.network(latency)
    return page.open(link).driver.execute_async_script(DRAG, SECONDS, swing)


def measure():
    link, cycling = random_link(random.Random(3), founder=True), limit_cycle(random.Random(4))
    epidemic, resources = (with_ten_starts(one, random.Random(5)) for one in (SEIR, TILMAN))
    with (
        gunicorn("benchmarks.callback:server") as plain_server,
        new_page(plain_server.url) as plain,
        gunicorn() as server,
        new_page(server.url) as page,
    ):
        first = median(first_picture(server.url) for _ in range(3))
        yield report("First picture at 1.6 Mbit/s and 150 ms", f"{first:.1f} s", "4 s", first <= 4)

        plain.driver.get(plain.url)
        wait_until(lambda: len(plain.find_all(".js-plotly-plot .main-svg")) >= 6)
        plain.run(MARK_BASELINE)
        # In turns, so that a change in the machine's speed touches all alike.
        rounds = [
            (
                plain.driver.execute_async_script(DRAG_BASELINE, link, SECONDS),
                drag_rate(page, link, latency=0),
                drag_rate(page, link, latency=80),
                drag_rate(page, cycling, latency=0, swing=("K", 1600, 700)),
                drag_rate(page, epidemic, latency=0, swing=("beta", 0.6, 0.3)),
                drag_rate(page, resources, latency=0, swing=("S1", 12, 8)),
                drag_rate(page, COBWEB, latency=0, swing=("r", 2.2, 0.9)),
            )
            for _ in range(ROUNDS)
        ]
    baseline, rate, far, cycles, seir, tilman, cobweb = map(median, zip(*rounds, strict=True))
    yield report("Pictures a second in plain Dash", f"{baseline:.1f}")
    yield report(
        "Pictures a second", f"{rate:.1f}, ×{rate / baseline:.1f}", "×4", rate >= 4 * baseline
    )
    for name, own, least in (
        ("at 80 ms latency", far, 0.8),
        ("with a limit cycle", cycles, 0.4),
        ("of SEIR", seir, 0.4),
        ("of Tilman's model", tilman, 0.4),
        ("of a cobweb", cobweb, 0.95),
    ):
        yield report(
            f"  {name}", f"{own:.1f}, {own / rate:.0%}", f"{least:.0%}", own >= least * rate
        )
