"""Assembles the Dash app and its Flask server.

Only the page and /healthz have fixed addresses. All else is under /r/<release>/, so it can be
cached for good and no cache can mix two releases.
"""

import os
from typing import Any

from dash import Dash
from flask import Flask, Response

from lvapp.data.limits import MAX_BYTES, MAX_ROWS, TOO_LARGE
from lvapp.page.controls import MENU, panel
from lvapp.page.fragments import render
from lvapp.page.frame import TITLE, page
from lvapp.teaching.lessons import LESSONS
from lvapp.web import caching, deadlines, guards
from lvapp.web.api import api
from lvapp.web.examples import examples
from lvapp.web.prefix import OptionalPrefix
from lvapp.web.release import ASSETS, release_id

DESCRIPTION = "Explore Lotka–Volterra models: nullclines, equilibria and trajectories, live."
SHEETS = (
    *("theme", "widgets", "frame", "formulas", "controls", "stage", "results", "activity"),
    *("steps", "sweep", "dialogs", "handout", "narrow", "projector", "fit"),
)
"""In the order in which they apply. They are served as one, as each request costs a round trip."""


class _RelativeDash(Dash):
    """A Dash app whose page has relative addresses only, so that it works under any path."""

    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        html: str = super().interpolate_index(*arguments, **parts)  # type: ignore[no-untyped-call]
        root = self.config.requests_pathname_prefix
        for spelling in (root, root.replace("/", "\\u002f")):
            html = html.replace(f'"{spelling}', f'"{root[1:]}')
        return html


def create_app() -> Dash:
    if not (ASSETS / "main.js").is_file():
        raise FileNotFoundError(f"the page's assets are missing from {ASSETS}")
    root = f"/r/{release_id()}/"
    files = sorted(path.relative_to(ASSETS).as_posix() for path in ASSETS.rglob("*.*"))
    modules = [name for name in files if name.endswith(".js")]
    offer = {
        "examples": examples(),
        "largest": MAX_BYTES,
        "most_rows": MAX_ROWS,
        "too_large": TOO_LARGE,
    }
    server = Flask(__name__, static_folder=None)
    app = _RelativeDash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title=TITLE,
        description=DESCRIPTION,
        update_title=None,
        index_string=render(
            "index.html", base=root[1:], modules=modules, lessons=LESSONS.values(), **offer
        ),
        routes_pathname_prefix=root,
        requests_pathname_prefix=root,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        include_pages_meta=False,
        meta_tags=[{"name": "description", "content": DESCRIPTION}],
        compress=False,
        enable_mcp=False,
        shared_storage=None,
    )
    app.layout = page()

    with server.test_request_context("/"):
        index = app.index()  # type: ignore[no-untyped-call]
    server.add_url_rule("/", "page", lambda: index)
    styles = "\n".join((ASSETS / f"styles/{name}.css").read_text("utf-8") for name in SHEETS)
    server.add_url_rule(
        f"{root}styles.css", "styles", lambda: Response(styles, mimetype="text/css")
    )
    server.add_url_rule("/healthz", "health", lambda: Response("OK", mimetype="text/plain"))
    server.register_blueprint(api, url_prefix=f"{root}api")
    deadlines.install(server)  # first, so that it has the last word on an answer
    guards.install(server, root, script_hashes=app.csp_hashes())
    caching.install(server, root)
    server.wsgi_app = OptionalPrefix(server.wsgi_app, os.environ.get("LVAPP_PREFIX", ""))  # type: ignore[method-assign]

    for model in MENU:
        panel(model)  # derived once, before workers fork
    return app
