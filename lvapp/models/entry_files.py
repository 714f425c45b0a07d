"""Reads the catalogue's files into models, and names the file and the key of any mistake."""

import ast
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from lvapp.equations import Reading, parse, read
from lvapp.equations.alone import expression_in
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.names import RESERVED
from lvapp.errors import InputError, choice
from lvapp.models.course import COMPARISONS, CourseQuantity, Exemption, Measure, NamedOutcome
from lvapp.models.entry_format import (
    EntryTable,
    OutcomeTable,
    ParameterTable,
    PresetTable,
    QuantityTable,
)
from lvapp.models.model import CUSTOM, SHARED, Domain, Model, Parameter, Preset, Topic

_COEFFICIENTS = {"b1", "b2", "A11", "A12", "A21", "A22"}


class EntryError(Exception):
    """A mistake in a file of the catalogue. It is no InputError, as no user can mend it."""


def read_folder(folder: Path) -> dict[str, Model]:
    """Return the model of each TOML file by its id, in order of topic and then of place."""
    placed = [_read_file(path) for path in sorted(folder.glob("*.toml"))]
    placed.sort(key=lambda pair: ([*Topic].index(pair[1].topic or Topic.ONE_SPECIES), pair[0]))
    return {model.id: model for _, model in placed}


@contextmanager
def located(place: str) -> Iterator[None]:
    """Raise any mistake within as an EntryError that begins with a file's name or a key."""
    try:
        yield
    except ValidationError as error:
        mistakes = (f"{_path(one['loc'])}: {one['msg']}." for one in error.errors())
        raise EntryError(f"{place}: {' '.join(mistakes)}") from None
    except (EntryError, InputError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise EntryError(f"{place}: {error}") from None


def _path(keys: tuple[int | str, ...]) -> str:
    """Return the dotted path to a key, with the items of a list counted from 1."""
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in keys)


def _require(holds: object, key: str, rule: str) -> None:
    if not holds:
        raise EntryError(f"{key}: {rule}.")


def _require_names(key: str, given: Collection[str], wanted: Collection[str]) -> None:
    listed = ", ".join(wanted) or "none"
    _require({*given} == {*wanted}, key, f"it must name just those of the equations: {listed}")


def _read_file(path: Path) -> tuple[int, Model]:
    with located(path.name):
        entry = EntryTable.model_validate(tomllib.loads(path.read_text("utf-8-sig")))
        named = re.fullmatch("[a-z0-9-]+", path.stem) and path.stem != CUSTOM
        _require(named, "its name", f"use small letters, digits and hyphens, and not {CUSTOM}")
        return entry.place, _model(path.stem, entry)


def _model(name: str, entry: EntryTable) -> Model:
    equations = "; ".join(entry.equations)
    with located("equations"):
        reading = read(equations, frozenset(entry.parameters))
    variables = [*reading.rates]
    used = dict.fromkeys(name for rate in reading.rates.values() for name in names_in(rate))
    _require_names("variables", entry.variables, variables)
    _require_names("parameters", entry.parameters, [n for n in used if n not in (*variables, TIME)])
    _require(entry.swept in ("", *entry.parameters), "swept", "it must be a parameter")
    _check_family_keys(entry)
    parameters, presets, outcomes = [], list[Preset](), []
    quantities = list[CourseQuantity]()
    for key, parameter in entry.parameters.items():
        with located(f"parameters.{key}"):
            parameters.append(_parameter(key, parameter, variables))
    for number, preset in enumerate(entry.presets, 1):
        with located(f"presets.{number}"):
            presets.append(_preset(preset, entry, parameters))
    for key, quantity in entry.quantities.items():
        with located(f"quantities.{key}"):
            known = {*entry.parameters, *(q.key for q in quantities if not q.measure)}
            quantities.append(_quantity(key, quantity, reading, known))
    for number, outcome in enumerate(entry.outcomes, 1):
        with located(f"outcomes.{number}"):
            outcomes.append(_outcome(outcome, variables))
    return Model(
        id=name,
        title=entry.title,
        equations=equations,
        meanings=tuple(entry.variables[name] for name in variables),
        parameters=tuple(parameters),
        presets=tuple(presets),
        may_be_negative=entry.signed,
        topic=entry.topic,
        summary=entry.summary,
        source=entry.source,
        keywords=entry.keywords,
        quantities=tuple(quantities),
        outcomes=tuple(outcomes),
        family=entry.family,
        variant=entry.variant or entry.title,
        invasion=entry.invasion,
        conserved=entry.conserved,
        notation=entry.notation,
        swept=entry.swept,
        time=entry.time or reading.time,
    )


