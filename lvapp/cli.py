"""The `lvapp` command."""

import argparse
import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from lvapp.data.limits import MAX_BYTES
from lvapp.data.questions import EACH, Choices
from lvapp.data.reader import Reading, read_data
from lvapp.errors import InputError, quote
from lvapp.exports.record import analysis_record
from lvapp.fitting.files import fit_record
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.suggestion import suggested
from lvapp.fitting.task import Task
from lvapp.link import model_named, read_link, write_link
from lvapp.link.sweep_keys import parameter_named, read_ends
from lvapp.models.changes import HARVESTS
from lvapp.models.model import Model
from lvapp.scenario.sweep import SweepSettings
from lvapp.sweeping.files import sweep_record
from lvapp.sweeping.results import Sweep

REFUSED = 2
_LINK = "a whole URL or its fragment"

_FIT_FLAGS = (
    ("equations", "TEXT", "for the model custom"),
    ("time", "COLUMN", "a name or a number; guessed by default, as are the columns"),
    ("columns", "A,B", "one for each species; A+B pools replicates"),
    ("alone", "A,B", "the monoculture of each species; one may be left empty"),
    ("errors", "log|absolute", "by default log, or absolute if there are zeros"),
    ("hold", "NAME=VALUE,...", "parameters that are not fitted"),
    ("table", "NUMBER", "if the file holds several"),
    ("group", "NAME|all", "if the table holds several experiments"),
    ("decimal", "point|comma", "if numbers such as 1,234 are in doubt"),
    ("dates", "day-first|month-first", "if dates such as 01/02/2026 are in doubt"),
    ("omit", "B6,9,12-14", "cells and rows to leave out"),
    ("since", "TIME", "leave out earlier counts"),
    ("until", "TIME", "leave out later counts"),
)

Record = dict[str, Any]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.command == "analyse":
        return _report(partial(_analyse, link) for link in options.links)
    if options.command == "sweep":
        return _report([partial(_sweep, options)])
    if options.command == "fit":
        return _report(_fits(options))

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

    fit = commands.add_parser("fit", help="fit a model to a data file, and print the fit as JSON")
    fit.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, TSV, a table of text, xlsx, xls or ods"
    )
    fit.add_argument("--model", required=True, metavar="ID")
    for flag, value, meaning in _FIT_FLAGS:
        fit.add_argument(f"--{flag}", default="", metavar=value, help=meaning)
    each = "one line for each treatment, with its replicates pooled, or for each run"
    fit.add_argument("--each", nargs="?", const=EACH[0], default="", choices=EACH, help=each)
    fit.add_argument("--compare", action="store_true", help="also fit the family's other variants")
    return parser


def _report(tasks: Iterable[Callable[[], Record]]) -> int:
    status = 0
    for task in tasks:
        try:
            record = task()
        except InputError as error:
            record = {"error": str(error)}
        status = REFUSED if "error" in record else status
        print(json.dumps(record, allow_nan=False), flush=True)
    return status


def _analyse(link: str) -> Record:
    return analysis_record(read_link(link))


def _sweep(options: argparse.Namespace) -> Record:
    scenario = read_link(options.link)
    if options.parameter in HARVESTS:
        scenario = read_link(f"{write_link(scenario)}&sweep-parameter={options.parameter}")
    parameter = parameter_named(scenario.model, options.parameter, "PARAMETER")
    ends = read_ends(parameter, options.low, options.high)
    return sweep_record(Sweep(replace(scenario, sweep=SweepSettings(None, parameter.name, ends))))


def _fits(options: argparse.Namespace) -> list[Callable[[], Record]]:
    try:
        model = model_named(options.model, options.equations or None)
        reading = _reading(options, model)
    except InputError as error:
        return [partial(dict, error=str(error))]
    units = reading.units or {"": reading}
    return [partial(_fit, options, model, *unit) for unit in units.items()]


def _reading(options: argparse.Namespace, model: Model) -> Reading:
    try:
        with options.file.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quote(options.file.name)} cannot be read: {error.strerror}.") from None
    columns, alone = (
        tuple(text.split(",")) if text else () for text in (options.columns, options.alone)
    )
    if alone and not columns:
        raise InputError("--alone needs --columns, for the species grown together.")
    given: Any = {f.name: getattr(options, f.name, "") for f in fields(Choices)}
    return read_data(content, model, replace(Choices(**given), columns=columns, alone=alone))


def _fit(options: argparse.Namespace, model: Model, name: str, reading: Reading) -> Record:
    named = {"name": name} if name else {}
    held = dict(pair.partition("=")[::2] for pair in options.hold.split(",") if pair)
    try:
        if not reading.dataset:
            raise reading.trouble or AssertionError
        fitting = Fitting(Task.of(model, reading.dataset, options.errors, held))
        fitting.run(through="rivals" if options.compare else "bootstrap")
        other = suggested(reading, model)
        advice = [f"{other.reason} Try --model {other.model.id}."] if other else []
        return named | fit_record(Results(fitting), (*model.notes, *reading.notes), advice)
    except InputError as error:
        return named | {"error": str(error)}
