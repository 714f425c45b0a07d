"""Assembles the Dash app and its Flask server.

Only the page, /manual/ and /healthz have fixed addresses. All else is under /r/<release>/, so it
can be cached for good and no cache can mix two releases.
"""

import mimetypes
import os
from typing import Any

from dash import Dash
from flask import Flask, Response
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from lvapp.models.catalogue import DEFAULT_MODEL
from lvapp.models.custom import example_model
from lvapp.models.intercepts import intercept_name
from lvapp.page import callbacks
from lvapp.page.documents import render
from lvapp.page.layout import TITLE, layout
from lvapp.page.lesson import department
from lvapp.page.markup import markup_of
from lvapp.page.presets import offers
from lvapp.web import caching, drafts, gallery, guards, health, manual
from lvapp.web.logs import without_users_data
from lvapp.web.release import ASSETS, DOCS, release_id

DESCRIPTION = "Explore Lotka–Volterra models: nullclines, equilibria and trajectories, live."
ON_DEMAND = ("later/", "lesson/")
"""The folders of the scripts that are imported when first needed, and not with the page."""
SHEETS = (
    *("theme", "widgets", "frame", "formulas", "controls", "stage", "results", "activity"),
    "experiment",
    *("steps", "sweep", "dialogs", "handout", "narrow", "projector", "fit"),
)
"""The style sheets, in cascade order. They are served as one, as each request costs a round trip.
"""


class _RelativeDash(Dash):
    """A Dash app whose page has relative addresses only, so that it works under any path."""

    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        """Return the page's HTML, with the leading slash removed from Dash's addresses."""
        html: str = super().interpolate_index(*arguments, **parts)  # type: ignore[no-untyped-call]
        root = self.config.requests_pathname_prefix
        for spelling in (root, root.replace("/", "\\u002f")):
            html = html.replace(f'"{spelling}', f'"{root[1:]}')
        return html


def create_app() -> Dash:
    """Build and return the Dash app. Its `server` is the WSGI application."""
    if not (ASSETS / "page/main.js").is_file():
        raise FileNotFoundError(f"the page's assets are missing from {ASSETS}")
    # Dash would take its own variable for a second, clashing prefix.
    dash_prefix = os.environ.pop("DASH_URL_BASE_PATHNAME", "")
    prefix = f"/{(os.environ.get('LVAPP_PREFIX') or dash_prefix).strip('/')}".rstrip("/")
    # Some Windows registries call scripts plain text, which browsers will not run as modules.
    mimetypes.add_type("text/javascript", ".js")
    root = f"/r/{release_id(markup_of(department.menu_items()))}/"
    files = sorted(path.relative_to(ASSETS).as_posix() for path in ASSETS.rglob("*.*"))
    modules = [name for name in files if name.endswith(".js") and not name.startswith(ON_DEMAND)]
    server = Flask(__name__, static_folder=None)
    server.config.update(caching.COMPRESSION)
    app = _RelativeDash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title=TITLE,
        description=DESCRIPTION,
        update_title=None,
        index_string=str(render("index.html", base=root[1:], modules=modules)),
        prevent_initial_callbacks=True,
        suppress_callback_exceptions=True,  # or the page would carry a second copy of the layout
        on_error=callbacks.raise_failure,
        routes_pathname_prefix=root,
        requests_pathname_prefix=root,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        include_pages_meta=False,
        meta_tags=[{"name": "description", "content": DESCRIPTION}],
        compress=True,
        enable_mcp=False,
        shared_storage=None,
    )
    callbacks.connect(app, layout())

    with server.test_request_context("/"):
        index = app.index()  # type: ignore[no-untyped-call]
    server.add_url_rule("/", "page", lambda: index)
    styles = "\n".join((ASSETS / f"styles/{name}.css").read_text("utf-8") for name in SHEETS)
    server.add_url_rule(
        f"{root}styles.css", "styles", lambda: Response(styles, mimetype="text/css")
    )
    server.add_url_rule("/healthz", "health", health.report)
    route = f"{root}draft/<part>/<plane>/<series>/<look>"
    server.add_url_rule(route, "draft", drafts.draft, methods=["GET", "POST"])
    manual.install(server, root, DOCS)
    server.add_url_rule(f"{root}gallery", "gallery", gallery.cards)
    server.add_url_rule(f"{root}thumbnail/<model>/<which>", "thumbnail", gallery.picture)
    guards.install(server, root, app.csp_hashes())
    caching.install(server, root)
    server.logger.addFilter(without_users_data)
    if prefix:  # for a proxy that passes its path on. Health checks need not know it.
        mounted = DispatcherMiddleware(server.wsgi_app, {prefix: server.wsgi_app})
        server.wsgi_app = mounted  # type: ignore[method-assign]

    # Before the workers fork, prepare what most visitors need. Other models wait for their first.
    intercept_name(DEFAULT_MODEL, 0, 0)
    offers(example_model())
    return app
