"""gunicorn's settings. docs/deploy.md lists the environment variables."""

import gc
import os
import socket
import struct
import sys
import tempfile
from contextlib import suppress
from typing import Any

from lvapp.web.logs import without_users_data
from lvapp.web.workers import worker_count

# The matrices are tiny, so threads in BLAS would only take time from other workers. This must come
# before NumPy, so the hooks below import what they need of the app themselves.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

bind = f"{os.environ.get('LVAPP_HOST', '127.0.0.1')}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY") or worker_count())

# A worker computes on one core. Its threads are there so that a slow connection or a heavy
# scenario does not hold up everyone else.
worker_class = "gthread"
threads = 8
keepalive = int(os.environ.get("LVAPP_KEEPALIVE") or 75)  # longer than a load balancer's
preload_app = True
graceful_timeout = 8  # Docker kills after 10 s
limit_request_line = 8190
SILENCE, UPLOAD_SILENCE = 3, 30
"""Seconds for which a client may stop halfway through a request, and so hold a thread."""

worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir()
control_socket_disable = True


def when_ready(server: Any) -> None:
    sys.setswitchinterval(0.001)  # or a request would wait 5 ms, time and again, behind a fit
    gc.freeze()  # or each worker would sweep, and so copy, the preloaded modules
    server.log.error_log.addFilter(without_users_data)
    for listener in server.LISTENERS:  # connections inherit it
        _wait_at_most(listener, SILENCE)


def post_worker_init(worker: Any) -> None:
    """A worker with a stuck request falls silent, so gunicorn replaces it."""
    from lvapp.web.health import stuck

    notify, said = worker.notify, set[str]()

    def unless_stuck() -> None:
        if not (places := stuck()):
            notify()
        elif not said:
            said.update(places)
            worker.log.error("A request is stuck, at\n%s", "and at\n".join(places))

    worker.notify = unless_stuck


def pre_request(_: Any, request: Any) -> None:
    from lvapp.page.scheduling import sheds

    if sheds():
        request.force_close()
    if _is_callback(request):
        _wait_at_most(request.unreader.sock, UPLOAD_SILENCE)


def post_request(_: Any, request: Any) -> None:
    if _is_callback(request):
        _wait_at_most(request.unreader.sock, SILENCE)


def _is_callback(request: Any) -> bool:
    return request.path.endswith("_dash-update-component")


def _wait_at_most(connection: socket.socket, seconds: int) -> None:
    with suppress(OSError):  # it has been closed
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", seconds, 0))
