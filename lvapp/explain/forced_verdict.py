"""The verdict for rates that depend on time."""

from lvapp.analysis import Analysis
from lvapp.core.attractors.forced import Response
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.regions import scattered
from lvapp.explain.attractors import alternatives, counted, listed, others, ranges, resting_states
from lvapp.explain.findings import UNSOUGHT, Verdict
from lvapp.explain.method import search_method
from lvapp.explain.notation import number, point
from lvapp.explain.observations import CUT_SHORT, IRREGULAR, RESTLESS
from lvapp.explain.totals import at_these_totals, total_words
from lvapp.explain.typeset import rate_name
from lvapp.models.model import Model
from lvapp.models.timed import Timed

MOST_NAMED = 4
NO_RESPONSE = "No stable periodic response was found: see the trajectories."
NO_PERIOD = "The equations are non-autonomous. See each trajectory for what becomes of it."


def forced_verdict(analysis: Analysis) -> Verdict:
    """Return what was found to attract: periodic responses, chaos and constant solutions."""
    model, period, run = analysis.scenario.model, analysis.system.period, analysis.long_run
    known = (analysis.at_totals or analysis.equilibria).known
    if analysis.positive:  # what lies beyond the axes is no state of populations
        known = tuple(e for e in known if min(e.point) >= 0)
    resting = _resting(analysis)
    if not period:
        slopes = f"Each solution has the slope {rate_name(model, model.states[0])} at every point."
        closing = NO_PERIOD if model.states[1:] else slopes
        words = [total_words(analysis), resting or _constant(model, known), closing]
        reason, method = " ".join(filter(None, words)), search_method(analysis, run)
        return Verdict(f"The rates change with {model.time}", reason, method=method)
    if not run.sought:
        return UNSOUGHT
    responses = [one for one in run.cycles if isinstance(one, Response)]
    if analysis.positive:
        responses = [one for one in responses if min(one.extremes[0]) >= -1e-9 * max(one.scale)]
    stable = sorted((one for one in responses if one.stable), key=lambda one: one.period)
    sinks, chaos = [e for e in known if e.attracts], [c for c in run.chaos if not c.may_settle]
    goals = [*(_place(model, e) for e in sinks), *(_name(model, one, stable) for one in stable)]
    sentences = [f"The forcing has period {number(period)}.", total_words(analysis)]
    nearby = f"{at_these_totals(analysis)}, nearby" if analysis.at_totals else "Nearby"
    if chaos:
        exponent = number(chaos[0].exponent, 1)
        sentences += [f"Nearby starts diverge: the Lyapunov exponent is about {exponent}."]
    if len(goals) == 1 and stable:
        sentences += [f"{nearby} starts approach {goals[0]}, with {ranges(model, stable[0])}."]
        sentences += [_absent(analysis, stable[0])]
    elif goals:
        more = [others(len(goals) - MOST_NAMED)] * (len(goals) > MOST_NAMED)
        sentences += [f"{nearby} starts approach {listed(goals[:MOST_NAMED] + more, 'or')}."]
    for one in [one for one in responses if not one.stable][:1]:
        does = (
            "leave it"
            if one.stability == "unstable"
            else "were seen neither to approach nor to leave it"
        )
        sentences += [f"One solution has period {number(one.period)}, and nearby starts {does}."]
    sentences += [
        "Some solutions repeat, and so do their neighbours." * run.closed,
        IRREGULAR * (len(chaos) < len(run.chaos)),
        RESTLESS * run.restless,
        "" if goals or chaos else resting or _constant(model, known),
        NO_RESPONSE * (not (goals or chaos or responses or run.closed or resting)),
        _extinction(analysis),
        CUT_SHORT * (not run.complete),
    ]
    options = [
        (chaos, "Probably chaotic"),
        (stable and sinks, "Periodic or constant response"),
        (stable[1:], counted(len(stable), "periodic response")),
        (stable and stable[0].periods > 1, f"Repeats every {stable and stable[0].periods} periods"),
        (stable, "Periodic response"),
        (sinks, alternatives(len(sinks)) if sinks[1:] else "Stable constant solution"),
        (run.closed, "Periodic solutions"),
        (run.restless, "Outcome not determined"),
        (resting, "Many constant solutions"),
        (True, "Outcome not determined"),
    ]
    headline = next(words for holds, words in options if holds)
    return Verdict(headline, " ".join(filter(None, sentences)), method=search_method(analysis, run))


def _name(model: Model, response: Response, all_stable: list[Response]) -> str:
    """Name a response by its period and, if another has the same, by how far it swings."""
    name = f"a response of period {number(response.period)}"
    if sum(other.periods == response.periods for other in all_stable) > 1:
        name += f" out to {model.states[0].label} = {number(response.extremes[1][0], 3)}"
    return name


def _absent(analysis: Analysis, response: Response) -> str:
    """Name the species that a response is without, as after a washout."""
    sizes = zip(
        analysis.scenario.model.states, analysis.system.factored, *response.extremes, strict=True
    )
    gone = [state.label for state, factor, low, high in sizes if factor and low == high == 0]
    return f"{listed(gone)} {'die' if gone[1:] else 'dies'} out." if gone else ""


def _extinction(analysis: Analysis) -> str:
    """Say that a population can reach 0 in a finite time, if some start shows it."""
    held = sorted({i for path in analysis.segments for i in path[-1].held})
    labels = [analysis.scenario.model.states[i].label for i in held]
    who = "a population" if held[3:] else listed(labels, "or") if held else ""
    return f"Where {who} runs low it can die out in a finite time." * bool(held)


def _resting(analysis: Analysis) -> str:
    """Name the states, such as E = I = 0, that are all at rest at all times, or return ""."""
    system, frozen = analysis.system, analysis.equilibria.frozen
    assert isinstance(system, Timed)
    times, found = system.sample_times, []
    for continuum in frozen.continua if frozen else ():
        points = analysis.equilibria.scale[:, None] * scattered(system.dimension, len(times))
        points[list(continuum.absent)] = 0
        zeros = resting_states(analysis.scenario.model, continuum)
        if zeros and system.rests_at(system.with_clock(points, times)):
            found.append(zeros)
    return f"Every state with {' or with '.join(found[:2])} is a constant solution." * bool(found)


def _place(model: Model, rest: Equilibrium) -> str:
    return (
        point(rest.point) if model.states[1:] else f"{model.states[0].label} = {point(rest.point)}"
    )


def _constant(model: Model, known: tuple[Equilibrium, ...]) -> str:
    """Name the states that are at rest at all times, or return "" if none is known."""
    if not known or len(known) > (MOST_NAMED if len(model.states) <= 3 else 2):
        return ""
    verb = "are constant solutions" if known[1:] else "is a constant solution"
    return f"{listed([_place(model, e) for e in known])} {verb}."