def _check_family_keys(entry: EntryTable) -> None:
    """Check the expressions on which a family's own words and conversions rely."""
    own, notation = {*entry.variables, *entry.parameters}, entry.notation
    for key, texts, known in (
        ("invasion", [text for pair in entry.invasion for text in pair], own),
        ("conserved", entry.conserved or (), own),
        ("notation", (*notation.values, *notation.units) if notation else (), _COEFFICIENTS),
    ):
        _require(entry.family or not texts, key, "it needs a family")
        with located(key):
            used = {name for text in texts for name in names_in(parse(text))}
        _require(used <= known, key, f"nothing is called {', '.join(sorted(used - known))}")


def _parameter(key: str, table: ParameterTable, variables: list[str]) -> Parameter:
    domain, (low, high) = Domain[table.domain.upper().replace("-", "_")], table.slider
    _require(key not in RESERVED, "its name", "links use that one")
    _require(low < high, "slider", "the low end comes first")
    _require(all(map(domain.admits, table.slider)), "slider", f"each end must be {domain.value}")
    owner = table.of or (variables[0] if len(variables) == 1 else "")
    species = variables.index(choice("of", owner, variables)) if owner else SHARED
    return Parameter(key, table.meaning, species, table.slider, domain, table.symbol)


def _preset(table: PresetTable, entry: EntryTable, parameters: list[Parameter]) -> Preset:
    """Return a preset. A value that it leaves out is that of the first."""
    values, size = entry.presets[0].values | table.values, len(entry.variables)
    _require_names("values", values, entry.parameters)
    for one in parameters:
        rule = f"it must be {one.domain.value}"
        _require(one.domain.admits(values[one.name]), f"values.{one.name}", rule)
    _require({*map(len, table.starts)} == {size}, "starts", "each has a number for each variable")
    allowed = entry.signed or min(map(min, table.starts)) >= 0
    _require(allowed, "starts", "populations cannot be negative. For other things, set signed")
    _require(len(table.names) in (0, size), "names", "give one for each variable")
    return Preset(
        table.name,
        table.caption,
        tuple(values[one.name] for one in parameters),
        table.starts,
        table.duration,
        table.window,
        table.names,
        table.link,
        table.claims,
    )


def _quantity(key: str, table: QuantityTable, reading: Reading, known: set[str]) -> CourseQuantity:
    """Return a quantity, whose expressions may use the `known` names and the reading's own."""
    variables, parts = frozenset(reading.rates), frozenset(reading.parts)
    names = variables | parts | known

    def tree(field: str, text: str) -> ast.expr:
        with located(field):
            return expression_in(text, variables, parts, names, reading.time)

    def exemption(comparison: str, words: str) -> Exemption:
        sides = re.split(f"({'|'.join(COMPARISONS)})", comparison)
        _require(len(sides) == 3, "unless", f"“{comparison}” must be one comparison, as a <= b is")
        return Exemption(tree("unless", sides[0]), sides[1], tree("unless", sides[2]), words)

    _require(key not in names, "its key", "the equations use that name")
    _require(bool(table.formula) != bool(table.measure), "formula", "give it, or else a measure")
    takes_one = table.measure not in (None, Measure.PERIOD, Measure.GROWTH_FACTOR)
    _require(bool(table.of) == takes_one, "of", "it goes with a peak, its time, a limit or a fall")
    field, text = ("of", table.of) if table.measure else ("formula", table.formula)
    return CourseQuantity(
        key,
        table.name,
        table.meaning,
        tree(field, text) if text else None,
        table.measure,
        tuple(exemption(*pair) for pair in table.unless.items()),
        table.despite_harvest,
    )


def _outcome(table: OutcomeTable, variables: list[str]) -> NamedOutcome:
    persist, vanish = (
        frozenset(variables.index(choice(key, name, variables)) for name in names)
        for key, names in (("persist", table.persist), ("vanish", table.vanish))
    )
    _require(persist or vanish, "persist", "name a variable here or in vanish")
    _require(persist.isdisjoint(vanish), "vanish", "a variable that persists cannot vanish")
    return NamedOutcome(table.name, table.meaning, persist, vanish)
