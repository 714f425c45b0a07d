"""The declaration of a model. Everything else about it is derived."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

Point = tuple[float, ...]


class Domain(Enum):
    """The valid values of a quantity, worded to follow "must be"."""

    POSITIVE = "greater than 0"
    NON_NEGATIVE = "0 or more"
    ANY = "a number"

    def admits(self, value: float) -> bool:
        return self is Domain.ANY or value > 0 or (value == 0 and self is Domain.NON_NEGATIVE)


@dataclass(frozen=True)
class State:
    """One population."""

    name: str
    label: str
    meaning: str
    rate: str
    """The time derivative, as arithmetic on names. It is typeset in the order written."""


@dataclass(frozen=True)
class Parameter:
    name: str
    """The key in links."""
    label: str
    meaning: str
    species: int
    """The index of the state whose colour and group of controls it takes."""
    slider: tuple[float, float]
    domain: Domain = Domain.POSITIVE


@dataclass(frozen=True)
class Preset:
    name: str
    caption: str
    values: Point
    """In the order of the model's parameters."""
    starts: tuple[Point, ...]
    duration: float


@dataclass(frozen=True, eq=False)
class Model:
    id: str
    title: str
    states: tuple[State, ...]
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]
    """The first one gives the defaults."""
    invasion: tuple[tuple[str, str], ...] = ()
    """Per species, two expressions: it can invade when the first exceeds the second."""

    @property
    def default(self) -> Preset:
        return self.presets[0]

    @cached_property
    def symbols(self) -> Mapping[str, tuple[str, int]]:
        """The label and the species of every name that an expression may use."""
        return {s.name: (s.label, i) for i, s in enumerate(self.states)} | {
            p.name: (p.label, p.species) for p in self.parameters
        }
