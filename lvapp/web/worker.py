"""gunicorn's threaded worker, changed so that neither a client nor a stuck request can halt it."""

import socket
from contextlib import suppress
from typing import Any

from gunicorn.workers.gthread import ThreadWorker


class Worker(ThreadWorker):  # type: ignore[misc]
    """A threaded worker that does not wait for slow clients to close, and is replaced if stuck."""

    reported = False

    def handle(self, connection: Any) -> Any:
        """Serve a request, and return whether to keep its connection."""
        if not (keep := super().handle(connection)):
            # The worker's one loop would otherwise wait 2 s for a slow client to close its end.
            with suppress(OSError):
                connection.sock.shutdown(socket.SHUT_RD)
        return keep

    def notify(self) -> None:
        """Send gunicorn a heartbeat unless a request is stuck, so a stuck worker is replaced."""
        from lvapp.web.health import stuck  # NumPy must not be imported before the settings

        if not (places := stuck()):
            super().notify()
        elif not self.reported:
            self.reported = True
            self.log.error("A request is stuck, at\n%s", "and at\n".join(places))
