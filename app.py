"""The WSGI entry: `gunicorn app:server`. `python app.py` serves it on this computer."""

from lvapp.web.local import serve
from lvapp.web.server import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    serve(server=server)
