"""The equilibria of rates that depend on time: points that are at rest at every moment."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind, blocks_of, classify
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask, over_one_denominator
from lvapp.models.timed import Timed

STEPS_A_WAVE, STEPS_A_DECAY, MOST_STEPS = 256, 3, 8192
"""How finely a period is cut: for each turn of its fastest wave, for the time constant of its
fastest eigenvalue, and in all."""
RESOLVED = 1e-9
"""A Floquet multiplier below this share of the largest is lost in rounding."""
NEUTRAL = 1e-6
"""A Floquet exponent below this share of the Jacobian's largest entry counts as 0."""

_GAUSS = 0.5 + np.array([-1, 1]) * np.sqrt(3) / 6


@np.errstate(all="ignore")
def constant_solutions(system: Timed, candidates: Sequence[Equilibrium]) -> tuple[Equilibrium, ...]:
    """Return those of some equilibria that stay at rest, if their stability can be told.

    The `candidates` are those of the frozen system at its first draw of `arbitrary_values`.
    """
    other, found = Nonlinear(system.frozen, system.arbitrary_values(1), False), []
    times = system.sample_times
    for one in candidates:
        point = np.array(one.point)[:, None]
        if not one.eigenvalues or not other.balanced(point)[0]:
            continue
        # Under a min or a step, an input may matter only at some times.
        moments = system.with_clock(point.repeat(len(times), axis=1), times)
        moments = moments[:, np.isfinite(system.clocked.rates(moments)).all(axis=0)]
        if not system.rests_at(moments):
            continue
        size = system.dimension
        seen = np.vstack(
            [other.jacobians(point), system.clocked.jacobians(moments)[:, :size, :size]]
        )
        varies = (abs(seen - one.jacobian) > 1e-11 * abs(one.jacobian)).any(axis=0)
        if not varies.any():
            found.append(_by_eigenvalues(one, one.jacobian))
        elif system.period and not system.clocked.switches:  # even steps could miss a pulse
            found += filter(None, [_by_floquet(system, system.period, one, varies)])
    return tuple(found)


def _by_eigenvalues(one: Equilibrium, jacobian: Array) -> Equilibrium:
    kind, eigenvalues = classify(*over_one_denominator(jacobian.tolist()), noise=1e-11)
    return Equilibrium(one.point, kind, eigenvalues, jacobian)


def _by_floquet(system: Timed, period: float, one: Equilibrium, varies: Mask) -> Equilibrium | None:
    """Return the equilibrium with its Floquet exponents as eigenvalues, or None if they are lost.

    Variables that feed back on each other form a block. For a block that is constant, or of one
    variable, the exponents are the eigenvalues of the mean Jacobian.
    """
    size, waves = len(one.point), round(period / min(system.forcing.periods)) or 1
    fastest = max(map(abs, one.eigenvalues))
    count = int(min(max(STEPS_A_WAVE * waves, STEPS_A_DECAY * fastest * period), MOST_STEPS))
    times = (period / count * (np.arange(count)[:, None] + _GAUSS)).ravel()
    points = np.vstack([np.tile(np.array(one.point)[:, None], len(times)), times])
    jacobians = system.clocked.jacobians(points)[:, :size, :size]
    if not np.isfinite(jacobians).all():
        return None
    mean, largest = jacobians.mean(axis=0), abs(jacobians).max(axis=0)
    mean[abs(mean) < 1e-12 * largest] = 0
    blocks = [np.ix_(members, members) for members in blocks_of(largest > 0)]
    if not any(varies[block].any() and mean[block].size > 1 for block in blocks):
        found = _by_eigenvalues(one, mean)  # but a node and a spiral differ only at fixed rates
        return replace(found, kind=Kind(found.kind.stability), floquet=True)
    parts = [_exponents(jacobians[:, block[0], block[1]], period) for block in blocks]
    if not np.isfinite(exponents := np.concatenate(parts)).all():
        return None
    exponents.real[abs(exponents.real) < NEUTRAL * largest.max()] = 0
    kind = {0: Kind.STABLE, size: Kind.UNSTABLE}.get(int((exponents.real > 0).sum()), Kind.SADDLE)
    ordered = tuple(sorted(exponents.tolist(), key=lambda z: (-z.real, -z.imag)))
    kind = kind if exponents.real.all() else Kind.NON_HYPERBOLIC
    return Equilibrium(one.point, kind, ordered, mean, floquet=True)


def _exponents(jacobians: Array, period: float) -> np.ndarray:
    """Return Floquet exponents, by Magnus's method of order 4. NaN marks one that is lost.

    `jacobians` has two for each step, at its Gauss points.
    """
    trace = np.trace(jacobians.mean(axis=0))
    if jacobians.shape[1] == 1:
        return np.array([trace], complex)
    early, late, step = jacobians[::2], jacobians[1::2], 2 * period / len(jacobians)
    if step * abs(np.linalg.eigvals(early[::16])).max() > 1:  # too stiff for these steps
        return np.array([np.nan], complex)
    twist = np.sqrt(3) / 12 * step**2 * (late @ early - early @ late)
    factors, growth = expm(step / 2 * (early + late) + twist), 0.0
    while len(factors) > 1:  # multiply them in pairs, the later on the left
        even = len(factors) // 2 * 2
        factors = np.vstack([factors[1:even:2] @ factors[:even:2], factors[even:]])
        norms = abs(factors).max(axis=(1, 2), keepdims=True)
        factors, growth = factors / norms, growth + np.log(norms).sum()
    multipliers = np.linalg.eigvals(factors[0]).astype(complex)
    exponents = (np.log(multipliers) + growth) / period
    lost = abs(multipliers) < RESOLVED * abs(multipliers).max()
    # The exponents add up to the mean trace (Liouville), which gives one that is lost.
    exponents[lost] = trace - exponents[~lost].real.sum() if lost.sum() == 1 else np.nan
    return exponents
