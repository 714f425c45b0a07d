"""The bifurcations of a map's periodic orbits.

An orbit of period p is a fixed point of the p-th iterate. So the same continuation follows it, from
the last value at which the orbit diagram has it, until it ceases to attract.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from lvapp.core.bifurcation.continuation import Node, Span, Tracer
from lvapp.core.bifurcation.events import Event, EventKind, jacobian, turning_event, where
from lvapp.core.bifurcation.orbit_diagram import Thread
from lvapp.core.bifurcation.spectrum import growth_of, spectra
from lvapp.core.budget import Budget
from lvapp.models.system import Array
from lvapp.models.varied import Repeated, Varied

EVALUATIONS = 40_000
LONGEST_PERIOD, MOST_THREADS = 64, 24
NODES = 60
"""The most steps from the end of a thread to its bifurcation."""
FURTHEST = 1e8


@np.errstate(all="ignore")
def periodic_events(
    varied: Varied, span: Span, scale: Array, threads: Sequence[Thread]
) -> list[Event]:
    """Return the bifurcations at the ends of the longest threads of period 2 or more."""
    budget, found = Budget(EVALUATIONS), list[Event]()
    chosen = [one for one in threads if 1 < one.period <= LONGEST_PERIOD]
    chosen.sort(key=lambda one: (-len(one.values) + sum(one.halves), one.period))
    bounds = [(-FURTHEST * n, FURTHEST * n) for n in scale.tolist()]
    for thread in chosen[:MOST_THREADS]:
        repeated = Repeated(varied, thread.period)
        for end, halves in zip((0, -1), thread.halves, strict=True):
            if halves or budget.spent:
                continue  # that is the flip of the shorter orbit
            orbit = thread.points[:, :, end]
            present = tuple((orbit.any(axis=0) | ~np.array(varied.factored)).tolist())
            tracer = Tracer(repeated, span, tuple(scale.tolist()), bounds, present, budget, False)
            # The state that is most apart from the others is the best conditioned.
            gaps = np.sort(abs((orbit[:, None] - orbit) / scale).max(axis=2), axis=1)[:, 1]
            point = tuple(orbit[gaps.argmax()].tolist())
            event = _end_of(tracer, repeated, float(thread.values[end]), point, bool(end))
            if event and not any(_same(event, other, span) for other in found):
                found.append(event)
    return found


def _end_of(
    tracer: Tracer, repeated: Repeated, value: float, point: tuple[float, ...], rising: bool
) -> Event | None:
    """Return the event at which a stable orbit ends, as the parameter rises or falls."""

    def lead(node: Node) -> complex:
        return complex(spectra(jacobian(tracer, node), discrete=True)[0])

    def growth(node: Node | None) -> float:
        return float(growth_of(np.array(lead(node)), discrete=True)) if node else math.inf

    def is_over(nodes: list[Node]) -> bool:
        turned = (nodes[-1].tangent[-1] > 0) != rising
        return growth(nodes[-1]) > 0 or turned or len(nodes) > NODES

    nodes = tracer.towards(value, point, rising, is_over)
    if len(nodes) < 2 or not growth(nodes[-2]) < 0 < growth(nodes[-1]):
        return None
    before, after = nodes[-2:]

    def at(share: float) -> Node | None:
        if share in (0, 1):
            return after if share else before
        guess = tracer.between(before, after, share)  # a step may span a whole window
        return guess and tracer.node(guess.place, before.tangent, before.tangent)

    node = at(brentq(lambda share: growth(at(share)), 0, 1, xtol=1e-13, maxiter=40, disp=False))
    if not node or not abs(growth(node)) < 1e-6:
        return None  # the multiplier jumps, at a corner of the map
    orbit = np.array(repeated.orbit(node.value, node.point))
    if (abs(orbit[1:] - orbit[0]) / tracer.scales).max(axis=1).min() < 1e-5:
        return None  # it has merged into a shorter orbit
    states = sorted(map(tuple, orbit.tolist()), reverse=True)
    value, point, others = where(tracer, node)[0], states[0], tuple(states[1:])
    if abs(lead(node)) > 1e-5:
        return turning_event(value, point, lead(node), rising, True, others)
    if before.tangent[-1] * after.tangent[-1] < 0:
        return Event(EventKind.FOLD, value, point, rising, stable=True, others=others)
    terms = np.reshape(node.terms[len(point) : -len(point)], (len(point), -1))
    invaders = [i for i, here in enumerate(tracer.present) if not here and abs(terms[i, i]) < 1e-5]
    if invaders:
        return Event(EventKind.TRANSCRITICAL, value, point, not rising, (*invaders,), others=others)
    return None


def _same(event: Event, other: Event, span: Span) -> bool:
    return (
        (event.kind, event.steps) == (other.kind, other.steps)
        and abs(span.place(event.value) - span.place(other.value)) < 1e-5
        and np.allclose(event.point, other.point, 1e-3, 0)
    )
