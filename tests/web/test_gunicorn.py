"""Requests that only a real socket can make."""

import socket
from urllib.parse import urlsplit

import pytest

from tests.harness.servers import fetch, release_root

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
        (POST + "Content-Length: 50\r\n\r\nand then silence", b" 400 "),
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
