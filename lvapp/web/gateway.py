"""What every request passes through, on its way to Dash or to the draft route and back.

It is plain WSGI, as Flask's contexts and hooks would take a tenth of a draft's time.
"""

from collections.abc import Iterable, Sequence
from wsgiref.types import StartResponse, WSGIEnvironment

from dash.fingerprint import check_fingerprint
from flask import Flask

from lvapp.core.budget import deadline
from lvapp.web import caching, drafts, guards, health
from lvapp.web.answers import STATUS_LINES, Answer, Headers, answer_of

SECONDS = 2.3
"""The backstop behind the work budgets. It leaves time to draw or to write out what was found."""


class Gateway:
    def __init__(self, server: Flask, root: str, prefix: str, script_hashes: Sequence[str]) -> None:
        """`prefix` is for proxies that pass a path on whole. Health checks need not know it."""
        self.flask, self.logger = server.wsgi_app, server.logger
        self.root, self.prefix = root, f"/{prefix.strip('/')}".rstrip("/")
        self.drafts, self.protection = f"{root}draft/", guards.protection(script_hashes)
        self.bundles: dict[tuple[str, str | None], Answer] = {}
        """Dash would read and hash megabytes a request. Keyed by file, this cannot outgrow them."""

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, method = environ.get("PATH_INFO", ""), environ["REQUEST_METHOD"]
        if self.prefix and path.startswith(f"{self.prefix}/"):
            environ["SCRIPT_NAME"] = self.prefix
            environ["PATH_INFO"] = path = path.removeprefix(self.prefix)
        elif self.prefix and path == self.prefix:  # the page's relative addresses need the slash
            start_response(STATUS_LINES[308], [("Location", f"{path}/"), ("Content-Length", "0")])
            return []
        with deadline(SECONDS) as limit:
            try:
                answer = self._answer(environ, path, method)
            except Exception as error:
                if not (refusal := guards.refusal(error)):
                    self.logger.exception("A request failed")
                answer = refusal or guards.FAILED
        # Another time, an answer that was cut short may be whole.
        passing = answer.status >= 400 or answer.status == 204 or method == "POST" or limit.passed
        lifetime: Headers = [("Cache-Control", "no-store" if passing else self._lifetime(path))]
        start_response(STATUS_LINES[answer.status], answer.headers + lifetime + self.protection)
        return [answer.body]

    def _answer(self, environ: WSGIEnvironment, path: str, method: str) -> Answer:
        body = guards.admitted(environ, path, self.root)
        encoding = caching.best_encoding(environ.get("HTTP_ACCEPT_ENCODING", ""))
        query = environ.get("QUERY_STRING", "")
        with health.watched():  # only now, as a slow upload is not the worker's fault
            if path.startswith(self.drafts) and method in ("GET", "POST"):
                link = body if method == "POST" else query.encode("latin-1")
                draft = drafts.answer(path.removeprefix(self.drafts), link.decode(errors="replace"))
                return caching.packed(draft, encoding, caching.QUICKLY)
            is_bundle = method == "GET" and path.startswith(f"{self.root}_dash-")
            key = check_fingerprint(path)[0] if is_bundle else "", encoding  # type: ignore[no-untyped-call]
            if key in self.bundles:
                return self.bundles[key]
            level = caching.QUICKLY if method == "POST" else caching.WELL
            answer = caching.packed(answer_of(self.flask, environ), encoding, level)
            if is_bundle and answer.status == 200:
                self.bundles[key] = answer
            return answer

    def _lifetime(self, path: str) -> str:
        if not path.startswith(self.root):
            return "no-cache"
        return caching.FOR_A_DAY if path.startswith(self.drafts) else caching.FOR_GOOD
