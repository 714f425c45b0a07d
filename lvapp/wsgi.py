"""The WSGI entry point of an installed package: `lvapp.wsgi:server`."""

from lvapp.web.server import create_app

app = create_app()
server = app.server
