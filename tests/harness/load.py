"""A class of students, each changing something at a steady pace."""

import asyncio
import random
import time
from urllib.parse import urlsplit

from tests.harness.servers import release_root


def random_link(rng, starts=10, founder=None):
    """Values that no cache has seen. By default every regime turns up."""
    low, high = {None: (0.1, 2), True: (1.4, 2), False: (0.1, 0.7)}[founder]
    points = ";".join(f"{rng.uniform(2, 125):.1f},{rng.uniform(2, 105):.1f}" for _ in range(starts))
    return (
        f"model=competition&r1=1&r2=1&K1=100&K2=80&a12={rng.uniform(low, high):.9f}"
        f"&a21={rng.uniform(low, high):.9f}&start={points}&duration=40"
        "&window=0,130,0,110&ceiling=130"
    )


def run_class(url, students, seconds, pause=2.0):
    """The status and the delay of every request. A delay counts from when the request was due."""
    target = urlsplit(release_root(url))
    results = []

    async def student(number):
        rng, connection = random.Random(f"{number} {began}"), None
        due = began + rng.uniform(0, pause)
        while due < began + seconds:
            await asyncio.sleep(due - time.monotonic())
            path = f"{target.path}api/picture/680x590/380x220?{random_link(rng)}"
            try:
                connection = connection or await asyncio.open_connection(
                    target.hostname, target.port
                )
                status, reusable = await asyncio.wait_for(_get(*connection, path), 30)
            except (OSError, EOFError, TimeoutError):
                status, reusable = 0, False
            results.append((status, time.monotonic() - due))
            if connection and not reusable:
                connection[1].close()
                connection = None
            due += pause
        if connection:
            connection[1].close()

    async def everyone():
        await asyncio.gather(*map(student, range(students)))

    began = time.monotonic()
    asyncio.run(everyone())
    return results


async def _get(reader, writer, path):
    writer.write(
        f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: br, gzip\r\n\r\n".encode()
    )
    first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().lower().strip().split("\r\n")
    headers = dict(line.split(": ", 1) for line in lines)
    await reader.readexactly(int(headers["content-length"]))
    return int(first.split()[1]), headers.get("connection") != "close"
