"""An answer to a request, before it is compressed and given the headers that all answers have."""

from dataclasses import dataclass, field
from http import HTTPStatus
from wsgiref.types import WSGIApplication, WSGIEnvironment

Headers = list[tuple[str, str]]
JSON = "Content-Type", "application/json"
STATUS_LINES = {status.value: f"{status.value} {status.phrase}" for status in HTTPStatus}


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Headers = field(default_factory=list)
    body: bytes = b""


def answer_of(application: WSGIApplication, environ: WSGIEnvironment) -> Answer:
    heads: list[tuple[int, Headers]] = []
    chunks: list[bytes] = []

    def start(status: str, headers: Headers, _: object = None) -> object:
        heads.append((int(status[:3]), headers))
        return chunks.append

    rest = application(environ, start)  # type: ignore[arg-type]
    try:
        chunks += rest
    finally:
        if hasattr(rest, "close"):
            rest.close()
    return Answer(*heads[-1], b"".join(chunks))
