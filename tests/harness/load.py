"""A class of students, each changing something at a steady pace."""

import asyncio
import json
import random
import time
from itertools import cycle
from urllib.parse import urlsplit

import orjson

from tests.harness.calls import FIRST, body
from tests.harness.servers import fetch, post, release_root

SIZES = "680x590/380x220/light"


def random_link(rng, starts=10, founder=None):
    """Values that no cache has seen. By default every regime turns up."""
    low, high = {None: (0.1, 2), True: (1.4, 2), False: (0.1, 0.7)}[founder]
    points = ";".join(f"{rng.uniform(2, 125):.1f},{rng.uniform(2, 105):.1f}" for _ in range(starts))
    return (
        f"model=competition&r1=1&r2=1&K1=100&K2=80&a12={rng.uniform(low, high):.9f}"
        f"&a21={rng.uniform(low, high):.9f}&start={points}&duration=40"
        "&window=0,130,0,110&ceiling=130"
    )


def change(kind, link, keys, dependencies):
    """What the page sends for the change that ends at a link: each route, and any body.

    `keys` are those of its regions. A `step` is a key or a click on a slider, and a `click` on the
    plane adds the last start.
    """
    stale = {"start-list" if kind == "click" else "sliders": ""}
    call = body(dependencies, "link", FIRST | {"link": link, "region-keys": keys | stale})
    before, _, after = link.partition("start=")
    curve = f"draft/curve/{SIZES}?{before}start={after.split(';')[-1]}"
    return [(curve, b"")] * (kind == "click") + [("_dash-update-component", orjson.dumps(call))]


def run_class(url, students, seconds, pause=2.0):
    """The worst status of every change, and the delay from when it was due to its last answer."""
    root, results = release_root(url), []
    target, dependencies = urlsplit(root), json.loads(fetch(f"{root}_dash-dependencies"))

    def arrived(number):
        """A student's starts, and the keys of a page that shows them."""
        link = random_link(random.Random(number), 9)
        call = body(dependencies, "link", FIRST | {"link": link})
        keys = post(f"{root}_dash-update-component", call)["response"]["region-keys"]["data"]
        return link[link.index("&start=") :], keys

    async def student(number, starts, keys):
        rng, connection = random.Random(f"{number} {began}"), None
        due, kinds = began + rng.uniform(0, pause), cycle(rng.sample(("step", "click"), 2))
        while due < began + seconds:
            link = random_link(rng, 0).partition("&start=")[0] + starts
            link = link.replace("&duration", f";{rng.uniform(2, 125):.1f},50&duration")
            await asyncio.sleep(due - time.monotonic())
            statuses = []
            for route, content in change(next(kinds), link, keys, dependencies):
                try:
                    connection = connection or await asyncio.open_connection(
                        target.hostname, target.port
                    )
                    status, reusable = await asyncio.wait_for(
                        _ask(*connection, target.path + route, content), 30
                    )
                except (OSError, EOFError, TimeoutError):
                    status, reusable = 0, False
                statuses.append(200 if status == 204 else status)  # a curve may be left out
                if connection and not reusable:
                    connection[1].close()
                    connection = None
            results.append(
                (max(statuses, key=lambda status: status != 200), time.monotonic() - due)
            )
            due += pause
        if connection:
            connection[1].close()

    async def everyone():
        await asyncio.gather(*(student(number, *page) for number, page in enumerate(pages)))

    pages = [arrived(number) for number in range(students)]
    began = time.monotonic()
    asyncio.run(everyone())
    return results


async def _ask(reader, writer, path, content):
    head = f"{'POST' if content else 'GET'} {path} HTTP/1.1\r\n"
    head += "Host: localhost\r\nAccept-Encoding: br, gzip\r\n"
    if content:
        head += f"Content-Type: application/json\r\nContent-Length: {len(content)}\r\n"
    writer.write(f"{head}\r\n".encode() + content)
    first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().lower().strip().split("\r\n")
    headers = dict(line.split(": ", 1) for line in lines)
    await reader.readexactly(int(headers.get("content-length", 0)))
    return int(first.split()[1]), headers.get("connection") != "close"
