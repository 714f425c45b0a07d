"""Compression, and the lifetimes of answers."""

import gzip
from functools import lru_cache

import brotli
from werkzeug.http import parse_accept_header

from lvapp.web.answers import Answer

FOR_GOOD = "public, max-age=31536000, immutable"
FOR_A_DAY = "public, max-age=86400"

# A picture is made for one request, and is compressed quickly. A file is compressed well.
QUICKLY, WELL = 0, 5
SMALLEST_COMPRESSED = 500
_OUTDATED = frozenset(("Cache-Control", "Content-Length", "ETag"))
"""An ETag would name the bytes before compression."""


@lru_cache(32)
def best_encoding(accepted: str) -> str | None:
    return parse_accept_header(accepted).best_match(("br", "gzip"))


def packed(answer: Answer, encoding: str | None, level: int) -> Answer:
    """Ready to be sent, but for its lifetime."""
    headers, body = [pair for pair in answer.headers if pair[0] not in _OUTDATED], answer.body
    if answer.status == 200:
        headers.append(("Vary", "Accept-Encoding"))
        if encoding and len(body) >= SMALLEST_COMPRESSED:
            headers.append(("Content-Encoding", encoding))
            body = (
                brotli.compress(body, quality=level, lgwin=min(len(body).bit_length() + 1, 22))
                if encoding == "br"
                else gzip.compress(body, max(level, 1))
            )
    if body:
        return Answer(answer.status, [*headers, ("Content-Length", str(len(body)))], body)
    # To a HEAD, that of the body which was left out.
    return Answer(answer.status, headers + [p for p in answer.headers if p[0] == "Content-Length"])
