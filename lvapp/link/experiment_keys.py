"""Reads and writes the link keys of an experiment: events, noise and the table of values."""

from dataclasses import replace

from lvapp import scenario as limits
from lvapp.core.integrate.interventions import OPERATIONS, Intervention
from lvapp.core.integrate.noise import Noise
from lvapp.errors import InputError, quote
from lvapp.link.points import parts_of, read_steps
from lvapp.models.model import Domain, Model
from lvapp.numbers import Limits, read_number, read_whole, write_number
from lvapp.scenario import Scenario
from lvapp.scenario.activities import MAX_SEED

KEYS = ("run-events", "noise-size", "noise-seed", "table-step")
TIME_LIMITS = Limits(Domain.NON_NEGATIVE, 1e-12, 1e12)
NOISE_LIMITS = Limits(Domain.NON_NEGATIVE, 1e-12, 1e6)
_SPELLING = str.maketrans("×x−–", "**--")


def pairs_of(scenario: Scenario) -> dict[str, str]:
    """Return the text of each experiment key. It is empty for those at their defaults."""
    noise, step = scenario.noise, scenario.table_step
    texts = (
        ";".join(map(write_event, scenario.events)),
        write_number(noise.size) if noise.size else "",
        str(noise.seed) if noise.size or noise.seed != Noise.seed else "",
        write_number(step) if step else "",
    )
    return dict(zip(KEYS, texts, strict=True))


def read(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with one experiment key set."""
    if key == "run-events":
        return replace(scenario, events=read_events(scenario.model, text))
    if key == "table-step" and scenario.model.discrete:
        return replace(scenario, table_step=read_steps(text, key, least=1))
    if key == "table-step":
        return replace(scenario, table_step=read_number(text, key, limits.DURATION_LIMITS))
    if key == "noise-seed":
        return replace(
            scenario, noise=replace(scenario.noise, seed=read_whole(text, key, 0, MAX_SEED))
        )
    size = read_number(text, f"σ ({key})", NOISE_LIMITS)
    return replace(scenario, noise=replace(scenario.noise, size=size))


def write_event(event: Intervention) -> str:
    """Return an event as time,species,change, with the species counted from 1."""
    change = event.operation + write_number(event.amount)
    return f"{write_number(event.time)},{event.species + 1},{change}"


def read_events(model: Model, text: str) -> tuple[Intervention, ...]:
    """Return the events of a run-events value, which has ; between them."""
    if len(parts := parts_of(text, ";")) > limits.MAX_EVENTS:
        raise InputError(f"run-events has {len(parts)} events: the limit is {limits.MAX_EVENTS}.")
    return tuple(
        read_event(model, part.split(","), f"event {i} in run-events, {quote(part)},")
        for i, part in enumerate(parts, 1)
    )


def read_event(model: Model, texts: list[str], name: str) -> Intervention:
    """Return the event with this time, species and change. Messages call it `name`."""
    if len(texts) != 3:
        raise InputError(f"The {name} must be given as time,species,change, as in 10,1,*0.25.")
    time = read_number(texts[0], f"The time of {name}", TIME_LIMITS)
    time = read_steps(texts[0], f"The time of {name}") if model.discrete else time
    species = read_whole(texts[1].strip(), f"The species of {name}", 1, len(model.states))
    operation, amount = texts[2].strip()[:1].translate(_SPELLING), texts[2].strip()[1:]
    if not operation or operation not in OPERATIONS:
        raise InputError(f"The change of {name} must begin with *, +, - or =, as in *0.25 or +40.")
    domain = Domain.ANY if model.signed and operation in "*=" else Domain.NON_NEGATIVE
    size = read_number(amount, f"The amount of {name}", Limits(domain, 1e-30, 1e15))
    return Intervention(time, species - 1, operation, size)
