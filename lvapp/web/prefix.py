"""Serving under a path, for proxies that pass the path on whole."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect


class OptionalPrefix:
    """Answers under the prefix and without it, so that health checks need not know it."""

    def __init__(self, application: WSGIApplication, prefix: str) -> None:
        self.application = application
        self.prefix = f"/{prefix.strip('/')}".rstrip("/")

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if self.prefix and path == self.prefix:
            # The page's relative addresses need the final slash.
            return redirect(f"{self.prefix}/", 308)(environ, start_response)
        if self.prefix and path.startswith(f"{self.prefix}/"):
            environ["SCRIPT_NAME"] = self.prefix
            environ["PATH_INFO"] = path.removeprefix(self.prefix)
        return self.application(environ, start_response)
