"""Says what the data of a fit cannot determine, and why."""

from lvapp.explain.attractors import listed
from lvapp.explain.notation import number
from lvapp.fitting.results import Quantity, Results
from lvapp.models.model import Family


def undetermined_words(results: Results) -> list[str]:
    """Return a warning for each kind of parameter or start that the data leave open."""
    fitted, estimate, warnings = results.fitted, results.estimate, []
    groups = estimate.confounded
    if idle := [fitted[group[0]] for group in groups if len(group) == 1]:
        verb = "they have" if idle[1:] else "it has"
        warnings.append(f"{_cannot(idle)}: {verb} no effect on what was counted.")
    for group in (group for group in groups if group[1:]):
        counting = bool(results.data.uncounted) and group[-1] >= len(results.unknowns.free)
        warnings.append(
            f"{_cannot([fitted[k] for k in group])}: they matter only in combination. "
            f"{_product(results, group)}Hold one at a value that you know"
            f"{', or count another variable' * counting}."
        )
    said = [fitted[k] for group in groups for k in group]
    if vague := [q for q in results.undetermined if q not in said]:
        designed = results.task.model.family is Family.COMPETITION and not results.data.cultures[1:]
        remedy = "Add each species grown alone" if designed else "Count over a longer time"
        remedy = "Count over a wider range of sizes" if results.model.discrete else remedy
        remedy = "Count another variable" if results.data.uncounted else remedy
        warnings.append(
            f"{_cannot(vague)}: very different values fit as well. "
            f"{remedy}, or hold a value that you know."
        )
    return warnings


def _cannot(quantities: list[Quantity]) -> str:
    return f"These data cannot determine {listed([q.label for q in quantities])}"


def _product(results: Results, group: list[int]) -> str:
    """Return a sentence on the product or the ratio of a pair if that is determined, or nothing."""
    for sign, power in (("·", 1), ("/", -1)) if len(group) == 2 else ():
        if found := results.estimate.product(group[0], group[1], power):
            (value, low, high), name = found, sign.join(results.fitted[k].label for k in group)
            return f"They give {name} = {number(value)} ({number(low, 3)} to {number(high, 3)}). "
    return ""
