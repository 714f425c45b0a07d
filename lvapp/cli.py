"""The `lvapp` command."""

import argparse
import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lvapp.errors import InputError
from lvapp.exports.record import analysis_record
from lvapp.exports.sweeps import sweep_record
from lvapp.link import read_link
from lvapp.sweeping.keys import parameter_named, read_ends
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.settings import SweepSettings

REFUSED = 2
_LINK = "a whole URL or its fragment"

Record = dict[str, Any]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.command == "analyse":
        return _report(partial(_analyse, link) for link in options.links)
    if options.command == "sweep":
        return _report([partial(_sweep, options)])

    # Imported here, so that the other commands start without Dash.
    from lvapp.web.local import serve

    try:
        serve(options.port)
    except InputError as error:
        parser.exit(REFUSED, f"lvapp: {error}\n")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lvapp",
        description="The Lotka–Volterra explorer. With no command, serves it on this computer.",
    )
    parser.add_argument("--port", type=int, help="default: $PORT, or else 8050 or any free port")
    commands = parser.add_subparsers(dest="command")
    analyse = commands.add_parser("analyse", help="print the analysis of each link as JSON")
    analyse.add_argument("links", nargs="+", metavar="LINK", help=_LINK)

    sweep = commands.add_parser("sweep", help="print the bifurcations along a parameter as JSON")
    sweep.add_argument("link", metavar="LINK", help=_LINK)
    for name in ("parameter", "low", "high"):
        sweep.add_argument(name, metavar=name.upper())
    # argparse would take -1e-3 for an option.
    sweep._negative_number_matcher = re.compile(r"-([0-9.,]|inf|nan)")
    return parser


def _report(tasks: Iterable[Callable[[], Record]]) -> int:
    status = 0
    for task in tasks:
        try:
            record = task()
        except InputError as error:
            record, status = {"error": str(error)}, REFUSED
        print(json.dumps(record, allow_nan=False), flush=True)
    return status


def _analyse(link: str) -> Record:
    return analysis_record(read_link(link))


def _sweep(options: argparse.Namespace) -> Record:
    scenario = read_link(options.link)
    parameter = parameter_named(scenario.model, options.parameter, "PARAMETER")
    ends = read_ends(parameter, options.low, options.high)
    return sweep_record(Sweep(replace(scenario, sweep=SweepSettings(None, parameter.name, ends))))
