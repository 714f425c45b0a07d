"""A map of the outcome over two parameters, however it was found."""

from dataclasses import dataclass

from lvapp.core.bifurcation.many.sightings import Attractor
from lvapp.core.equilibria.regimes import Regime
from lvapp.models.system import Array

Outcome = Regime | tuple[Attractor, ...]
"""The regime of a pair, or else the attractors that were found. With none, it is not determined."""


@dataclass(frozen=True, eq=False)
class OutcomeMap:
    """Regions and borders. Each line has a row for each parameter's values."""

    regions: dict[Outcome, Array]
    """The outline of each outcome, as one polygon."""
    borders: list[Array]
    exact: bool = False
    finished: bool = True
