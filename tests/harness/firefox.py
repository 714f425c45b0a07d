"""Firefox behind the methods of `Page`, through WebDriver BiDi, as Debian has no geckodriver."""

import json
import shutil
import subprocess
from contextlib import contextmanager, suppress

import websocket

from tests.harness.page import Page
from tests.harness.servers import free_port, wait_until


@contextmanager
def firefox(url, folder):
    """A page whose profile and downloads are in the folder."""
    settings = {"browser.download.folderList": 2, "browser.download.dir": str(folder)}
    lines = (
        f"user_pref({json.dumps(key)}, {json.dumps(value)});" for key, value in settings.items()
    )
    (folder / "user.js").write_text("\n".join(lines))
    port, program = free_port(), shutil.which("firefox") or shutil.which("firefox-esr")
    command = [program, "--headless", "--profile", folder, "--remote-debugging-port", str(port)]

    def connected():
        with suppress(OSError, websocket.WebSocketException):
            address = f"ws://127.0.0.1:{port}/session"
            return websocket.create_connection(
                address, 60, suppress_origin=True, http_no_proxy=["127.0.0.1"]
            )

    with subprocess.Popen(command) as process:
        try:
            yield FirefoxPage(wait_until(connected, "Firefox", seconds=90), url)
        finally:
            process.terminate()


class FirefoxPage(Page):
    def __init__(self, socket, url):
        self.socket, self.url, self.errors = socket, url, []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])
        self.tab = {"context": self.ask("browsingContext.create", type="tab")["context"]}
        self.ask("browsingContext.setViewport", **self.tab, viewport={"width": 1366, "height": 650})

    def ask(self, method, **parameters):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while (answer := json.loads(self.socket.recv()))["type"] == "event":
            self.errors += [answer["params"]["text"]] * (answer["params"]["level"] == "error")
        assert answer["type"] == "success", answer
        return answer["result"]

    def run(self, script, *arguments):
        call = f"JSON.stringify((function () {{ {script} }})(...{json.dumps(arguments)}) ?? null)"
        answer = self.ask("script.evaluate", expression=call, target=self.tab, awaitPromise=False)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def open(self, link=""):
        self.ask("browsingContext.navigate", **self.tab, url=f"{self.url}#{link}", wait="complete")
        return self.rest()

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0]).innerText", selector)

    def middle(self, selector):
        box = self.run(
            "return document.querySelector(arguments[0]).getBoundingClientRect()", selector
        )
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def mouse(self, kind, at, held=False):
        step = {"type": "pointerMove", "x": round(at[0]), "y": round(at[1])}
        if kind != "Moved":
            step = {"type": "pointerDown" if kind == "Pressed" else "pointerUp", "button": 0}
        self.ask(
            "input.performActions",
            **self.tab,
            actions=[{"type": "pointer", "id": "mouse", "actions": [step]}],
        )
