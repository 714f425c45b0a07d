"""Compression, the lifetimes of answers, and a memory of the compressed bundles."""

import gzip
import mimetypes
from functools import lru_cache

import brotli
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request
from werkzeug.http import parse_accept_header

FOR_GOOD = "public, max-age=31536000, immutable"
FOR_A_DAY = "public, max-age=86400"

# A picture is made for one request, and is compressed quickly. A file is compressed well.
QUICKLY, WELL = 0, 5
SMALLEST_COMPRESSED = 500


def install(server: Flask, root: str) -> None:
    # Some Windows registries call scripts plain text, which browsers will not run as modules.
    mimetypes.add_type("text/javascript", ".js")
    # Dash would read and hash megabytes per request. Keyed by file, this cannot outgrow them.
    bundles: dict[tuple[str, str | None], tuple[bytes, list[tuple[str, str]]]] = {}

    def bundle() -> tuple[str, str | None] | None:
        if request.method != "GET" or not request.path.startswith(f"{root}_dash-"):
            return None
        return check_fingerprint(request.path)[0], _encoding()  # type: ignore[no-untyped-call]

    @server.before_request
    def recall() -> Response | None:
        key = bundle()
        return Response(bundles[key][0], headers=bundles[key][1]) if key in bundles else None

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers["Cache-Control"] = _lifetime(response, root)
        if response.status_code == 200 and "Vary" not in response.headers:
            _compress(response, QUICKLY if _is_computed() else WELL)
            if key := bundle():
                bundles[key] = response.get_data(), list(response.headers)
        return response


def _is_computed() -> bool:
    return request.method == "POST" or request.blueprint == "drafts"


def _encoding() -> str | None:
    return _best_encoding(request.headers.get("Accept-Encoding", ""))


@lru_cache(32)
def _best_encoding(accepted: str) -> str | None:
    return parse_accept_header(accepted).best_match(("br", "gzip"))


def _compress(response: Response, level: int) -> None:
    response.headers["Vary"] = "Accept-Encoding"
    response.headers.remove("ETag")  # it would name the bytes before compression
    response.direct_passthrough = False
    data, encoding = response.get_data(), _encoding()
    if encoding and len(data) >= SMALLEST_COMPRESSED:
        response.headers["Content-Encoding"] = encoding
        packed = (
            brotli.compress(data, quality=level, lgwin=min(len(data).bit_length() + 1, 22))
            if encoding == "br"
            else gzip.compress(data, max(level, 1))
        )
        response.set_data(packed)


def _lifetime(response: Response, root: str) -> str:
    if response.status_code >= 400 or response.status_code == 204 or request.method == "POST":
        return "no-store"
    if not request.path.startswith(root):
        return "no-cache"
    return FOR_A_DAY if _is_computed() else FOR_GOOD
