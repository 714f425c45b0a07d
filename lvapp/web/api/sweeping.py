"""The routes of the Sweep view."""

import json
from dataclasses import replace

from flask import Blueprint, Response

from lvapp.errors import InputError
from lvapp.figures.look import Look
from lvapp.link import sweep_keys
from lvapp.page.sweep import open_sweep, sweep_image, sweep_view
from lvapp.sweeping.files import sweep_csv, sweep_record
from lvapp.web.api.messages import answer, plot_size, posted_scenario, queried_scenario, texts
from lvapp.web.scheduling import aside

routes = Blueprint("sweeping", __name__)


@routes.route("/sweep/<any(branches, cycles):depth>/<size>/<look>", methods=["GET", "POST"])
def get_sweep(depth: str, size: str, look: str) -> Response:
    scenario = queried_scenario()
    with aside():
        return answer(sweep_view(scenario, plot_size(size), Look.read(look), depth == "cycles"))


@routes.post("/range")
def enter_range() -> Response:
    """The changes to `link` when these `texts` are typed for the ends of the sweep."""
    sweep, ends = open_sweep(posted_scenario()), texts("texts")
    if len(ends) != 2:
        raise InputError("A range has two ends.")
    settings = replace(sweep.pinned(), ends=sweep_keys.read_ends(sweep.parameter, *ends))
    return answer({"changes": sweep_keys.pairs_of(settings)})


@routes.post("/export/sweep/<any(image, table, record):kind>")
def export_sweep(kind: str) -> Response:
    sweep = open_sweep(posted_scenario())
    with aside():
        if kind == "image":
            return answer({"sweep": sweep_image(sweep)})
        text = sweep_csv(sweep) if kind == "table" else json.dumps(sweep_record(sweep)) + "\n"
        return answer({"text": text})
