"""The outcome between two self-limited species that can each live alone."""

from collections.abc import Sequence
from enum import StrEnum

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.integer_algebra import determinant
from lvapp.models.system import LotkaVolterra, System


class Regime(StrEnum):
    COEXISTENCE = "coexistence"
    SPECIES_1_WINS = "species 1 wins"
    SPECIES_2_WINS = "species 2 wins"
    FOUNDER_CONTROL = "founder control"
    NEUTRAL_LINE = "neutral line"
    RUNAWAY = "runaway"


def regime_of(system: System) -> Regime | None:
    """Return the regime of a Lotka–Volterra pair that each have a capacity, and otherwise None."""
    if not isinstance(system, LotkaVolterra) or system.dimension != 2:
        return None
    (b1, b2), ((a11, a12), (a21, a22)) = system.whole_b, system.whole_a
    if min(b1, b2, -a11, -a22) <= 0:
        return None
    # The sign of each species' growth when it is rare and its rival is at capacity.
    first, second = ((g > 0) - (g < 0) for g in (a12 * b2 - b1 * a22, a21 * b1 - b2 * a11))
    if first == second == 1:
        return Regime.COEXISTENCE if determinant(system.whole_a) > 0 else Regime.RUNAWAY
    if first == second:
        return Regime.FOUNDER_CONTROL if first else Regime.NEUTRAL_LINE
    # On a border the nullclines meet on an axis, and the outer one still wins.
    return Regime.SPECIES_1_WINS if first > second else Regime.SPECIES_2_WINS


def regime_of_attractors(equilibria: Sequence[Equilibrium]) -> Regime | None:
    """Return the regime of a bounded pair with curved nullclines, from its stable equilibria."""
    stable = [e.present for e in equilibria if e.stable]
    if len(stable) > 1:
        return Regime.FOUNDER_CONTROL
    return _SURVIVORS.get(stable[0]) if stable else None


_SURVIVORS: dict[tuple[bool, ...], Regime] = {
    (True, True): Regime.COEXISTENCE,
    (True, False): Regime.SPECIES_1_WINS,
    (False, True): Regime.SPECIES_2_WINS,
}
