"""The declaration of a model. Everything else about it is derived."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, StrEnum

from lvapp.equations import Reading, names, read
from lvapp.lazy import lazy

Point = tuple[float, ...]
SHARED = -1


class Family(StrEnum):
    """The entries of the model menu."""

    COMPETITION = "Competition"
    MUTUALISM = "Mutualism"
    PREDATION = "Predator and prey"
    ONE_SPECIES = "One species"
    THREE_SPECIES = "Three species"
    CUSTOM = "Your own equations"


class Domain(Enum):
    """The valid values of a quantity, worded to follow "must be"."""

    POSITIVE = "greater than 0"
    RATE = "0 or greater"
    """Positive to theory and to fits, but a user may switch its process off."""
    NON_NEGATIVE = "0 or more"
    NON_POSITIVE = "0 or less"
    ANY = "a number"

    def admits(self, value: float) -> bool:
        if self is Domain.NON_POSITIVE:
            return value <= 0
        return self is Domain.ANY or value > 0 or (value == 0 and self is not Domain.POSITIVE)


@dataclass(frozen=True)
class State:
    name: str
    label: str
    meaning: str
    rate: ast.expr
    named: bool = False
    """Whether the meaning is a user's name for it, which may be singular or plural."""


@dataclass(frozen=True)
class Parameter:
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
        return names.label(self.symbol or self.name)


@dataclass(frozen=True)
class Preset:
    name: str
    caption: str
    values: Point
    """In the order of the model's parameters."""
    starts: tuple[Point, ...]
    duration: float
    window: Point | None = None
    names: tuple[str, ...] = ()
    """Of the species, if the preset tells another story than its model."""


@dataclass(frozen=True)
class Notation:
    """How to write N₁′ = N₁(b1 + A11·N₁ + A12·N₂), and likewise N₂′, in a model's parameters."""

    values: tuple[str, ...]
    """In the order of the parameters, as expressions in b1, b2, A11, A12, A21 and A22."""
    units: tuple[str, str, str] = ("1", "1", "1")
    """Of N₁, N₂ and time, likewise."""
    needs_crowding: bool = True
    """Whether it can only write species that limit themselves."""
    needs_growth: bool = True
    """Whether it can only write species that grow alone."""


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    id: str
    family: Family
    variant: str
    """Its name within the family."""
    equations: str
    """As a user would type them. They are typeset in the order written."""
    meanings: tuple[str, ...]
    """Of the states."""
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]
    """The first one gives the defaults."""
    invasion: tuple[tuple[str, str], ...] = ()
    """Per species, two expressions: it can invade when the first exceeds the second."""
    conserved: tuple[str, str] | None = None
    """A quantity that every orbit keeps, and the period of small orbits."""
    notation: Notation | None = None
    swept: str = ""
    """The parameter that the Sweep view begins with, if not its first or an effect of a pair."""
    time: str = "t"
    given_names: tuple[str, ...] = ()
    """A user's name for each state, or empty text. See `naming.renamed`."""
    original: "Model | None" = None
    harvests: tuple[str, ...] = ()
    """The keys of its last parameters, such as quota-1. See `changes.changed`."""
    populations: bool = False
    """Whether typed equations are declared to be about populations."""
    rates: tuple[ast.expr, ...] = ()
    """In place of those of the equations."""
    alteration: str = ""
    """What else than harvests has made `rates` differ."""
    base: "Model | None" = None
    notes: tuple[str, ...] = ()
    """On how typed equations were read, where they could have meant something else."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return self._text

    @lazy
    def _text(self) -> str:
        """A picture asks for it twenty times, for the keys of its regions."""
        return f"Model{self._identity}"

    @lazy
    def _identity(self) -> tuple[object, ...]:
        changes = self.harvests, self.populations, self.alteration
        keys = tuple(p.name for p in self.parameters)
        return self.id, self.equations, keys, changes, self.given_names

    @property
    def unnamed(self) -> "Model":
        """Without users' names. What is derived from its equations is kept under this."""
        return self.original or self

    @property
    def declared(self) -> "Model":
        """As the catalogue has it or as it was typed."""
        return self.base or self.unnamed

    @property
    def reading(self) -> Reading:
        """Of its equations, as a link that has all its parameters gives them."""
        return read(self.equations, frozenset(p.name for p in self.parameters))

    @lazy
    def states(self) -> tuple[State, ...]:
        if self.original:
            return tuple(
                replace(state, meaning=name, named=True) if name else state
                for state, name in zip(self.original.states, self.given_names, strict=True)
            )
        written = self.reading.rates
        rates = zip(written, self.rates or written.values(), strict=True)
        return tuple(
            State(name, names.label(name), meaning, rate)
            for (name, rate), meaning in zip(rates, self.meanings, strict=True)
        )

    @lazy
    def clock(self) -> int | None:
        """The variable that stands for time beside others: the first whose rate is 1."""
        rates = [ast.unparse(state.rate) for state in self.states]
        return rates.index("1.0") if "1.0" in rates and rates[1:] else None

    @lazy
    def elapsed(self) -> str:
        """The symbol for the time since the start, which a variable t need not count from."""
        return "t − t₀" if any(state.name == "t" for state in self.states) else self.time

    @property
    def default(self) -> Preset:
        return self.presets[0]

    @property
    def typed(self) -> bool:
        return self.family is Family.CUSTOM

    @lazy
    def signed(self) -> bool:
        """Whether its variables may be negative. A quota is taken only while any are left."""
        quota = any(key.startswith("quota") for key in self.harvests)
        return self.typed and not self.populations and not quota

    def has_its_story(self, values: Point) -> bool:
        """Return whether the catalogue's words for it hold: as declared, and with no rate at 0."""
        stopped = (
            not n and p.domain is Domain.RATE for p, n in zip(self.parameters, values, strict=True)
        )
        return not (self.typed or self.base or (not all(values) and any(stopped)))

    @lazy
    def symbols(self) -> Mapping[str, tuple[str, int]]:
        """For each state and then each parameter, the name it is shown by, and its species."""
        return {s.name: (s.name, i) for i, s in enumerate(self.states)} | {
            p.name: (p.symbol or p.name, p.species) for p in self.parameters
        }
