"""The web server: the Dash app's assembly, guards on requests, caching, and gunicorn's settings."""
