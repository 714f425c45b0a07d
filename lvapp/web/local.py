"""Serves the app on this computer, with a server that runs on Windows too."""

import logging
import os
import socket

import waitress
from flask import Flask

from lvapp.errors import InputError
from lvapp.web.server import create_app

HOST = "127.0.0.1"
USUAL_PORT = 8050


def serve(port: int | None = None, server: Flask | None = None) -> None:
    chosen = os.environ.get("PORT") if port is None else port
    with _listen(chosen) as listener:
        server = server or create_app().server
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load always queues
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        print(f"The explorer is at {address} (Ctrl+C stops it)", flush=True)
        waitress.serve(server, sockets=[listener], _quiet=True)


def _listen(port: int | str | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else int(port)))
    except (OSError, OverflowError, ValueError) as error:
        if port is None:
            return _listen(0)
        raise InputError(f"cannot serve on port {port}: {error}. Choose one with --port.") from None
