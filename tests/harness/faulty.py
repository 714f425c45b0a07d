"""The app with faults that a test can turn on: `gunicorn tests.harness.faulty:server`."""

import os
import threading

from flask import abort, redirect, request

from lvapp.web import health
from lvapp.wsgi import server

health.STUCK = float(os.environ.get("STUCK", health.STUCK))
proxy = {"status": 0, "calls": 0}


@server.get("/hang")
def hang():
    threading.Event().wait()


@server.get("/fail")
def fail():
    return float(request.args["cell"])


@server.get("/proxy/<int:status>")
def answer_as_a_proxy(status):
    """From now on, callbacks get this status. It tells how many have got the last one."""
    calls, proxy["status"], proxy["calls"] = proxy["calls"], status, 0
    return str(calls)


@server.before_request
def intercept():
    if proxy["status"] and request.method == "POST":
        proxy["calls"] += 1
        return redirect("/healthz") if proxy["status"] == 302 else abort(proxy["status"])
    return None
