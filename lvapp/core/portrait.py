"""What is true of a system whatever the starts, the duration and the window."""

from dataclasses import dataclass
from functools import cached_property

from lvapp.core.equilibria import Continuum, Equilibrium, find_equilibria
from lvapp.core.regimes import Regime, regime_of
from lvapp.models.system import System


@dataclass(frozen=True)
class Portrait:
    system: System
    equilibria: tuple[Equilibrium, ...]
    continua: tuple[Continuum, ...]
    regime: Regime | None

    @classmethod
    def of(cls, system: System) -> "Portrait":
        return cls(system, *find_equilibria(system), regime_of(system))

    @cached_property
    def saddle(self) -> Equilibrium | None:
        """The saddle that divides the basins in founder control."""
        if self.regime is not Regime.FOUNDER_CONTROL:
            return None
        return next(e for e in self.equilibria if all(e.present))
