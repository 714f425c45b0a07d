"""Declares a model: its equations, parameters and presets. All else is derived from these."""

import ast
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum
from typing import Any

from lvapp.equations import Reading, names, read
from lvapp.equations.algebra import after_change
from lvapp.equations.expression import TIME, names_in
from lvapp.lazy import lazy
from lvapp.models.course import CourseQuantity, NamedOutcome

Point = tuple[float, ...]
SHARED = -1
"""The `species` of a parameter that belongs to no one species."""
CLOCK = "clock-"
"""The name of a last variable that counts the time for a solver. No user's name has a hyphen."""
CUSTOM = "custom"
"""The id of every model of typed equations."""


class Topic(StrEnum):
    """The sections of the gallery, in order. A topic only says where a model is listed."""

    ONE_SPECIES = "One species"
    GENERATIONS = "Generations"
    TWO_SPECIES = "Two species"
    RESOURCES = "Resources"
    COMMUNITIES = "Communities"
    DISEASE = "Disease"
    DIFFERENTIAL_EQUATIONS = "Differential equations"


class Family(StrEnum):
    """Variants of one model, for which the app has its own words, and which a fit compares.

    A model of no family is treated just as its equations are when they are typed.
    """

    COMPETITION = "Competition"
    MUTUALISM = "Mutualism"
    PREDATION = "Predator and prey"
    ONE_SPECIES = "One species"
    THREE_SPECIES = "Three species"
    GENERATIONS = "Generations"


class Domain(Enum):
    """The valid values of a quantity, worded to follow "must be"."""

    POSITIVE = "greater than 0"
    RATE = "0 or greater"
    """Theory and fits take it to be positive, but a user may set 0 to switch its process off."""
    NON_NEGATIVE = "0 or more"
    NON_POSITIVE = "0 or less"
    ANY = "a number"

    def admits(self, value: float) -> bool:
        """Return whether a value is valid."""
        if self is Domain.NON_POSITIVE:
            return value <= 0
        return self is Domain.ANY or value > 0 or (value == 0 and self is not Domain.POSITIVE)


@dataclass(frozen=True)
class State:
    """One variable of a model, with the right side of its equation."""

    name: str
    label: str
    meaning: str
    rate: ast.expr
    named: bool = False
    """Whether the meaning is a user's name for it, which may be singular or plural."""

    @lazy
    def next_value(self) -> ast.expr:
        """In a map, whose `rate` is the change in one step: its value after that step."""
        return after_change(self.name, self.rate)


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model, with the range of its slider and its valid values."""

    name: str
    """The key in links."""
    meaning: str
    species: int
    """The index of the state whose colour and group of controls it takes, or SHARED."""
    slider: tuple[float, float]
    domain: Domain = Domain.POSITIVE
    symbol: str = ""
    """The name that it is shown by, if that is not its key."""

    @lazy
    def label(self) -> str:
        """The name as it is shown, such as α₁₂."""
        return names.label(self.symbol or self.name)


@dataclass(frozen=True)
class Preset:
    """A named example of a model: values, starts and a duration, with a caption."""

    name: str
    caption: str
    values: Point
    """The value of each parameter, in the model's order."""
    starts: tuple[Point, ...]
    duration: float
    window: Point | None = None
    names: tuple[str, ...] = ()
    """Names for the species, if the example is about other things than its model is."""
    link: str = ""
    """Further keys of a link, such as its axes. `link.presets.scenario_of` applies them."""
    claims: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """What is true of it by mathematics or its source, in a form that a test checks."""


