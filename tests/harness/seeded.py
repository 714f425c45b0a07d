"""The app, with the same simulated counts each time: `gunicorn tests.harness.seeded:server`."""

import random

from lvapp.wsgi import server


@server.before_request
def seed():
    random.seed(0)
