"""gunicorn's settings. docs/deploy.md lists the environment variables."""

import gc
import os
import socket
import struct
import sys
import tempfile

from lvapp.page.scheduling import crowded
from lvapp.web.workers import worker_count

# The matrices are tiny, so threads in BLAS would only take time from other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

bind = f"{os.environ.get('LVAPP_HOST', '127.0.0.1')}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY") or worker_count())

# A worker computes on one core. Its threads are there so that a slow connection or a heavy
# scenario does not hold up everyone else.
worker_class = "gthread"
threads = 8
keepalive = 75  # longer than a load balancer's, which is commonly 60 s
preload_app = True
graceful_timeout = 8  # Docker kills after 10 s
limit_request_line = 8190
SILENCE = 3  # seconds

worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir()
control_socket_disable = True


def when_ready(server):
    sys.setswitchinterval(0.001)  # or a request would wait 5 ms, time and again, behind a fit
    gc.freeze()  # or each worker would sweep, and so copy, the preloaded modules
    gc.set_threshold(20_000)  # a picture makes thousands of objects, and few cycles of them
    # Connections inherit this, so a client that stops halfway through a request frees its thread.
    for listener in server.LISTENERS:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", SILENCE, 0))


def pre_request(_, request):
    """A busy worker lets connections go, so that idler ones pick them up."""
    if crowded():
        request.force_close()
