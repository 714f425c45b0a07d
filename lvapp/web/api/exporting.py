"""Routes that turn a scenario into something to take away."""

import json

from flask import Blueprint, Response

from lvapp.analysis import Analysis
from lvapp.core.trajectories import Care
from lvapp.errors import InputError, choice
from lvapp.exports.code import LIBRARIES, script
from lvapp.exports.images import images_of
from lvapp.exports.record import analysis_record
from lvapp.exports.sharing import embed_snippet, qr_code
from lvapp.exports.table import trajectories_csv
from lvapp.link import write_link
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import asking
from lvapp.web.api.messages import answer, field, posted_scenario
from lvapp.web.report import report
from lvapp.web.scheduling import turn

LONGEST_PAGE_ADDRESS = 1000

routes = Blueprint("exporting", __name__)


@routes.post("/share")
def share() -> Response:
    """For `link` at the address `page`."""
    address = _address(posted_scenario())
    return answer({"address": address, "qr": qr_code(address), "embed": embed_snippet(address)})


@routes.post("/export/images")
def export_images() -> Response:
    with turn():
        return answer(images_of(Analysis(posted_scenario())))


@routes.post("/export/trajectories")
def export_trajectories() -> Response:
    scenario = _answered()
    if not scenario.starts:
        raise InputError("There is no trajectory to export. Add a start first.")
    with turn():
        return answer({"text": trajectories_csv(Analysis(scenario, Care.RECORD))})


@routes.post("/export/analysis")
def export_analysis() -> Response:
    with turn():
        return answer({"text": json.dumps(analysis_record(_answered()), allow_nan=False) + "\n"})


@routes.post("/export/code/<library>")
def export_code(library: str) -> Response:
    with turn():
        text = script(Analysis(posted_scenario()), choice("The library", library, LIBRARIES))
    return answer({"text": text})


@routes.post("/export/<any(report, worksheet):kind>")
def export_report(kind: str) -> Response:
    scenario = posted_scenario() if kind == "worksheet" else _answered()
    with turn():
        return answer(report(scenario, _address(scenario), blank=kind == "worksheet"))


def _answered() -> Scenario:
    if asking(scenario := posted_scenario()):
        raise InputError("That would give the answer away. Make a prediction first.")
    return scenario


def _address(scenario: Scenario) -> str:
    page = field("page")
    if not page.startswith(("http://", "https://")) or len(page) > LONGEST_PAGE_ADDRESS:
        raise InputError("page must be the address of the explorer.")
    return f"{page}#{write_link(scenario)}"
