"""Describes in words how a fixed-step method did in the step-size lab."""

import math

from lvapp.core.step_size_trial import MOST_STEPS, Trial
from lvapp.explain.notation import number

MEASURABLE = 1e-9
"""The least relative error to report. Below it, the reference solution is no more accurate."""
_IN_CHAOS = (
    "The two curves part, as in chaos any error grows. A smaller h only delays that, and late in "
    "the run the finely computed curve is not exact either."
)
_BLOW_UP = "Then the true curve blows up, and no fixed step can follow it. Try a shorter duration."


def trial_headline(trial: Trial) -> str:
    """Return a short heading with the method's name, whether it fails, and its step size."""
    return f"{trial.method.name}{' fails' if trial.failed else ''}, h = {number(trial.step)}"


def trial_words(trial: Trial) -> list[str]:
    """Return sentences on any failure, the largest error, and the effect of halving the step."""
    count = len(trial.times) - 1
    if not count and math.isfinite(trial.error):
        return ["One step is longer than the whole run. Choose a smaller h."]
    if trial.chaotic and trial.strays and not trial.failed:
        return [_IN_CHAOS]
    words = _failure(trial) if trial.failed else []
    if trial.relative_error < MEASURABLE:
        return [*words, f"After {count} steps the error is too small to measure."]
    if math.isfinite(trial.error):
        steps = f"{'the first ' * (count == MOST_STEPS)}{count} step{'s' * (count != 1)}"
        words.append(f"Largest error in {steps}: {number(trial.error, 3)}.")
    if trial.blows_up:
        return [*words, _BLOW_UP]
    measurable = trial.halved_error > MEASURABLE * trial.error / trial.relative_error
    if not trial.failed and measurable and math.isfinite(trial.halved_error):
        order = trial.method.order
        # With half the step, the lab itself would reach `MOST_STEPS` and so cover less time.
        halving = "Over the same time, halving" if 2 * count >= MOST_STEPS else "Halving"
        words.append(f"{halving} h divides it by {number(trial.error / trial.halved_error, 3)}.")
        words.append(
            f"For small h that tends to {2**order}, as the method has order {order}."
            if trial.smooth
            else f"The method’s order of {order} holds for smooth rates, and here they are not."
        )
    return words


def _failure(trial: Trial) -> list[str]:
    """Return a message that names the method's worst symptom, and advises a smaller step."""
    if not math.isfinite(trial.error):
        symptom = f"its numbers break down after time {number(float(trial.times[-1]))}"
    elif trial.unstable:
        factor = number(trial.amplification or 0, 3)
        symptom = f"near the stable equilibrium, each step multiplies the distance by {factor}"
    elif trial.crosses_zero:
        symptom = "it passes through 0, which the true curve never does"
    else:
        symptom = "it strays far from the true curve"
    return [f"This is the method’s failure, not the model’s: {symptom}. Choose a smaller h."]
