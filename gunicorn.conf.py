"""For `gunicorn app:server`. The settings' home is in the package, for `lvapp serve` too."""

from lvapp.web.settings import *  # noqa: F403
