"""The verdict for linear equations that are driven in time: resonance, beats and convergence."""

import ast
import math
from functools import lru_cache

import numpy as np

from lvapp.analysis import Analysis
from lvapp.equations.expression import TIME, names_in
from lvapp.explain.findings import Verdict
from lvapp.explain.notation import number
from lvapp.models.model import Model
from lvapp.models.system import Array, System

METHOD = (
    "The equations are linear with constant coefficients, so the gap between any two solutions "
    "obeys the same equations without the forcing, and the eigenvalues say what it does."
)
SAMPLES = 512
"""The moments in a period at which the forcing is sampled, to find its Fourier coefficient."""
CLOSE = 0.25
"""Two frequencies make beats if they differ by less than this share."""


def driven_verdict(analysis: Analysis) -> Verdict | None:
    """Return the verdict for a linear slope field or an undamped oscillator, or else None."""
    system, model = analysis.system, analysis.scenario.model
    if system.dimension > 2 or system.floored or not _is_linear(model.unnamed):
        return None
    matrix = system.at(1.0).jacobians(np.ones((system.dimension, 1)))[0]
    if not np.isfinite(matrix).all():
        return None
    if system.dimension == 1:
        return None if system.period else _slope_field(model, float(matrix[0, 0]))
    if not system.period or system.discontinuities or matrix.trace() or np.linalg.det(matrix) <= 0:
        return None
    return _undamped(system, matrix, system.period)


def _slope_field(model: Model, rate: float) -> Verdict:
    """Say whether the solutions of y′ = ay + f(t) close in on each other."""
    if not rate:
        reason = f"The slope depends on {model.time} alone, so solutions differ by a constant."
        return Verdict("Parallel solutions", reason, method=METHOD)
    headline, verb = (
        ("Solutions diverge", "doubles") if rate > 0 else ("Solutions converge", "halves")
    )
    span = number(math.log(2) / abs(rate))
    reason = f"The gap between any two solutions {verb} whenever {model.time} grows by {span}."
    return Verdict(headline, reason, method=METHOD)


def _undamped(system: System, matrix: Array, period: float) -> Verdict | None:
    """Say how an oscillator with no damping responds, or return None if there is no forcing."""
    natural, driving = math.sqrt(np.linalg.det(matrix)), 2 * math.pi / period
    times = period * np.arange(SAMPLES) / SAMPLES
    forcing = system.rates_after(np.zeros((2, SAMPLES)), times)
    values, vectors = np.linalg.eig(matrix.T)
    felt = vectors[:, values.imag.argmax()].dot(forcing)  # by the mode that turns as e^(iωt)
    if not np.isfinite(felt).all() or not (size := abs(felt - felt[0]).max()):
        return None
    own, ratio = number(2 * math.pi / natural), natural / driving
    harmonic = round(ratio)
    strength = abs((felt * np.exp(-1j * harmonic * driving * times)).mean()) / size
    excited = 0 < harmonic < SAMPLES / 4 and strength > 1e-6
    if excited and math.isclose(ratio, harmonic, rel_tol=1e-12):
        reason = (
            f"It is driven at its natural period, {own}, with no damping, so the amplitude grows "
            "in proportion to the time."
        )
        return Verdict("Resonance", reason, method=METHOD)
    reason = f"A free oscillation of period {own} never decays, and adds to the forced one"
    if excited and harmonic == 1 and abs(ratio - 1) < CLOSE:
        beat = number(2 * math.pi / abs(natural - driving))
        return Verdict("Beats", f"{reason}. Together they beat with period {beat}.", method=METHOD)
    return Verdict("Undamped oscillations", f"{reason}, of period {number(period)}.", method=METHOD)


@lru_cache(64)
def _is_linear(model: Model) -> bool:
    """Return whether each rate is a constant combination of the variables, plus a forcing."""
    variables = {state.name for state in model.states}

    def constant(tree: ast.expr) -> bool:
        return {*variables, TIME}.isdisjoint(names_in(tree))

    def linear(tree: ast.expr) -> bool:
        match tree:
            case ast.UnaryOp(_, operand):
                return linear(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return linear(left) and linear(right)
            case ast.BinOp(left, ast.Mult() | ast.Div(), right) if constant(right):
                return linear(left)
            case ast.BinOp(left, ast.Mult(), right) if constant(left):
                return linear(right)
        return isinstance(tree, ast.Name) or variables.isdisjoint(names_in(tree))

    return all(linear(state.rate) for state in model.states)
