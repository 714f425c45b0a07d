"""Describes the phase plot in words, for screen readers and for revealing it step by step."""

import math

from lvapp.analysis import Analysis
from lvapp.core.equilibria.nullclines import regions
from lvapp.core.equilibria.slices import Slice
from lvapp.explain.attractors import continuum_name, cycle_name, kind_name, listed
from lvapp.explain.axes import axis_titles, held_fixed
from lvapp.explain.fates import fates_of
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import called, plain
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import LotkaVolterra
from lvapp.scenario.reveal import Part, shown
from lvapp.view.axes import Plot
from lvapp.view.handles import handles_of

MOST_LISTED = 6
"""The most equilibria or trajectories that are described. Twice as many regions are."""


def description(analysis: Analysis) -> str:
    """Return a description of every part of the phase plot that is currently shown."""
    axes, parts = analysis.axes, sorted(shown(analysis.scenario))
    lined = axes.chosen if axes.graphed or analysis.phase_view.has_field else ()
    absent = {part for i, part in enumerate((Part.FIRST, Part.SECOND)) if i >= len(lined)}
    parts = [part for part in parts if part not in absent and (lined or part is not Part.REGIONS)]
    repeated = {Part.REGIONS, Part.EQUILIBRIA} if Part.STABILITY in parts else set()
    return " ".join(part_words(analysis, part) for part in parts if part not in repeated)


def part_title(analysis: Analysis, part: Part) -> str:
    """Return the heading for one part of the phase plot, such as "The equilibria"."""
    states = analysis.scenario.model.states
    if part in (Part.FIRST, Part.SECOND):
        own = called(states[part is Part.SECOND])
        curve = "The curve of the map" if analysis.system.discrete else "The growth curve"
        line = "curve of no change" if analysis.system.discrete else "nullcline"
        return curve if len(states) == 1 else f"The {line} of {own}"
    return "Their stability" if part is Part.STABILITY else f"The {part.name.lower()}"


def part_words(analysis: Analysis, part: Part) -> str:
    """Return the sentences that describe one part of the phase plot."""
    axes = analysis.axes
    single, webbed = axes.kind is Plot.LINE, axes.kind is Plot.COBWEB
    match part:
        case Part.AXES:
            return _axes(analysis)
        case Part.FIRST if webbed:
            order = analysis.phase_view.settings.iterate
            second = f" A second curve gives it {order} steps later." * (order > 1)
            return f"The curve gives the value one step later, for each present one.{second}"
        case Part.REGIONS if webbed:
            return "Where the curve is above the diagonal the value rises. Below, it falls."
        case Part.EQUILIBRIA if webbed:
            places = _equilibria(analysis, kinds=False)
            return f"Nothing changes where the curve meets the diagonal: {places}."
        case Part.FIRST if single:
            return "The curve gives the rate of change at each size."
        case Part.FIRST | Part.SECOND:
            drawn = sorted(axes.chosen) if analysis.phase_view.has_field else []
            return " ".join(_nullcline(analysis, i) for i in drawn[part is Part.SECOND :][:1])
        case Part.REGIONS if single:
            return "Where the curve is above 0 the state moves right, and where it is below, left."
        case Part.REGIONS:
            return "In each region, the two arrows together give the direction of change."
        case Part.EQUILIBRIA | Part.STABILITY if analysis.system.timed:
            decided = part is Part.STABILITY
            found = _equilibria(analysis, kinds=decided)
            words = f"The rates change with {axes.model.time}. States at rest throughout: {found}."
            return words + _landmarks(analysis) * decided
        case Part.EQUILIBRIA:
            where = "a line of each colour meets" if axes.whole else "every rate is 0"
            places = _equilibria(analysis, kinds=False)
            return f"Nothing changes where {'the curve meets 0' if single else where}: {places}."
        case Part.STABILITY:
            noun = "Fixed points" if analysis.system.discrete else "Equilibria"
            return f"{noun}: {_equilibria(analysis, kinds=True)}.{_landmarks(analysis)}"
    stairs = "Each step goes up or down to the curve, and then across to the diagonal. "
    return stairs * (webbed and bool(analysis.scenario.starts)) + _trajectories(analysis)


