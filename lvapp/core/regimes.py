"""The outcome of competition between two species."""

from enum import StrEnum

from lvapp.models.system import System


class Regime(StrEnum):
    COEXISTENCE = "coexistence"
    SPECIES_1_WINS = "species 1 wins"
    SPECIES_2_WINS = "species 2 wins"
    FOUNDER_CONTROL = "founder control"
    NEUTRAL_LINE = "neutral line"


def invasion_signs(system: System) -> tuple[int, int]:
    """For each species, the sign of its growth when rare with its rival at capacity."""
    (b1, b2), ((a11, a12), (a21, a22)) = system.intrinsic, system.interaction
    first, second = b1 - a12 * b2 / a22, b2 - a21 * b1 / a11
    return (first > 0) - (first < 0), (second > 0) - (second < 0)


def regime_of(system: System) -> Regime | None:
    """The regime, or None if the system is not a pair of self-limited competitors."""
    if system.dimension != 2:
        return None
    if (system.b <= 0).any() or (system.a > 0).any() or not system.a.diagonal().all():
        return None
    first, second = invasion_signs(system)
    if first == second:
        return {1: Regime.COEXISTENCE, 0: Regime.NEUTRAL_LINE, -1: Regime.FOUNDER_CONTROL}[first]
    # On a border the nullclines meet on an axis, and the outer one still wins.
    return Regime.SPECIES_1_WINS if first > second else Regime.SPECIES_2_WINS
