"""How a method of fixed steps has done, in words."""

import math

from lvapp.core.fixed_step import MOST_STEPS, Trial
from lvapp.explain.notation import number

MEASURABLE = 1e-9
"""Below this relative error, the accurate curve is no longer the better of the two."""


def trial_headline(trial: Trial) -> str:
    return f"{trial.method.name}{' fails' if trial.failed else ''}, h = {number(trial.step)}"


def trial_words(trial: Trial) -> list[str]:
    count = len(trial.times) - 1
    if not count and math.isfinite(trial.error):
        return ["One step is longer than the whole run. Choose a smaller h."]
    words = _failure(trial) if trial.failed else []
    if trial.relative_error < MEASURABLE:
        return [*words, f"After {count} steps the error is too small to measure."]
    if math.isfinite(trial.error):
        steps = f"{'the first ' * (count == MOST_STEPS)}{count} step{'s' * (count != 1)}"
        words.append(f"Largest error in {steps}: {number(trial.error, 3)}.")
    measurable = trial.halved_error > MEASURABLE * trial.error / trial.relative_error
    if not trial.failed and measurable and math.isfinite(trial.halved_error):
        order = trial.method.order
        words.append(
            f"Halving h divides it by {number(trial.error / trial.halved_error, 3)}. "
            f"For small h that tends to {2**order}, as the method has order {order}."
        )
    return words


def _failure(trial: Trial) -> list[str]:
    if not math.isfinite(trial.error):
        symptom = f"its numbers break down after time {number(float(trial.times[-1]))}"
    elif trial.crosses_zero:
        symptom = "it takes a population through 0"
    elif (trial.amplification or 0) >= 1:
        factor = number(trial.amplification or 0, 3)
        symptom = f"near the stable equilibrium, each step multiplies the distance by {factor}"
    else:
        symptom = "it strays far from the true curve"
    return [f"This is the method’s failure, not the model’s: {symptom}. Choose a smaller h."]