def nullclines_and_regions(analysis: Analysis) -> list[str]:
    """Describe where each nullcline meets the axes, and the direction of change in each region.

    A phase line or a cobweb gets a single general sentence. Any plot but a whole plane gets none.
    """
    if analysis.axes.graphed:
        return [part_words(analysis, Part.REGIONS)]
    if not analysis.axes.whole or analysis.system.timed:
        return []
    (left, right, bottom, top), states = analysis.window, analysis.scenario.model.states
    box = Slice(analysis.system, (0, 1), (0, 0)).domain((left, right, bottom, top))
    found: list[tuple[list[float], list[float]]] = []
    # The finer pass adds only new sign patterns, as it splits the tip of a thin wedge into pieces.
    for room in (0.025, 0.01):
        middles, signs = regions(analysis.system.rates, box, room)
        for middle, ways in zip(middles.T.tolist(), signs.T.tolist(), strict=True):
            if room > 0.01 or ways not in (known for _, known in found):
                found.append((middle, ways))
    words = [_nullcline(analysis, species) for species in (0, 1)]
    for middle, ways in found[: 2 * MOST_LISTED]:
        moves = [
            f"{s.label} {'rises' if way > 0 else 'falls'}"
            for s, way in zip(states, ways, strict=True)
        ]
        words.append(
            f"In the region around {point([float(f'{n:.3g}') for n in middle])}, {listed(moves)}."
        )
    return words


def _axes(analysis: Analysis) -> str:
    """Describe the axes, what the field holds fixed, and any zero-growth lines."""
    axes, phase, moment = analysis.axes, analysis.phase_view, analysis.phase_view.settings.moment
    ways = ("on the floor", "on the floor", "up") if axes.kind is Plot.BOX else ("across", "up")
    words = [
        f"{name}: {way}, {number(low)} to {number(high)}{', on a log scale' * log}."
        for name, way, (low, high), log in zip(
            axis_titles(axes), ways, phase.ends, axes.logs, strict=True
        )
    ]
    told = axes.kind is not Plot.COBWEB or Part.TRAJECTORIES in shown(analysis.scenario)
    if caption := held_fixed(phase, phase.slice_at(moment), moment) * told:
        words.append(f"{' '.join(caption)}.")
    if consumers := [axes.model.states[i].label for i in axes.consumers]:
        words.append(f"Lines show where growth is zero for {listed(consumers)}.")
    return " ".join(words)


def _nullcline(analysis: Analysis, species: int) -> str:
    """Describe one species' nullcline: its line style, and where it meets the positive axes."""
    model, values, system = analysis.scenario.model, analysis.scenario.values, analysis.system
    label, colour = (
        model.states[species].label,
        ("solid", "dashed", "dotted", "dashed")[min(species, 3)],
    )
    if not analysis.axes.whole:
        places = {}
    elif isinstance(system, LotkaVolterra):
        places = {axis: place for (i, axis), place in system.intercepts.items() if i == species}
    else:
        handles = handles_of(model, values, tuple(analysis.equilibria.scale.tolist()))
        places = {h.axis: h.place(values) for h in handles if h.species == species}
    ends = []
    for axis, place in places.items():
        if 0 < place < math.inf:
            tree = intercept_name(model, species, axis)
            symbol = f"{plain(model, tree)} = " if tree else ""
            ends.append(f"the {model.states[axis].label} axis at {symbol}{number(place)}")
    meets = f" It meets {listed(ends)}." if ends else ""
    when = " at the moment shown" * analysis.phase_view.moves
    return f"On the {colour} line, {label} neither rises nor falls{when}.{meets}"


def _equilibria(analysis: Analysis, kinds: bool) -> str:
    """List the equilibria in the window, each with its kind if `kinds` is true."""
    visible = analysis.visible
    parts = [
        f"{kind_name(e)} at {point(e.point)}" if kinds else point(e.point)
        for e in visible.equilibria[:MOST_LISTED]
    ]
    parts += [f"{n} more" for n in [len(visible.equilibria) - MOST_LISTED] if n > 0]
    parts += [f"a whole {continuum_name(c.dimension)}" for c in visible.continua[:1]]
    return listed(parts) if parts else "none in view"


def _landmarks(analysis: Analysis) -> str:
    """Return sentences on the separatrix and on what swings, each with a leading space."""
    words = " A separatrix through the saddle divides the two basins." * analysis.divided
    for cycle in analysis.cycles:
        words += f" There is {cycle_name(cycle)}."
    if analysis.system.discrete:
        words += " There is an invariant circle." * bool(analysis.long_run.circles)
        words += " Some orbits are chaotic." * bool(analysis.long_run.chaos)
    return words


def _trajectories(analysis: Analysis) -> str:
    starts = analysis.scenario.starts
    fates = zip(starts[:MOST_LISTED], fates_of(analysis, MOST_LISTED), strict=True)
    words = [f"From {point(start)}: {progress}." for start, (_, progress) in fates]
    words += [f"And {n} more." for n in [len(starts) - MOST_LISTED] if n > 0]
    return " ".join(words) or "There is no trajectory yet."
