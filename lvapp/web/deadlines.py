"""The backstop behind the work budgets: no request computes for more than three seconds."""

from contextlib import ExitStack

from flask import Flask, Response, g

from lvapp.core.budget import deadline

SECONDS = 2.3
"""Of searching and solving. Drawing what was found takes the rest."""


def install(server: Flask) -> None:
    @server.before_request
    def begin() -> None:
        g.limits = ExitStack()
        g.deadline = g.limits.enter_context(deadline(SECONDS))

    @server.after_request
    def mark(response: Response) -> Response:
        if "deadline" in g and g.deadline.passed:  # another time, the answer may be whole
            response.headers["Cache-Control"] = "no-store"
        return response

    @server.teardown_request
    def end(_: BaseException | None) -> None:
        g.pop("limits", ExitStack()).close()
