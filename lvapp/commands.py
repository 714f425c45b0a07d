"""The commands that print records: analyse, sweep and fit."""

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

from lvapp.data.choices import Choices
from lvapp.data.limits import MAX_BYTES
from lvapp.data.reader import Reading, read_data
from lvapp.errors import InputError, quote
from lvapp.exports.record import analysis_record
from lvapp.fitting.files import fit_record
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.suggestion import suggested
from lvapp.fitting.task import DISTURBANCES, NAMES, Task, held_values
from lvapp.link import model_named, read_link, read_pairs, write_link
from lvapp.link.sweep_keys import parameter_named, read_ends
from lvapp.models.changes import HARVESTS
from lvapp.models.model import Model
from lvapp.models.naming import renamed
from lvapp.scenario import Scenario
from lvapp.scenario.sweep import ParameterAxis, SweepSettings
from lvapp.sweeping.files import plot_record, sweep_record
from lvapp.sweeping.results import Sweep

Record = dict[str, Any]


def run(options: argparse.Namespace) -> bool:
    """Run a command, printing each record as a line of JSON. Return False if any was refused."""
    tasks: Sequence[Callable[[], Record]]
    if options.command == "analyse":
        tasks = [partial(_analyse, link) for link in options.links]
    else:
        tasks = [partial(_sweep, options)] if options.command == "sweep" else _fits(options)
    whole = True
    for task in tasks:
        try:
            record = task()
        except InputError as error:
            record = {"error": str(error)}
        whole &= "error" not in record
        print(json.dumps(record, allow_nan=False), flush=True)
    return whole


def _analyse(link: str) -> Record:
    return analysis_record(read_link(link))


def _sweep(options: argparse.Namespace) -> Record:
    scenario, axes = read_link(options.link), []
    given = [(options.parameter, options.low, options.high), *filter(None, [options.against])]
    for name, low, high in given:
        if name in HARVESTS:
            scenario = scenario.with_model((*scenario.model.harvests, name))
        parameter = parameter_named(scenario.model, name, "PARAMETER")
        axes.append(ParameterAxis(parameter.name, read_ends(parameter, low, high)))
    if not options.against:
        return sweep_record(Sweep(replace(scenario, sweep=SweepSettings("branches", *axes[0]))))
    if axes[0].parameter == axes[1].parameter:
        raise InputError("An outcome map needs two different parameters.")
    settings = SweepSettings("map", across=axes[0], up=axes[1])
    return plot_record(Sweep(replace(scenario, sweep=settings)))


def _fits(options: argparse.Namespace) -> list[Callable[[], Record]]:
    """Return a function for each fit, which computes its record, or one that gives the refusal."""
    try:
        model = model_named(options.model, options.equations or None)
        scenario = _disturbed(model, getattr(options, "with"))
        reading = _reading(options, renamed(model, scenario.model.given_names))
        held = dict(pair.partition("=")[::2] for pair in options.hold.split(",") if pair)
        held_values(scenario.model, held)  # a bad one is refused once, and not for each fit
    except InputError as error:
        return [partial(dict, error=str(error))]
    units = reading.units or {"": reading}
    return [partial(_fit, options, scenario, held, *unit) for unit in units.items()]


def _disturbed(model: Model, link: str) -> Scenario:
    """Return the model's default scenario, with the harvests, events and names of a link."""
    scenario = Scenario.of(model, model.default)
    if unknown := [key for key in read_pairs(link) if key not in DISTURBANCES + NAMES]:
        raise InputError(
            "--with takes quota-N, effort-N, run-events, name-N and only-populations, "
            f"not {quote(unknown[0])}."
        )
    return read_link(f"{write_link(scenario)}&{link}") if link else scenario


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


def _fit(
    options: argparse.Namespace,
    scenario: Scenario,
    held: dict[str, str],
    name: str,
    reading: Reading,
) -> Record:
    named, model = {"name": name} if name else {}, scenario.model.declared
    try:
        if not reading.dataset:
            raise reading.trouble or AssertionError
        fitting = Fitting(Task.within(scenario, reading.dataset, options.errors, held))
        fitting.run(through="rivals" if options.compare else "bootstrap")
        other = suggested(reading, model)
        advice = [f"{other.reason} Try --model {other.model.id}."] if other else []
        return named | fit_record(Results(fitting), (*model.notes, *reading.notes), advice)
    except InputError as error:
        return named | {"error": str(error)}
