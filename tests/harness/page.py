"""The app in Chromium, driven as a user would drive it."""

import io
import os
import shutil
from base64 import b64decode
from contextlib import contextmanager
from urllib.parse import unquote

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys

from tests.harness.servers import wait_until

DESKTOP, PHONE = (1366, 768), (390, 844)
_FLAGS = (
    "headless",
    "disable-background-networking",
    "disable-component-update",
    "disable-sync",
    "no-first-run",
    "disable-dev-shm-usage",
    "disable-gpu",
)
SHORT_LIVED = (
    "disable-features=SpareRendererForSitePerProcess,BackForwardCache",
    "js-flags=--no-turbofan --no-flush-bytecode --single-threaded-gc --min-semi-space-size=64",
)
"""For tests, whose pages are gone before a process or optimised code has paid for itself."""


def chromium_options(flags=()):
    names = ("chromium", "chromium-browser", "google-chrome")
    browser, driver = (
        next(filter(None, map(shutil.which, names)), None),
        shutil.which("chromedriver"),
    )
    if not browser or not driver:
        raise RuntimeError("Chromium and chromedriver must be on PATH. `make browser` gets them.")
    os.environ["SE_CHROMEDRIVER"] = driver
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for flag in (*_FLAGS, *flags):
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return options


@contextmanager
def new_page(url):
    """A page in a browser of its own, for use outside pytest."""
    with webdriver.Chrome(chromium_options()) as driver:
        yield Page(driver, url)


def decoded(array):
    return np.frombuffer(b64decode(array["bdata"]), f"<{array['dtype']}").astype(float)


