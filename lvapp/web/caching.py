"""Compression, the lifetimes of answers, and a memory of the compressed bundles."""

import mimetypes

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, g, request
from flask_compress import Compress

FOR_GOOD = "public, max-age=31536000, immutable"
FOR_A_DAY = "public, max-age=86400"
ENCODINGS = ("br", "gzip")


def install(server: Flask, root: str) -> None:
    # Some Windows registries call scripts plain text, which browsers will not run as modules.
    mimetypes.add_type("text/javascript", ".js")
    server.config.update(
        COMPRESS_REGISTER=False, COMPRESS_ALGORITHM=ENCODINGS, COMPRESS_BR_LEVEL=4, COMPRESS_LEVEL=4
    )
    compress = Compress(server)
    bundles: dict[tuple[str, str | None], tuple[bytes, list[tuple[str, str]]]] = {}
    """Dash would read and hash megabytes per request. Keyed by file, so it cannot outgrow them."""

    @server.before_request
    def recall() -> Response | None:
        if request.method != "GET" or not request.path.startswith(f"{root}_dash-"):
            return None
        file, _ = check_fingerprint(request.path)  # type: ignore[no-untyped-call]
        key = file, request.accept_encodings.best_match(ENCODINGS)
        if key in bundles:
            return Response(bundles[key][0], headers=bundles[key][1])
        g.bundle = key
        return None

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers["Cache-Control"] = _lifetime(response, root)
        if response.status_code == 200:
            response.direct_passthrough = False
            response.make_sequence()
            response = compress.after_request(response)
        if response.status_code == 200 and "bundle" in g:
            file, wanted = g.bundle
            if response.content_encoding in (wanted, None):
                bundles[file, wanted] = response.get_data(), list(response.headers)
        return response


def _lifetime(response: Response, root: str) -> str:
    if response.status_code >= 400 or request.method == "POST":
        return "no-store"
    if not request.path.startswith(root):
        return "no-cache"
    return FOR_A_DAY if request.blueprint == "api" else FOR_GOOD
