"""gunicorn's settings. docs/deploy.md lists the environment variables."""

import gc
import os
import socket
import struct
import sys
import tempfile
from contextlib import suppress
from typing import Any

from lvapp.web.capacity import worker_count
from lvapp.web.logs import without_users_data

# The matrices are tiny, so threads in BLAS would only take time from other workers. This must come
# before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_host = (os.environ.get("LVAPP_HOST") or "127.0.0.1").strip("[]")
bind = f"{f'[{_host}]' if ':' in _host else _host}:{os.environ.get('PORT') or 8050}"
workers = int(os.environ.get("WEB_CONCURRENCY") or worker_count())

# A worker computes on one core. Its threads are there so that a slow connection or a heavy
# scenario does not hold up everyone else.
worker_class = "lvapp.web.worker.Worker"
threads = 16
keepalive = int(os.environ.get("LVAPP_KEEPALIVE") or 75)  # longer than a load balancer's
preload_app = True
graceful_timeout = 8  # Docker kills after 10 s
limit_request_line = 8190
SILENCE, UPLOAD_SILENCE = 3, 30
"""Seconds for which a client may stop sending or reading, and so hold a thread."""

worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir()
control_socket_disable = True


def when_ready(server: Any) -> None:
    """Set up what the workers and their connections inherit. gunicorn calls it before forking."""
    sys.setswitchinterval(0.001)  # or a request would often wait 5 ms for a fit to free the GIL
    gc.freeze()  # or each worker's collector would touch, and so copy, the preloaded modules
    server.log.error_log.addFilter(without_users_data)
    for listener in server.LISTENERS:  # connections inherit these timeouts
        for direction in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            _wait_at_most(listener, direction, SILENCE)


def pre_request(_: Any, request: Any) -> None:
    """Allow a callback, which may carry an upload, longer pauses than other requests."""
    if _is_callback(request):
        _wait_at_most(request.unreader.sock, socket.SO_RCVTIMEO, UPLOAD_SILENCE)


def post_request(_: Any, request: Any) -> None:
    """Restore the usual timeout after a callback."""
    if _is_callback(request):
        _wait_at_most(request.unreader.sock, socket.SO_RCVTIMEO, SILENCE)


def _is_callback(request: Any) -> bool:
    return request.path.endswith("_dash-update-component")


def _wait_at_most(connection: socket.socket, direction: int, seconds: int) -> None:
    with suppress(OSError):  # it has been closed
        connection.setsockopt(socket.SOL_SOCKET, direction, struct.pack("ll", seconds, 0))