class Page:
    def __init__(self, driver, url):
        self.driver, self.url = driver, url
        self.run, self.devtools = driver.execute_script, driver.execute_cdp_cmd
        self.resize(DESKTOP)

    def resize(self, size):
        phone = size[0] == PHONE[0]
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1}
        self.devtools("Emulation.setDeviceMetricsOverride", metrics | {"mobile": phone})
        self.devtools("Emulation.setTouchEmulationEnabled", {"enabled": phone})

    def network(self, latency=0, bits=None):
        self.devtools("Network.enable", {})
        pace = bits / 8 if bits else -1
        limits = {"offline": False, "downloadThroughput": pace, "uploadThroughput": pace}
        self.devtools("Network.emulateNetworkConditions", limits | {"latency": latency})

    def open(self, link=""):
        self.driver.get("about:blank")
        self.driver.get(f"{self.url}#{link}")
        return self.rest()

    def paste(self, link):
        """Change the address of the open tab."""
        self.driver.get(f"{self.url}#{link}")

    def visit(self, link):
        """As `open`, but with no new load if the page is there already."""
        if not self.state:
            return self.open(link)
        self.driver.execute_async_script(
            """const [link, done] = arguments;
            addEventListener('hashchange', () => done(), {once: true});
            location.hash = link;""",
            link,
        )
        return self.rest()

    def rest(self):
        """Wait until plotly shows the current scenario."""
        wait_until(lambda: self.state == "rest", "the picture to rest")
        return self

    def until(self, key, value):
        """Wait until the address has this value, and the picture is of it."""
        wait_until(lambda: self.link.get(key) == value, f"{key}={value}")
        return self.rest()

    @property
    def state(self):
        return self.run(
            """const {picture, page, ...others} = document.body?.dataset ?? {};
            const working = ['sweep', 'fit'].includes(page) && others[page] !== 'rest';
            return working ? 'waiting' : picture;"""
        )

    @property
    def link(self):
        fragment = unquote(self.run("return location.hash.slice(1)"))
        return dict(pair.split("=", 1) for pair in fragment.split("&") if "=" in pair)

    @property
    def starts(self):
        points = filter(None, self.link.get("start", "").split(";"))
        return [tuple(map(float, point.split(","))) for point in points]

    @property
    def pictures(self):
        return self.run("return performance.getEntriesByName('picture').length")

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def find_all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def notice(self):
        return wait_until(lambda: self.text("#notice-text"), "a message")

    def box(self, name):
        return self.find(f"[data-parameter={name}] input[type=text]")

    def slider(self, name):
        return self.find(f"[data-parameter={name}] input[type=range]")

    def gallery(self, query=""):
        """Open the gallery, and search it."""
        self.find("#open-gallery").click()
        wait_until(lambda: self.find_all("#cards [data-do][aria-current]"), "the cards")
        if query:
            self.find("#gallery-search").send_keys(query)
        return self

    def choose(self, model):
        """Click a model's card, or its notation on one."""
        button = self.gallery().find_all(f"#shelves [data-given={model}]")[-1]
        self.run("arguments[0].scrollIntoView({block: 'center'})", button)
        button.click()
        return self

    def preset(self, number):
        if number >= 4:
            self.unfold("#more")
        return self.find_all(".presets button")[number]

    def unfold(self, selector):
        if not self.find(selector).get_property("open"):
            self.find(f"{selector} summary").click()
        return self

    def remove(self, row):
        """Its button shows under the pointer."""
        button = self.find_all("#start-list .remove")[row]
        box = self.run("return arguments[0].getBoundingClientRect()", button)
        self.click((box["x"] + 9, box["y"] + 9))

    def type(self, box, text, end=Keys.ENTER):
        box.click()
        self.run("arguments[0].select()", box)
        box.send_keys(Keys.BACKSPACE, text, end)

    def trace(self, name, plot="phase-plane"):
        """The x and y that plotly has for a trace, or None."""
        found = self.run(
            f"""const trace = document.querySelector('#{plot} .js-plotly-plot')
                ._fullData.find(trace => trace.name === arguments[0]);
            return trace && [[...trace.x], [...trace.y]];""",
            name,
        )
        return found and np.array(found, dtype=float)

    def axes(self, plot="phase-plane"):
        return self.run(
            f"""const graph = document.querySelector('#{plot} .js-plotly-plot');
            const {{xaxis, yaxis}} = graph._fullLayout;
            return [...xaxis.range, ...yaxis.range];"""
        )

    def pixel(self, x, y, plot="phase-plane"):
        """Where plotly has put a point, in the browser's window."""
        return self.run(
            f"""const graph = document.querySelector('#{plot} .js-plotly-plot');
            const {{xaxis, yaxis}} = graph._fullLayout, box = graph.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.c2p({x}),
                    box.top + yaxis._offset + yaxis.c2p({y})];"""
        )

    def along(self, slider, share):
        box = self.run("return arguments[0].getBoundingClientRect()", slider)
        return box["left"] + 8 + share * (box["width"] - 16), box["top"] + box["height"] / 2

    def mouse(self, kind, at, held=False, **more):
        pressed = held or kind in ("Pressed", "Released")
        buttons = {"button": "left", "clickCount": 1} if pressed else {}
        event = {"type": f"mouse{kind}", "x": at[0], "y": at[1], **buttons, **more}
        self.devtools(
            "Input.dispatchMouseEvent", event | {"buttons": int(held or kind == "Pressed")}
        )

    def click(self, at):
        for kind in ("Moved", "Pressed", "Released"):
            self.mouse(kind, at)

    def drag(self, start, end, steps=12, release=True):
        self.mouse("Moved", start)
        self.mouse("Pressed", start)
        for at in np.linspace(start, end, steps)[1:].tolist():
            self.mouse("Moved", at, held=True)
        if release:
            self.mouse("Released", end)

    def touch(self, *path):
        for i, (x, y) in enumerate(path):
            kind = "touchMove" if i else "touchStart"
            self.devtools(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        self.devtools("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def chord(self, *keys):
        actions = ActionChains(self.driver)
        for key in keys:
            actions.key_down(key)
        for key in reversed(keys):
            actions.key_up(key)
        actions.perform()

    def export(self, folder, rows):
        """Presses each button of these rows of the Export dialog, and waits for its file."""
        self.devtools(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)}
        )
        self.find("#share summary").click()
        self.find("[data-dialog=exports]").click()
        for button in self.find_all(f"{rows} [data-file]"):
            button.click()
            wait_until((folder / button.get_attribute("data-file")).exists, "the file")
        self.find("#exports .close").click()

    def screenshot(self):
        data = self.devtools("Page.captureScreenshot", {})["data"]
        return Image.open(io.BytesIO(b64decode(data))).convert("RGB")

    def inked(self, plot="phase-plane"):
        """The middle of what the overlay has drawn, in the browser's window, or None."""
        return self.run(
            f"""const canvas = document.querySelector('#{plot} ~ .overlay');
            const {{width, height}} = canvas, copy = new OffscreenCanvas(width, height);
            copy.getContext('2d').drawImage(canvas, 0, 0);
            const {{data}} = copy.getContext('2d').getImageData(0, 0, width, height);
            let [x, y, n] = [0, 0, 0];
            for (let i = 0; i < data.length / 4; i++)
                if (data[4 * i + 3]) [x, y, n] = [x + i % width, y + Math.floor(i / width), n + 1];
            const box = canvas.getBoundingClientRect();
            return n ? [box.left + x / n, box.top + y / n] : null;"""
        )
