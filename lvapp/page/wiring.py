"""Callbacks. Each module declares its own, and `connect` gives them all to an app."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import orjson
from dash import ClientsideFunction, Dash, Input, Output, State, no_update, set_props
from dash.development.base_component import Component
from flask import Response, g
from pydantic import ValidationError, validate_call
from werkzeug.exceptions import HTTPException

from lvapp.errors import InputError
from lvapp.page.markup import json_of

MALFORMED = "The request is malformed. Reload the page."

Function = TypeVar("Function", bound=Callable[..., Any])
Dependency = Input | Output | State

_callbacks: list[tuple[tuple[Dependency, ...], Callable[..., Any]]] = []
_heard: list[str] = []


class CallbackFailure(Exception):
    """A fault of the app's own, as against one of the request."""


def callback(
    *dependencies: Dependency, pace: Callable[[], AbstractContextManager[None]] = nullcontext
) -> Callable[[Function], Function]:
    """As Dash's own decorator. What a request brings is checked against the annotations.

    `pace` is `scheduling.turn` for the work of a picture, and `scheduling.aside` for long work.
    An InputError becomes a refusal, which the page shows.
    """
    outputs = sum(isinstance(one, Output) for one in dependencies)

    def declare(function: Function) -> Function:
        checked = validate_call(function)

        @wraps(function)
        def answer(*arguments: Any) -> Any:
            try:
                with pace(), np.errstate(all="ignore"):
                    result = checked(*arguments)
            except ValidationError:
                raise InputError(MALFORMED) from None
            if outputs > 1:
                return list(map(_placeholder, result))
            return _placeholder(result) if outputs else None

        _callbacks.append((dependencies, answer))
        return function

    return declare


def tell_scripts(*stores: str) -> None:
    """Has the scripts hear of each new value of these stores. See assets/page/dash.js."""
    _heard.extend(stores)


def download(file: str, content: Any) -> None:
    """Has the page save a text, or a figure as an image. See assets/views/share.js."""
    set_props("saving", {"data": {"file": file, "content": content}})


def raise_failure(error: Exception) -> None:
    """For Dash's `on_error`. Without one, it would print refusals, which quote users' text."""
    if isinstance(error, InputError | HTTPException):
        raise error
    raise CallbackFailure from error


def connect(app: Dash, layout: Component) -> None:
    app.layout = layout
    root, json = app.config.routes_pathname_prefix, json_of(layout)
    app.server.view_functions[f"{root}_dash-layout"] = lambda: Response(
        json, mimetype="application/json"
    )
    for dependencies, function in _callbacks:
        app.callback(*dependencies)(function)
    for store in _heard:
        hear = ClientsideFunction("stores", store)
        app.clientside_callback(hear, Input(store, "data"))  # type: ignore[no-untyped-call]


def _placeholder(value: Any) -> Any:
    """What Dash gets in place of an output: its number, between bytes that no JSON has.

    Dash would go through the text of every figure seven times, to make it fit for a script tag.
    """
    if value is no_update:
        return value
    outputs = g.setdefault("outputs", [])
    outputs.append(json_of(value))
    return orjson.Fragment(b"\0%d\0" % (len(outputs) - 1))


def with_outputs(answer: Response) -> Response:
    """Dash's answer to a callback, with each output in the place of its number."""
    parts = answer.get_data().split(b"\0")
    parts[1::2] = [g.outputs[int(number)] for number in parts[1::2]]
    answer.set_data(b"".join(parts))
    return answer
