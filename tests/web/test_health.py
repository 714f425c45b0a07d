"""A worker that is stuck or that fails."""

import socket
import sys
from contextlib import suppress
from urllib.error import HTTPError
from urllib.parse import urlsplit

import psutil
import pytest

from tests.harness.servers import fetch, free_port, gunicorn, running, wait_until

pytestmark = pytest.mark.slow

FAULTY = "tests.harness.faulty:server"


def status(url):
    with suppress(OSError):
        try:
            return fetch(url) and 200
        except HTTPError as error:
            return error.code
    return None


def sent(url, line):
    connection = socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)
    connection.sendall(f"{line}\r\nHost: x\r\n\r\n".encode())
    return connection


def test_a_stuck_worker_says_so_and_is_replaced(capfd):
    quick = {"STUCK": "1", "GUNICORN_CMD_ARGS": "--timeout 4", "WEB_CONCURRENCY": "1"}
    with gunicorn(FAULTY, **quick) as server, sent(server.url, "GET /hang?K1=4321 HTTP/1.1"):
        (worker,) = psutil.Process(server.pid).children()
        wait_until(lambda: status(f"{server.url}healthz") == 503, "a failed check")
        wait_until(lambda: not worker.is_running(), "its end")
        wait_until(lambda: status(f"{server.url}healthz") == 200, "another worker")
    logged = capfd.readouterr().err
    assert ("A request is stuck" in logged, "in hang" in logged, "K1" in logged) == (
        True,
        True,
        False,
    )


def test_a_failure_is_logged_with_its_cause_and_nothing_that_was_sent(capfd):
    with gunicorn(FAULTY, WEB_CONCURRENCY="1") as server:
        assert status(f"{server.url}fail?cell=private") == 500
        with sent(server.url, "GET /?private") as connection:
            assert b" 400 " in connection.recv(200)
    logged = capfd.readouterr().err
    assert all(words in logged for words in ("in fail", "ValueError", "Invalid request"))
    assert "private" not in logged


@pytest.mark.parametrize("host", ["0.0.0.0", "127.0.0.1"])
def test_windows_gets_waitress(host, capfd):
    port = str(free_port())
    program = (
        "import sys, types; from lvapp.web import serving; from lvapp.cli import main;"
        "serving.sys = types.SimpleNamespace(platform='win32'); sys.modules['gunicorn'] = None;"
        f"main(['serve', '--host', '{host}', '--port', '{port}'])"
    )
    with running([sys.executable, "-c", program], f"http://127.0.0.1:{port}/") as server:
        assert fetch(f"{server.url}healthz") == "OK"
    assert f":{port}/ (Ctrl+C" in capfd.readouterr().out
