"""The routes of the Fit view. Each request brings all that it needs, and nothing is kept."""

import base64
import binascii
import json
import time

from flask import Blueprint, Response

from lvapp.data.questions import Choices
from lvapp.data.reader import read_data
from lvapp.errors import InputError
from lvapp.figures.look import Look
from lvapp.fitting import round_trip
from lvapp.fitting.files import fit_csv, fit_record
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.simulation import simulated
from lvapp.fitting.task import Task
from lvapp.link import read_link
from lvapp.numbers import read_whole
from lvapp.page.fit import fit_image, fit_view, reading_view
from lvapp.scenario.activities import MAX_SEED
from lvapp.scenario.reveal import Part, shown
from lvapp.web.api.messages import answer, body, field, plot_size, posted_scenario, texts
from lvapp.web.examples import example
from lvapp.web.scheduling import aside, turn

SLICE = 0.25
"""Seconds after which a request takes no further step of a fit."""

routes = Blueprint("fitting", __name__, url_prefix="/data")


@routes.post("/simulate")
def simulate() -> Response:
    seed = read_whole(field("seed"), "seed", 0, MAX_SEED)
    if Part.STABILITY not in shown(scenario := posted_scenario()):
        raise InputError("That would give the answer away. Finish or close the activity first.")
    with turn():
        return _file(simulated(scenario, seed).encode())


@routes.post("/example")
def get_example() -> Response:
    return _file(example(field("name")))


@routes.post("/read")
def read_file() -> Response:
    """Of a `file` in base 64, with the user's choices so far."""
    try:
        content = base64.b64decode(field("file"), validate=True)
    except (binascii.Error, ValueError):
        raise InputError("file must be in base 64.") from None
    single = {key: field(key) for key in ("table", "time", "group", "decimal", "dates")}
    choices = Choices(columns=tuple(texts("columns")), alone=tuple(texts("alone")), **single)
    model = posted_scenario().model
    with aside():
        reading = read_data(content, model, choices)
        data = round_trip.data_json(reading.dataset) if reading.dataset else None
        return answer({"html": reading_view(reading, model), "data": data, "notes": reading.notes})


@routes.post("/fit")
def go_on() -> Response:
    """Some more steps, up to the end of a stage."""
    with aside():
        fitting, began = _fitting(), time.monotonic()
        stage = fitting.stage
        while fitting.stage == stage != "done" and time.monotonic() < began + SLICE:
            fitting.step()
    return answer(
        {
            "progress": round_trip.progress_json(fitting),
            "stage": fitting.stage,
            "share": fitting.share,
        }
    )


@routes.post("/show/<size>/<look>")
def show(size: str, look: str) -> Response:
    truth = read_link(field("truth")) if field("truth") else None
    with aside():
        return answer(fit_view(_results(), truth, plot_size(size), Look.read(look)))


@routes.post("/export/<any(image, table, record):kind>")
def export_fit(kind: str) -> Response:
    with aside():
        results = _results()
        if kind == "image":
            return answer({"fit": fit_image(results, simulated=bool(field("truth")))})
        if kind == "table":
            return answer({"text": fit_csv(results)})
        notes = ["The data are simulated."] * bool(field("truth")) + texts("notes")
        return answer({"text": json.dumps(fit_record(results, notes)) + "\n"})


def _file(content: bytes) -> Response:
    return answer({"file": base64.b64encode(content).decode()})


def _fitting() -> Fitting:
    held = dict(pair.partition("=")[::2] for pair in texts("held"))
    data = round_trip.read_dataset(body().get("data"))
    task = Task.of(posted_scenario().model, data, field("errors"), held)
    return round_trip.resumed(task, body().get("progress"))


def _results() -> Results:
    if (fitting := _fitting()).stage == "search":
        raise InputError("There is no fit yet.")
    return Results(fitting)
