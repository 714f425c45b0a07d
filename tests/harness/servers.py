"""Real servers on loopback, for tests, benchmarks and scripts."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from tests.harness.calls import FIRST, body

ROOT = Path(__file__).resolve().parents[2]
_DIRECT = build_opener(ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def fetch(url):
    with _DIRECT.open(url, timeout=30) as response:
        return response.read().decode()


def post(url, fields):
    request = Request(url, json.dumps(fields).encode(), {"Content-Type": "application/json"})
    with _DIRECT.open(request, timeout=30) as response:
        return json.load(response)


def release_root(url):
    """The address that everything of the served release lies under."""
    return url + re.search(r"r/[0-9a-f]{12}/", fetch(url))[0]


def fetch_verdict(url, link):
    """As the callback gives it."""
    root = release_root(url)
    call = body(json.loads(fetch(f"{root}_dash-dependencies")), "link", FIRST | {"link": link})
    return json.dumps(post(f"{root}_dash-update-component", call)["response"]["verdict"])


def wait_until(condition, what="the condition", seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return result


@contextmanager
def running(command, url, cwd=ROOT, **environment):
    """A process that answers at `url`, which it gets as an attribute."""
    process = subprocess.Popen(command, cwd=cwd, env=os.environ | environment)
    process.url = url

    def answers():
        assert process.poll() is None, f"{command} ended with status {process.returncode}"
        try:
            return fetch(url)
        except OSError:
            return False

    try:
        wait_until(answers, url, seconds=90)
        yield process
    finally:
        process.terminate()
        process.wait(30)


def gunicorn(target="app:server", port=None, cwd=ROOT, **environment):
    port = port or free_port()
    command = [sys.executable, "-m", "gunicorn", "--log-level", "warning", target]
    return running(command, f"http://127.0.0.1:{port}/", cwd, PORT=str(port), **environment)
