"""What the server refuses, and the headers that protect the page."""

import io
import json
import os
from collections.abc import Callable, Sequence
from typing import Any, NoReturn
from wsgiref.types import WSGIEnvironment

from dash.exceptions import DependencyException, PreventUpdate
from flask import Flask, abort, current_app, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, NotFound
from werkzeug.wsgi import get_content_length, get_input_stream

from lvapp.errors import InputError
from lvapp.page.wiring import MALFORMED, CallbackFailure, with_outputs
from lvapp.web.answers import JSON, Answer, Headers
from lvapp.web.memory import room_for

MAX_BODY = 128 * 1024
MAX_CALLBACK_BODY = 6 * 1024 * 1024
"""For a callback, which may bring the largest file in base 64."""
_CALLBACKS = "_dash-update-component"
_DASH_ROUTES = ("_dash-layout", "_dash-dependencies", "_dash-component-suites/", _CALLBACKS)


def install(server: Flask, root: str) -> None:
    """Has Flask pass every error on, for `refusal`."""

    @server.errorhandler(HTTPException)
    def passed_on(error: HTTPException) -> NoReturn:
        raise error

    server.config["PROPAGATE_EXCEPTIONS"] = True
    views = server.view_functions
    views[root + _CALLBACKS] = _checked(views[root + _CALLBACKS])
    # Dash also offers hot reloading, and the page at any path. Neither is wanted.
    for name in views:
        if name.startswith(root) and not name[len(root) :].startswith(_DASH_ROUTES):
            views[name] = lambda **_: abort(404)


def admitted(environ: WSGIEnvironment, path: str, root: str) -> bytes:
    """The body of a request that may go on. It is put back, for Flask."""
    if environ.get("HTTP_CONTENT_ENCODING"):
        abort(415, "Compressed request bodies are not accepted.")
    body = b""
    if environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" in environ:
        body = _body(environ, MAX_CALLBACK_BODY if path == root + _CALLBACKS else MAX_BODY)
        environ.update({"wsgi.input": io.BytesIO(body), "wsgi.input_terminated": True})
    if path.startswith("/r/") and not path.startswith(root):
        abort(404, "This address belongs to another release. Reload the page.")
    if path.endswith(".map"):
        abort(404)
    return body


def refusal(error: Exception) -> Answer | None:
    """None if the fault is the server's own."""
    match error:
        case InputError():
            return _refused(400, error=str(error), place=error.place)
        case DependencyException():
            return refusal(NotFound())
        case ClientDisconnected():
            return _refused(408, error="The request broke off. Send it again.")
        case HTTPException():
            return _refused(error.code or 500, error=error.description)
    return None


def _refused(status: int, **fields: object) -> Answer:
    body = json.dumps(fields).encode()
    return Answer(status, [JSON, ("Content-Length", str(len(body)))], body)


FAILED = _refused(500, error="The server failed on this request.")


def _checked(dispatch: Callable[..., Any]) -> Callable[[], Any]:
    """Dash's route for callbacks, which would answer 500 to a body of the wrong shape."""

    def checked() -> Any:
        try:
            with room_for(request.get_data()):
                return with_outputs(dispatch())
        except (CallbackFailure, HTTPException, InputError, PreventUpdate):
            raise
        except Exception:
            current_app.logger.warning("A callback's request was malformed", exc_info=True)
            raise InputError(MALFORMED) from None

    return checked


def _body(environ: WSGIEnvironment, limit: int) -> bytes:
    size, body = get_content_length(environ), b""
    if (size or 0) < limit:
        try:
            body = get_input_stream(environ, max_content_length=limit).read()  # up to the limit
        except Exception:  # each WSGI server has its own errors for broken chunks
            if size is not None:
                raise
            abort(400, "The request body is malformed.")
    if max(size or 0, len(body)) >= limit:
        abort(413, f"The request body is too large: the limit is {limit // 1024} KiB.")
    return body


def protection(script_hashes: Sequence[str]) -> Headers:
    policy = [
        "default-src 'self'",
        f"script-src 'self' {' '.join(script_hashes)}",
        "style-src 'self' 'unsafe-inline'",  # plotly and Dash write styles
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'none'",
    ]
    if ancestors := os.environ.get("LVAPP_FRAME_ANCESTORS"):
        policy.append(f"frame-ancestors {ancestors}")
    return [
        ("Content-Security-Policy", "; ".join(policy)),
        ("X-Content-Type-Options", "nosniff"),
        ("Referrer-Policy", "no-referrer"),
        ("Permissions-Policy", "camera=(), geolocation=(), microphone=()"),
    ]
