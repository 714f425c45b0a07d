"""The routes that the page's scripts call. Each parses, calls and returns."""

from flask import Blueprint

from lvapp.web.api import exploring, exporting, fitting, sweeping

api = Blueprint("api", __name__)
for _module in (exploring, exporting, fitting, sweeping):
    api.register_blueprint(_module.routes)
