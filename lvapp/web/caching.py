"""How responses are compressed, and for how long browsers and proxies may cache them."""

from dash.fingerprint import check_fingerprint
from flask import Flask, Request, Response, g, request

FOR_GOOD = "public, max-age=31536000, immutable"
FOR_A_DAY = "public, max-age=86400"
_BUNDLES = "/_dash-component-suites/"


class CompressedBundles:
    """A cache for Flask-Compress of Dash's bundles only, as plotly.js takes 0.1 s to compress."""

    def __init__(self) -> None:
        self.bundles: dict[str, bytes] = {}

    def get(self, key: str) -> bytes | None:
        """Return a compressed bundle, if it has been asked for before."""
        return self.bundles.get(key)

    def set(self, key: str, content: bytes) -> None:
        """Store a compressed response if it is a bundle."""
        if _BUNDLES in key:
            self.bundles[key] = content


def _bundle_name(asked: Request) -> str:
    """Return a bundle's cache key: its path with no fingerprint, which bounds the cache's size."""
    is_bundle = asked.method == "GET" and asked.url_rule and _BUNDLES in asked.url_rule.rule
    return check_fingerprint(asked.path)[0] if is_bundle else ""  # type: ignore[no-untyped-call]


COMPRESSION = {
    "COMPRESS_ALGORITHM": ["br", "gzip"],
    "COMPRESS_ALGORITHM_STREAMING": ["br", "gzip"],
    "COMPRESS_LEVEL": 4,
    "COMPRESS_CACHE_BACKEND": CompressedBundles,
    "COMPRESS_CACHE_KEY": _bundle_name,
}
"""Flask-Compress's settings, which must be in place before Dash turns it on."""


def install(server: Flask, root: str) -> None:
    """Give each response its Cache-Control header. `root` is the path of this release's files."""

    @server.after_request
    def add_lifetime(response: Response) -> Response:
        # A response that the deadline cut short may be complete on another try.
        cut_short = "deadline" in g and g.deadline.passed
        if response.status_code not in (200, 206, 304) or request.method == "POST" or cut_short:
            lifetime = "no-store"
        elif not request.path.startswith(root) or request.path == f"{root}_dash-layout":
            lifetime = (
                "no-cache"  # the layout has the menu of LVAPP_DATA, which is no part of a release
            )
            response.add_etag()
        else:
            lifetime = FOR_A_DAY if request.endpoint == "draft" else FOR_GOOD
        response.headers["Cache-Control"] = lifetime
        return response
