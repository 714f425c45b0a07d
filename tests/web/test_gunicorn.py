"""Requests that only a real socket can make."""

import json
import runpy
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from lvapp.web import settings
from lvapp.web.settings import SILENCE
from tests.harness.calls import FIRST, body
from tests.harness.servers import fetch, gunicorn, release_root

pytestmark = pytest.mark.slow

POST = "POST {root}draft/words/680x590/380x220/light HTTP/1.1\r\nHost: x\r\n"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (POST + "Content-Length: 99999999\r\n\r\n", b" 413 "),
        (
            POST + "Transfer-Encoding: chunked\r\n\r\n30000\r\n" + "x" * 0x30000 + "\r\n0\r\n\r\n",
            b" 413 ",
        ),
        (POST + "Transfer-Encoding: chunked\r\n\r\nnonsense\r\n", b" 400 "),
        (POST + "Content-Length: 50\r\n\r\nand then silence", b" 408 "),
        ("GET {root}assets/%00 HTTP/1.1\r\nHost: x\r\n\r\n", b" 404 "),
        ("GET {root}_dash-component-suites/dash/%00.js HTTP/1.1\r\nHost: x\r\n\r\n", b" 404 "),
        ("GET /?" + "x" * 9000 + " HTTP/1.1\r\nHost: x\r\n\r\n", b" 4"),
        ("GET / HTTP/1.1\r\nHo", b""),
    ],
    ids=[
        "declared",
        "chunks",
        "bad chunk",
        "silent body",
        "asset",
        "bundle",
        "long",
        "silent head",
    ],
)
def test_a_broken_request_is_refused_and_holds_no_thread(served, text, answer):
    target = urlsplit(release_root(served))
    with socket.create_connection((target.hostname, target.port), timeout=30) as connection:
        connection.sendall(text.format(root=target.path).encode())
        reply = connection.recv(200)
    assert reply.removeprefix(b"HTTP/1.1").startswith(answer)
    assert fetch(f"{served}healthz") == "OK"


def test_an_upload_that_pauses_is_not_lost(served):
    target = urlsplit(root := release_root(served))
    call = json.dumps(body(json.loads(fetch(f"{root}_dash-dependencies")), "link", FIRST))
    head = f"POST {target.path}_dash-update-component HTTP/1.1\r\nHost: x\r\n"
    head += f"Content-Type: application/json\r\nContent-Length: {len(call)}\r\n\r\n"
    with socket.create_connection((target.hostname, target.port), timeout=30) as connection:
        connection.sendall((head + call[:50]).encode())
        time.sleep(SILENCE + 1)
        connection.sendall(call[50:].encode())
        assert connection.recv(200).startswith(b"HTTP/1.1 200")


def test_clients_that_stop_reading_are_dropped():
    with gunicorn(WEB_CONCURRENCY="1") as server, ExitStack() as stack:
        target = urlsplit(release_root(server.url))
        path = f"{target.path}_dash-component-suites/plotly/package_data/plotly.min.js"
        for _ in range(24):  # more than the worker's threads
            client = stack.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            client.connect((target.hostname, target.port))
            client.sendall(f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode() * 3)
        assert fetch(f"{server.url}healthz") == "OK"


@pytest.mark.parametrize(
    ("host", "port", "bind"),
    [("::", "80", "[::]:80"), ("[::1]", "", "[::1]:8050"), ("", "", "127.0.0.1:8050")],
)
def test_the_settings_take_any_host_and_an_empty_port(monkeypatch, host, port, bind):
    monkeypatch.setenv("LVAPP_HOST", host)
    monkeypatch.setenv("PORT", port)
    assert runpy.run_path(settings.__file__)["bind"] == bind
