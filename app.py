"""The WSGI entry: `gunicorn app:server`. `python app.py` serves it on this computer."""

from lvapp.web.serving import serve_locally
from lvapp.wsgi import app, server

__all__ = ["app", "server"]

if __name__ == "__main__":
    serve_locally(None)
