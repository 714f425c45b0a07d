"""What is true of a system whatever the starts and the duration."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.equilibria import Continuum, Equilibrium, exact_equilibria
from lvapp.core.regimes import Regime, regime_of
from lvapp.core.roots import Region
from lvapp.core.search import search
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, LotkaVolterra, System


@dataclass(frozen=True)
class Portrait:
    system: System
    known: tuple[Equilibrium, ...]
    """Every isolated equilibrium that was found, in or out of the window."""
    continua: tuple[Continuum, ...]
    window: Point | None

    @classmethod
    def of(cls, system: System, values: Point, window: Point | None) -> "Portrait":
        """A signed system needs a `window` to be searched in."""
        if isinstance(system, LotkaVolterra):
            return cls(system, *exact_equilibria(system, window), window)
        assert isinstance(system, Nonlinear)
        if system.signed and window:
            ends = np.array(window[: 2 * system.dimension], dtype=float)
            return cls(system, *search(system, Region(ends[::2], ends[1::2])), window)
        # An equilibrium is a product or quotient of a few parameters, or near one.
        decades = 3 + np.sort(abs(np.log10([abs(value) or 1 for value in values])))[-4:].sum()
        reach = np.full(system.dimension, 10.0**decades)
        return cls(system, *search(system, Region(1 / reach, reach, log=True)), window)

    @lazy
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """Those to report: for a signed system, the ones in the window."""
        if not self.system.signed or not self.window or not isinstance(self.system, LotkaVolterra):
            return self.known
        return tuple(e for e in self.known if within(self.window, e.point))

    @lazy
    def regime(self) -> Regime | None:
        return regime_of(self.system)

    @lazy
    def saddle(self) -> Equilibrium | None:
        """The saddle that divides the basins in founder control."""
        if self.regime is not Regime.FOUNDER_CONTROL:
            return None
        return next(e for e in self.known if all(e.present))

    @lazy
    def capacities(self) -> dict[int, float]:
        """Where each species settles alone, for those that settle at one positive size."""
        alone = [e for e in self.known if sum(e.present) == 1 and e.eigenvalues]
        found = [
            (i, e.point[i])
            for e in alone
            for i in [e.present.index(True)]
            if e.point[i] > 0 > e.jacobian[i, i]
        ]
        species = [i for i, _ in found]
        if self.system.dimension > 1 and not self.system.logged.all():
            return {}
        return {i: size for i, size in found if species.count(i) == 1}

    @lazy
    def scale(self) -> Array:
        """A typical size for each coordinate, on which tolerances are based."""
        size = self.system.dimension
        if self.system.signed and self.window:
            return abs(np.array(self.window[: 2 * size], dtype=float)).reshape(size, 2).max(axis=1)
        points = [e.point for e in self.known] + [end for c in self.continua for end in c.ends]
        return np.array([max((abs(p[i]) for p in points), default=0) or 1.0 for i in range(size)])


def within(window: Point, point: Point) -> bool:
    return all(window[2 * i] <= n <= window[2 * i + 1] for i, n in enumerate(point))
