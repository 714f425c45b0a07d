"""The keys of a catalogue entry's file, and their types. docs/gallery.md says what each means."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from lvapp.models.course import Measure
from lvapp.models.model import Family, Notation, Topic

Text = Annotated[str, Field(min_length=1)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class ParameterTable(_Table):
    meaning: Text
    of: str = ""
    slider: tuple[float, float]
    domain: Literal["positive", "rate", "non-negative", "non-positive", "any"]
    symbol: str = ""


class PresetTable(_Table):
    name: Text
    caption: Text
    values: dict[str, float] = {}
    starts: tuple[tuple[float, ...], ...] = Field(min_length=1)
    duration: float = Field(gt=0)
    window: tuple[float, ...] | None = None
    names: tuple[str, ...] = ()
    link: str = ""
    claims: dict[str, Any] = {}


class QuantityTable(_Table):
    name: Text
    meaning: Text
    formula: str = ""
    measure: Measure | None = None
    of: str = ""
    unless: dict[str, Text] = {}
    despite_harvest: bool = False


class OutcomeTable(_Table):
    name: Text
    meaning: Text
    persist: tuple[str, ...] = ()
    vanish: tuple[str, ...] = ()


class EntryTable(_Table):
    title: Text
    topic: Topic
    place: int = 1000
    summary: Text
    source: Text
    keywords: tuple[Text, ...] = ()
    equations: tuple[Text, ...] = Field(min_length=1)
    signed: bool = False
    swept: str = ""
    time: str = ""
    variables: dict[str, str]
    parameters: dict[str, ParameterTable] = {}
    presets: tuple[PresetTable, ...] = Field(min_length=1)
    quantities: dict[str, QuantityTable] = {}
    outcomes: tuple[OutcomeTable, ...] = ()
    family: Family | None = None
    variant: str = ""
    invasion: tuple[tuple[str, str], ...] = ()
    conserved: tuple[str, str] | None = None
    notation: Notation | None = None
