"""Starts a server: gunicorn for a class, or waitress for one computer and on Windows."""

import logging
import os
import select
import socket
import sys
from typing import Any

from lvapp.errors import InputError, quote
from lvapp.web.addresses import invitation

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8050
_CONNECTIONS = {
    # Windows has no poll, and can watch only 512 sockets. A browser opens six, so idle ones must
    # soon make room.
    "asyncore_use_poll": True,
    "connection_limit": 5000 if hasattr(select, "poll") else 500,
    "channel_timeout": 5,
    "cleanup_interval": 1,
}
"""waitress's settings."""


def serve_locally(port: int | None) -> None:
    """Serve this computer alone. With no port, use $PORT, or else 8050 or any free port."""
    _with_waitress(_listen(LOOPBACK, port))


def serve(host: str | None, port: int | None, workers: int | None) -> None:
    """Serve a class. An argument that is None comes from the environment: see docs/deploy.md."""
    if workers is not None and workers < 1:
        raise InputError("--workers must be 1 or more.")
    listener = _listen(host or os.environ.get("LVAPP_HOST") or LOOPBACK, port)
    if sys.platform == "win32":
        _with_waitress(listener)
    else:
        _with_gunicorn(listener, workers)


def _with_waitress(listener: socket.socket) -> None:
    import waitress

    from lvapp.wsgi import server

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load always queues
    with listener:
        _announce(listener)
        waitress.serve(server, sockets=[listener], threads=8, _quiet=True, **_CONNECTIONS)


def _with_gunicorn(listener: socket.socket, workers: int | None) -> None:
    from gunicorn.app.base import BaseApplication

    from lvapp.web import settings

    own = {"bind": f"fd://{os.dup(listener.fileno())}", "loglevel": "warning"}
    chosen = vars(settings) | own | ({"workers": workers} if workers else {})

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in chosen.keys() & self.cfg.settings.keys():
                self.cfg.set(name, chosen[name])

        def load(self) -> Any:
            from lvapp.wsgi import server

            with listener:
                _announce(listener)
            return server

    Application().run()


def _announce(listener: socket.socket) -> None:
    print(invitation(*listener.getsockname()[:2]), flush=True)


def _listen(host: str, port: int | str | None) -> socket.socket:
    """Return a listening socket. If no port was asked for and 8050 is taken, use any free one."""
    port = (os.environ.get("PORT") or None) if port is None else port
    both = host.strip("[]") == "::" and socket.has_dualstack_ipv6()
    try:
        address = host.strip("[]"), USUAL_PORT if port is None else int(port)
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server(address, family=family, dualstack_ipv6=both)
    except (OSError, OverflowError, ValueError) as error:
        if port is None:
            return _listen(host, 0)
        where = f"at {quote(host)}" if not port else f"on port {port} of {quote(host)}"
        raise InputError(f"cannot serve {where}: {error}. Check --port and any --host.") from None
