"""What the server refuses, and the headers that protect the page."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from dash.exceptions import DependencyException, PreventUpdate
from flask import Flask, Response, abort, current_app, jsonify, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, NotFound, RequestTimeout

from lvapp.errors import InputError
from lvapp.page.wiring import MALFORMED, CallbackFailure
from lvapp.web.memory import room_for

MAX_BODY = 128 * 1024
MAX_CALLBACK_BODY = 6 * 1024 * 1024
"""For a callback, which may bring the largest file in base 64."""
_CALLBACKS = "_dash-update-component"
_DASH_ROUTES = ("_dash-layout", "_dash-dependencies", "_dash-component-suites/", _CALLBACKS)


def install(server: Flask, root: str, script_hashes: Sequence[str]) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY
    headers = _headers(script_hashes)
    # Dash also offers hot reloading, and the page at any path. Neither is wanted.
    unused = {
        rule.endpoint
        for rule in server.url_map.iter_rules()
        if rule.endpoint.startswith(root)
        and not rule.endpoint[len(root) :].startswith(_DASH_ROUTES)
    }

    server.view_functions[root + _CALLBACKS] = _checked(server.view_functions[root + _CALLBACKS])

    @server.before_request
    def refuse() -> None:
        if request.content_encoding:
            abort(415, "Compressed request bodies are not accepted.")
        limit = MAX_CALLBACK_BODY if request.endpoint == root + _CALLBACKS else MAX_BODY
        request.max_content_length = limit
        if _body_size() >= limit:
            abort(413, f"The request body is too large: the limit is {limit // 1024} KiB.")
        if request.path.startswith("/r/") and not request.path.startswith(root):
            abort(404, "This address belongs to another release. Reload the page.")
        if request.endpoint in unused or request.path.endswith(".map"):
            abort(404)

    @server.after_request
    def protect(response: Response) -> Response:
        response.headers.extend(headers)
        return response

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Response, int]:
        return jsonify(error=str(error), place=error.place), 400

    @server.errorhandler(DependencyException)
    def unknown_bundle(_: DependencyException) -> tuple[Response, int]:
        return refused(NotFound())

    @server.errorhandler(ClientDisconnected)
    def cut_off(_: ClientDisconnected) -> tuple[Response, int]:
        return refused(RequestTimeout("The request broke off. Send it again."))

    @server.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[Response, int]:
        return jsonify(error=error.description), error.code or 500


def _checked(dispatch: Callable[..., Any]) -> Callable[[], Any]:
    """Dash's route for callbacks, which would answer 500 to a body of the wrong shape."""

    def checked() -> Any:
        try:
            with room_for(request.get_data()):
                return dispatch()
        except (CallbackFailure, HTTPException, InputError, PreventUpdate):
            raise
        except Exception:
            current_app.logger.warning("A callback's request was malformed", exc_info=True)
            raise InputError(MALFORMED) from None

    return checked


def _body_size() -> int:
    if "Transfer-Encoding" not in request.headers:
        return request.content_length or 0
    try:
        return len(request.get_data())  # which stops at the limit
    except Exception:  # each WSGI server has its own errors for broken chunks
        abort(400, "The request body is malformed.")


def _headers(script_hashes: Sequence[str]) -> dict[str, str]:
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