@dataclass(frozen=True)
class Notation:
    """Converts a general Lotka–Volterra pair into one model's parameters.

    The pair is N₁′ = N₁(b1 + A11·N₁ + A12·N₂), and likewise N₂′. This lets a user switch between
    textbooks' notations and keep the same system.
    """

    values: tuple[str, ...]
    """Each parameter in order, as an expression in b1, b2, A11, A12, A21 and A22."""
    units: tuple[str, str, str] = ("1", "1", "1")
    """The units of N₁, N₂ and time, as such expressions. A scaled model has its own."""
    needs_crowding: bool = True
    """Whether it can only write species that limit themselves."""
    needs_growth: bool = True
    """Whether it can only write species that grow alone."""


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A system of equations with its parameters and examples, but no particular values.

    Models are immutable, and equal if they have the same equations, changes and names.
    """

    id: str
    title: str
    equations: str
    """The equations as a user would type them. They are typeset in the order written."""
    meanings: tuple[str, ...]
    """What each variable stands for, such as "prey"."""
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]
    """Its examples, of which the first gives the defaults."""
    may_be_negative: bool = False
    """Whether it is declared with variables that are not populations. See `signed`."""
    topic: Topic | None = None
    """Its section of the gallery. Typed equations have none."""
    summary: str = ""
    """One sentence on what it shows."""
    source: str = ""
    keywords: tuple[str, ...] = ()
    """Further words by which a search finds it."""
    quantities: tuple[CourseQuantity, ...] = ()
    outcomes: tuple[NamedOutcome, ...] = ()
    family: Family | None = None
    variant: str = ""
    """Its name within the family."""
    invasion: tuple[tuple[str, str], ...] = ()
    """Per species, two expressions: it can invade when the first exceeds the second."""
    conserved: tuple[str, str] | None = None
    """Expressions for a quantity that is constant on every orbit, and the period of small ones."""
    notation: Notation | None = None
    swept: str = ""
    """The parameter that the Sweep view begins with. If it is empty, the view chooses."""
    time: str = "t"
    """The symbol that is shown for the time. In the rates' trees, it is always `TIME`."""
    given_names: tuple[str, ...] = ()
    """A user's name for each state, or empty text. See `naming.renamed`."""
    original: "Model | None" = None
    """The same model without the user's names, if it has any."""
    harvests: tuple[str, ...] = ()
    """The keys of its last parameters, such as quota-1. See `changes.changed`."""
    populations: bool = False
    """Whether a user has said that variables which `may_be_negative` are populations."""
    rates: tuple[ast.expr, ...] = ()
    """Rates that replace those of the equations, in a model made by `changes`.

    If there is one more than the equations have, it is that of a `CLOCK`.
    """
    alteration: str = ""
    """Describes any change to `rates` but a harvest, so that such models compare unequal."""
    base: "Model | None" = None
    """The declared model that this one was made from, if it is a changed one."""
    notes: tuple[str, ...] = ()
    """Notes on how typed equations were read, where they could have meant something else."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return self._text

    @lazy
    def _text(self) -> str:
        """The repr, kept because one picture asks for it twenty times, to key its regions."""
        return f"Model{self._identity}"

    @lazy
    def _identity(self) -> tuple[object, ...]:
        changes = self.harvests, self.populations, self.alteration
        keys = tuple(p.name for p in self.parameters)
        return self.id, self.equations, keys, changes, self.given_names

    @property
    def unnamed(self) -> "Model":
        """The model without the user's names for its species. Caches use it as their key."""
        return self.original or self

    @property
    def declared(self) -> "Model":
        """The model as the catalogue has it or as it was typed, with no names or changes."""
        return self.base or self.unnamed

    @property
    def reading(self) -> Reading:
        """The reader's result for its equations, with all its parameters known to be such."""
        return read(self.equations, frozenset(p.name for p in self.declared.parameters))

    @lazy
    def states(self) -> tuple[State, ...]:
        """Its variables, in the order of their equations."""
        if self.original:
            return tuple(
                replace(state, meaning=name, named=True) if name else state
                for state, name in zip(self.original.states, self.given_names, strict=True)
            )
        written = self.reading.rates
        rows = (*written, CLOCK), (*self.meanings, ""), self.rates or written.values()
        return tuple(
            State(name, names.label(name), meaning, rate)
            for name, meaning, rate in zip(*rows, strict=False)
        )

    @lazy
    def discrete(self) -> bool:
        """Whether it is a map, which moves in steps. Each rate is then the change in one step."""
        return self.reading.discrete

    @lazy
    def timed(self) -> bool:
        """Whether the rates depend on the time itself. A variable named t does not count."""
        taken = {one.name for one in self.states} | {one.name for one in self.parameters}
        return TIME not in taken and any(TIME in names_in(state.rate) for state in self.states)

    @lazy
    def clock(self) -> int | None:
        """The index of the first variable with rate 1, which stands for time, or None.

        A model's only variable is never a clock.
        """
        rates = [ast.unparse(state.rate) for state in self.states]
        return rates.index("1.0") if "1.0" in rates and rates[1:] and not self.discrete else None

    @lazy
    def elapsed(self) -> str:
        """The symbol for the time since the start, which a variable t need not count from."""
        return "t − t₀" if any(state.name == "t" for state in self.states) else self.time

    @property
    def default(self) -> Preset:
        """The preset that gives the default values, starts and duration."""
        return self.presets[0]

    @property
    def heading(self) -> str:
        """The name of its family, or else its own title."""
        return str(self.family or self.title)

    @property
    def typed(self) -> bool:
        """Whether its equations are a user's own."""
        return self.id == CUSTOM

    @lazy
    def signed(self) -> bool:
        """Whether its variables may be negative. A quota rules that out, as it stops at 0."""
        quota = any(key.startswith("quota") for key in self.harvests)
        return self.may_be_negative and not self.populations and not quota

    def has_its_story(self, values: Point) -> bool:
        """Return whether its family's descriptions hold: it is unchanged, with no rate at 0."""
        stopped = (
            not n and p.domain is Domain.RATE for p, n in zip(self.parameters, values, strict=True)
        )
        return bool(self.family) and not (self.base or (not all(values) and any(stopped)))

    def outcome_named(self, present: Collection[int]) -> NamedOutcome | None:
        """Return the textbook's name, if any, for the outcome in which these variables persist."""
        return next((one for one in self.outcomes if one.describes(present)), None)

    @lazy
    def symbols(self) -> Mapping[str, tuple[str, int]]:
        """Maps each variable's and then each parameter's name to its shown name and species.

        The time is not among them.
        """
        return {s.name: (s.name, i) for i, s in enumerate(self.states)} | {
            p.name: (p.symbol or p.name, p.species) for p in self.parameters
        }
