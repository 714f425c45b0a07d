"""What a user sees: pictures a second, the delay after a click, and bytes before a picture."""

import random
import time
from statistics import median

from selenium.webdriver import Keys

from benchmarks.models import varied
from benchmarks.report import report
from lvapp.analysis import Analysis
from lvapp.page.controls import MENU
from lvapp.switching import presets_of
from tests.harness.load import random_link
from tests.harness.page import new_page
from tests.harness.servers import gunicorn, wait_until

ROUNDS, SECONDS = 5, 4
SWINGS = {"Enriched": ("K", 1600, 700), "Van der Pol": ("mu", 1.3, 1)}
"""For a preset, the parameter that is dragged, the middle of its swing, and how far it goes."""
GRIPS = {"a start": "grip-start-0", "an intercept": "grip-1-1"}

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

# The same by the pointer, on the plane.
DRAG_GRIP = """
const [seconds, id, done] = arguments;
const grip = document.getElementById(id), box = grip.getBoundingClientRect();
const send = (kind, down) => grip.dispatchEvent(
  new PointerEvent(kind, {bubbles: true, buttons: 1, pointerId: 1,
    clientX: box.x, clientY: box.y + down}));
send('pointerdown', 0);
const began = performance.now();
const timer = setInterval(() => {
  const elapsed = (performance.now() - began) / 1000;
  send('pointermove', 200 * Math.abs(elapsed % 2 - 1) - 100);
  if (elapsed < seconds) return;
  clearInterval(timer);
  send('pointerup', 0);
  done(performance.getEntriesByName('picture').filter(m => m.startTime > began).length / elapsed);
}, 1000 / 60);"""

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

# From an event to the first task after the frame that shows the next picture.
TIME_DELAYS = """
const [first, last] = arguments, mark = performance.mark.bind(performance);
const tasks = new MessageChannel();
let [awaited, from] = [false, 0];
window.delays = [];
addEventListener(first, () => awaited = true, true);
addEventListener(last, event => from = event.timeStamp, true);
tasks.port1.onmessage = () => delays.push(performance.now() - from);
performance.mark = name => {  // an observer would hear of it only after that frame
  if (awaited) requestAnimationFrame(() => tasks.port2.postMessage(0));
  awaited = false;
  return mark(name);
};"""

TRANSFERRED = """
return ['navigation', 'resource'].flatMap(type => performance.getEntriesByType(type))
  .reduce((sum, entry) => sum + entry.transferSize, 0);"""


def click_delay(page, after=lambda: None):
    page.run(TIME_DELAYS, "pointerdown", "pointerup")
    rng = random.Random(2)
    for count in range(1, 12):
        page.click(
            page.pixel(rng.uniform(5, 125), 107 + rng.random())
            if count % 2
            else page.pixel(127 + rng.random(), rng.uniform(5, 100))
        )
        wait_until(lambda count=count: page.run("return delays.length") == count, "a click's curve")
        time.sleep(0.5)
        after()
        time.sleep(0.5)
    return median(page.run("return delays"))


def step_delay(page):
    page.run(TIME_DELAYS, "keydown", "keydown")
    for _ in range(11):
        page.slider("a12").send_keys(Keys.ARROW_RIGHT)
        time.sleep(0.7)
    return median(page.run("return delays"))


def first_picture(url):
    with new_page(url) as page:
        page.network(latency=150, bits=1.6e6)
        return page.open().run("return performance.getEntriesByName('picture')[0].startTime") / 1000


def swinging(preset, rng):
    """A preset with ten starts."""
    found = next(s for model in MENU for name, _, s in presets_of(model) if name == preset)
    return varied(Analysis(found).pinned(), rng)


def drag_rate(page, link, latency, swing=("a12", 1.25, 0.7)):
    page.network(latency)
    return page.open(link).driver.execute_async_script(DRAG, SECONDS, swing)


def grip_rate(page, link, grip):
    page.open(link.replace("start=", "start=60,55;"))
    page.devtools("Network.setCacheDisabled", {"cacheDisabled": True})
    rate = page.driver.execute_async_script(DRAG_GRIP, SECONDS, grip)
    page.devtools("Network.setCacheDisabled", {"cacheDisabled": False})
    return rate


def measure():
    link = random_link(random.Random(3), founder=True)
    cycling = {name: swinging(name, random.Random(4)) for name in SWINGS}
    with (
        gunicorn("benchmarks.callback:server") as plain_server,
        new_page(plain_server.url) as plain,
        gunicorn() as server,
        new_page(server.url) as page,
    ):
        for visit, limit in (("first", 2000), ("second", 100)):
            size = page.open().run(TRANSFERRED) / 1000
            yield report(
                f"Transferred, {visit} visit", f"{size:.0f} KB", f"{limit} KB", size <= limit
            )

        first = median(first_picture(server.url) for _ in range(3))
        yield report("First picture at 1.6 Mbit/s and 150 ms", f"{first:.1f} s", "4 s", first <= 4)

        plain.driver.get(plain.url)
        wait_until(lambda: len(plain.find_all(".js-plotly-plot .main-svg")) >= 6)
        plain.run(MARK_BASELINE)
        # In turns, so that a change in the machine's speed touches all three alike.
        rounds = [
            (
                plain.driver.execute_async_script(DRAG_BASELINE, link, SECONDS),
                drag_rate(page, link, latency=80),
                drag_rate(page, link, latency=0),
                *(drag_rate(page, cycling[name], 0, swing) for name, swing in SWINGS.items()),
                *(grip_rate(page, link, grip) for grip in GRIPS.values()),
            )
            for _ in range(ROUNDS)
        ]
        plain_rate, far, near, *others, by_start, by_intercept = map(
            median, zip(*rounds, strict=True)
        )
        ratio = near / plain_rate
        yield report("B, pictures a second", f"{plain_rate:.1f}")
        yield report("Pictures a second", f"{near:.1f}, B×{ratio:.1f}", "B×4", ratio >= 4)
        yield report("  at 80 ms latency", f"{far:.1f}, {far / near:.0%}", "80%", far >= 0.8 * near)
        for name, rate in zip(SWINGS, others, strict=True):
            share = rate / near
            yield report(f"  {name}", f"{rate:.1f}, {share:.0%}", "60%", share >= 0.6)
        for name, rate in zip(GRIPS, (by_start, by_intercept), strict=True):
            share = rate / near
            yield report(f"  by {name}", f"{rate:.1f}, {share:.0%}", "90%", share >= 0.9)

        plain_click = click_delay(plain)
        page.open(link)
        delay = click_delay(page, lambda: page.run("document.getElementById('undo').click()"))
        share = delay / plain_click
        yield report("B, click to curve", f"{plain_click:.0f} ms")
        yield report("Click to curve", f"{delay:.0f} ms, B×{share:.2f}", "B×0.5", share <= 0.5)
        yield report("A key's step to its picture", f"{step_delay(page.open(link)):.0f} ms")
