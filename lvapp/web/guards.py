"""Flask hooks that refuse bad requests, limit the work of the others, and protect the page."""

import json
import os
import re
import threading
from collections.abc import Sequence
from contextlib import ExitStack

from dash.exceptions import DependencyException
from flask import Flask, Response, abort, current_app, g, jsonify, redirect, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, NotFound, RequestEntityTooLarge
from werkzeug.wrappers import Response as AnyResponse

from lvapp.core.budget import deadline
from lvapp.errors import InputError
from lvapp.page.callbacks import MALFORMED, CallbackFailure
from lvapp.web import health

SECONDS = 2.3
"""The CPU time after which a request's searches stop. That leaves time to show what was found."""
MAX_BODY = 128 * 1024
MAX_CALLBACK_BODY = 6 * 1024 * 1024
"""The limit in bytes for a callback, which may carry the largest data file in base 64."""
LARGE_BODY = 2**20
"""Bodies larger than this are handled one at a time, as handling one copies it several times."""
HALF_A_CHARACTER = "The text holds half of a character, as from an emoji that was cut. Retype it."

_CALLBACKS = "_dash-update-component"
_ROUTES = (
    *("_dash-layout", "_dash-dependencies", "_dash-component-suites/", _CALLBACKS),
    *("assets/", "draft/", "styles.css", "gallery", "thumbnail/"),
)
"""The paths allowed under the release's root.

Dash would also serve hot reloading, and the page at any path.
"""
_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F]|\xed[\xa0-\xbf]")
_large_body = threading.Lock()


def install(server: Flask, root: str, script_hashes: Sequence[str]) -> None:
    """Add the hooks to a server. `root` is the path of this release's files."""
    headers = _protection(script_hashes)

    @server.before_request
    def admit() -> AnyResponse | None:
        if not request.environ.get("PATH_INFO"):  # the page's relative addresses need the slash
            return redirect(f"{request.script_root}/", 308)
        g.is_callback = request.path == root + _CALLBACKS
        body = _body(MAX_CALLBACK_BODY if g.is_callback else MAX_BODY)
        _check_path(root)
        g.limits = limits = ExitStack()
        if len(body) > LARGE_BODY:
            limits.enter_context(_large_body)
        # The clocks start after the body is read, as a slow upload is not the worker's fault.
        limits.enter_context(health.watched())
        g.deadline = limits.enter_context(deadline(SECONDS))
        if g.is_callback:
            _check_text(body)
        return None

    @server.after_request
    def protect(response: Response) -> Response:
        response.headers.update(headers)
        return response

    server.teardown_request(lambda _: g.pop("limits", ExitStack()).close())
    server.register_error_handler(Exception, _refusal)


def _body(limit: int) -> bytes:
    """Return the request's body. Refuse one that is compressed, malformed or too large."""
    if request.headers.get("Content-Encoding"):  # Dash would inflate it past the limit
        abort(415, "Compressed request bodies are not accepted.")
    request.max_content_length = limit
    try:
        # A body that comes in chunks is cut off at the limit, with no error.
        if len(body := request.get_data()) < limit:
            return body
    except RequestEntityTooLarge:
        pass
    except Exception:  # each WSGI server has its own errors for broken chunks
        if request.content_length is not None:
            raise
        abort(400, "The request body is malformed.")
    raise RequestEntityTooLarge(f"The request body is too large: the limit is {limit // 1024} KiB.")


def _check_path(root: str) -> None:
    """Answer 404 for another release's files, source maps, and Dash's unused routes."""
    path = request.path
    if path.startswith("/r/") and not path.startswith(root):
        abort(404, "This address belongs to another release. Reload the page.")
    if path.endswith(".map") or (
        path.startswith(root) and not path[len(root) :].startswith(_ROUTES)
    ):
        abort(404)


def _check_text(body: bytes) -> None:
    """Refuse a lone surrogate. JSON may hold one, but it cannot be encoded as UTF-8."""
    if _SURROGATE.search(body):
        try:
            json.dumps(request.get_json(), ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise InputError(HALF_A_CHARACTER) from None


def _refusal(error: Exception) -> tuple[Response, int]:
    """Return any error as JSON, which the page shows."""
    match error:
        case InputError():
            return jsonify(error=str(error), place=error.place), 400
        case DependencyException():
            return _refusal(NotFound())
        case ClientDisconnected():
            return jsonify(error="The request broke off. Send it again."), 408
        case HTTPException():
            return jsonify(error=error.description), error.code or 500
    if g.get("is_callback") and not isinstance(error, CallbackFailure):
        # Dash has failed on the shape of the body, before any callback ran.
        current_app.logger.warning("A callback's request was malformed", exc_info=error)
        return _refusal(InputError(MALFORMED))
    current_app.logger.error("A request failed", exc_info=error)
    return jsonify(error="The server failed on this request."), 500


def _protection(script_hashes: Sequence[str]) -> dict[str, str]:
    """Return the security headers that every response gets."""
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
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    }
