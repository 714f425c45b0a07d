"""The registry of callbacks. Each module declares its own, and `connect` adds them to an app."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from dash import ClientsideFunction, Dash, Input, Output, State, html, set_props
from dash.development.base_component import Component
from pydantic import ValidationError, validate_call
from werkzeug.exceptions import HTTPException

from lvapp.errors import InputError

MALFORMED = "The request is malformed. Reload the page."

Function = TypeVar("Function", bound=Callable[..., Any])
Dependency = Input | Output | State

_callbacks: list[tuple[tuple[Dependency, ...], Callable[..., Any]]] = []
_heard: list[str] = []


class CallbackFailure(Exception):
    """A callback failed through a fault of the app, and not of the request."""


def callback(
    *dependencies: Dependency, pace: Callable[[], AbstractContextManager[None]] = nullcontext
) -> Callable[[Function], Function]:
    """Register a callback, like Dash's decorator, and check its arguments against their types.

    It runs inside `pace`: `scheduling.turn` for the work of a picture, or `scheduling.aside` for
    long work. An InputError becomes a refusal, which the page shows.
    """

    def declare(function: Function) -> Function:
        checked = validate_call(function)

        @wraps(function)
        def answer(*arguments: Any) -> Any:
            try:
                with pace(), np.errstate(all="ignore"):
                    return checked(*arguments)
            except ValidationError:
                raise InputError(MALFORMED) from None

        _callbacks.append((dependencies, answer))
        return function

    return declare


def tell_scripts(*stores: str) -> None:
    """Pass each new value of these stores to the browser's scripts. See assets/page/dash.js."""
    _heard.extend(stores)


def download(file: str, content: Any) -> None:
    """Have the browser save a text, or a figure as an image. See assets/views/share.js."""
    set_props("saving", {"data": {"file": file, "content": content}})


def raise_failure(error: Exception) -> None:
    """Re-raise a refusal, and wrap any other error in CallbackFailure.

    This is Dash's `on_error` handler. Without one, Dash would print refusals, which quote users'
    text.
    """
    if isinstance(error, InputError | HTTPException):
        raise error
    raise CallbackFailure from error


def connect(app: Dash, layout: Component) -> None:
    """Give an app its layout, and every callback that has been declared."""
    for name in layout:
        # Otherwise each click on the page would pass through Dash, once for each element round it.
        part = layout[name]
        if "disable_n_clicks" in part.available_properties and not isinstance(part, html.Button):
            part.disable_n_clicks = True
    app.layout = layout
    for dependencies, function in _callbacks:
        app.callback(*dependencies)(function)
    for store in _heard:
        hear = ClientsideFunction("stores", store)
        app.clientside_callback(hear, Input(store, "data"))  # type: ignore[no-untyped-call]
