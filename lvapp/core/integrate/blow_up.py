"""Orbits that run away: whether one reaches infinity, and when."""

from dataclasses import replace

import numpy as np

from lvapp.core.integrate.batch import Batch
from lvapp.core.integrate.coordinates import Stack
from lvapp.core.integrate.driver import WATCH
from lvapp.core.integrate.events import BatchEvent
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array, Mask, System

TOO_FAR = 1e100
"""No orbit is followed beyond this multiple of a variable's scale."""
HURRIED = 1e-3
"""Steps shorter than this share of the time so far may be those of a blow-up."""


class Escape(BatchEvent):
    """An orbit passes the bounds: wide ones normally, and tight ones once the steps shrink."""

    every = WATCH

    def __init__(self, batch: Batch, duration: float) -> None:
        super().__init__(batch)
        self.duration = duration
        sizes = np.maximum(abs(batch.points).max(axis=0), self.flow.scale)
        self.far = max(200, 1e-7 / self.flow.tolerance) * sizes
        """The tight bounds. The further out, the truer the estimated time of a blow-up."""
        self._bounded: Stack | None = None

    def happened(self, times: list[float], states: list[Array]) -> bool:
        if (stack := self.batch.stack) is not self._bounded:
            self._bounded = stack
            self._bounds = [stack.bounds(sizes) for sizes in (TOO_FAR * self.flow.scale, self.far)]
        step = (times[-1] - times[-1 - WATCH]) / WATCH
        low, high = self._bounds[step < HURRIED * (self.batch.time + times[-1])]
        return bool(np.count_nonzero((states[-1] > high) | (states[-1] < low)))

    def handle(self, stuck: bool = False) -> None:
        """Retire the orbit that has escaped or, if the solver is `stuck`, that is in its way."""
        batch, scale, points = self.batch, self.flow.scale, self.batch.points
        far: Mask = (abs(points) > self.far).any(axis=1)
        huge: Mask = (abs(points) >= TOO_FAR * scale).any(axis=1)
        speeds = np.where(batch.held, 0, abs(self.system.rates(points.T).T)) / (abs(points) + scale)
        haste = np.nan_to_num(speeds, nan=np.inf).max(axis=1) * batch.time
        row = int((huge if huge.any() else haste * (stuck | far)).argmax())
        if stuck and batch.stack.undefined is not None and haste[row] < 1e6 and not huge.any():
            row = batch.stack.undefined
        which = np.arange(len(points)) == row
        left = _time_to_infinity(self.system, points[row], batch.held[row], scale)
        if left is not None and left <= min(0.02 * batch.time, self.duration - batch.time):
            batch.retire(which, outcome=Outcome.BLOW_UP, lasts_until=batch.time + left)
        elif huge[row] or (stuck and (abs(points[row]) > 1e6 * scale).any()):
            batch.retire(which, outcome=Outcome.ESCAPED)
        elif stuck:
            batch.retire(which, outcome=Outcome.UNDEFINED)
        else:  # it is only a tall spike
            self.far, self._bounded = np.maximum(self.far, 10 * abs(points[row])), None


def within_floats(solution: Solution, scale: Array) -> Solution:
    """Return a solution cut off at `TOO_FAR`. In logarithms, one long step can pass far beyond."""
    if not solution.logged.any():
        return solution
    logs = solution.changes + (np.log(abs(solution.origin)) - np.log(scale))[:, None]
    logs = logs[solution.logged].max(axis=0)
    if not (step := int((logs > np.log(TOO_FAR)).argmax())):
        return solution
    around = slice(step - 1, step + 1)
    time = float(np.interp(np.log(TOO_FAR), logs[around], solution.times[around]))
    cut = solution.between(solution.times[0], time)
    if solution.outcome is Outcome.BLOW_UP:
        return replace(cut, outcome=Outcome.BLOW_UP, lasts_until=solution.lasts_until)
    return replace(cut, outcome=Outcome.ESCAPED)


def _time_to_infinity(system: System, point: Array, held: Mask, scale: Array) -> float | None:
    """Return the time left, if the fastest variable gains speed as a power of its size for good."""
    rates = np.where(held, 0.0, system.rates(point))
    lead = int(np.nan_to_num(abs(rates) / (abs(point) + scale)).argmax())
    # Along the direction of travel, at ever greater distances.
    further = point[:, None] + (rates * point[lead] / rates[lead])[:, None] * [0, 1, 1e3, 1e9, 1e30]
    paces = system.rates(further)[lead] / further[lead]
    if not paces[0] > 0 or not (paces[1:] > 1.001 * paces[0]).all():
        return None
    return float(np.log(2) / np.log(paces[1] / paces[0]) / paces[0])
