"""The worked steps for rates that depend on time."""

from lvapp.core.attractors.forced import Response
from lvapp.explain.attractors import cycle_range
from lvapp.explain.notation import eigenvalue_texts, number
from lvapp.explain.reasons import reasons
from lvapp.explain.steps.places import MOST_WORKED, most_worked, place
from lvapp.explain.steps.rounding import figure
from lvapp.explain.steps.working import Heading, Line, Section, Working, equal

_FLOQUET = (
    "The Jacobian there varies with time, so its eigenvalues at one moment do not decide. The "
    "mean rates at which perturbations grow over a period do. These Floquet exponents are"
)


def forcing(w: Working) -> Section:
    """Return the section that says what the time in the rates means for the analysis."""
    time, period = w.model.time, w.analysis.system.period
    words = (
        f"The rates depend on {time}. A state at which they are 0 at one moment need not stay at "
        "rest, so setting them to 0 does not show where solutions go."
    )
    repeats = (
        Line("The rates repeat, with the least period", equal("T", figure(period)))
        if period
        else Line("No period was found in the rates, so each solution is followed numerically.")
    )
    return Section(f"The rates change with {time}", [Line(words), repeats])


def constant_solutions(w: Working) -> Section:
    """Return the section on the states that are at rest at all times. Often it is empty."""
    known = [e for e in w.analysis.equilibria.known if min(e.point) >= 0 or not w.analysis.positive]
    lines: list[Line | Heading] = []
    for e in sorted(known, key=lambda e: not e.attracts)[: most_worked(w)]:
        how = _FLOQUET if e.floquet else "The Jacobian there is constant, with the eigenvalues"
        lines += [
            Heading(f"At {place(e.point)}: {e.kind}", e.stability),
            Line(
                f"Every rate is 0 there at all times. {how}",
                equal("λ", ", ".join(eigenvalue_texts(e.eigenvalues, figure))),
            ),
            Line(reasons([e])),
        ]
    return Section("Constant solutions", lines)


def responses(w: Working) -> Section:
    """Return the section on the solutions that repeat with the rates, if any were found."""
    found = [one for one in w.analysis.cycles if isinstance(one, Response)]
    words = (
        "Follow a state for one period T, and note where it is then. A solution repeats if this "
        "once-a-period map brings it back. Such states are found numerically, by Newton’s method."
    )
    lines: list[Line | Heading] = [Line(words)] * bool(found)
    for one in found[:MOST_WORKED]:
        states = [place(state) for state in one.at_phase(0).T.tolist()]
        shown = [*states, states[0]] if len(states) <= 4 else [*states[:2], "…", states[0]]
        period = f"{one.periods}T = " * (one.periods > 1) + number(one.period)
        lines += [
            Heading(f"Period {period}: {one.stability}"),
            Line(f"From {w.model.time} = 0, the map gives {' → '.join(shown)}."),
            Line(f"It ranges over {cycle_range(w.model, one)}."),
        ]
    return Section("Periodic responses", lines)
