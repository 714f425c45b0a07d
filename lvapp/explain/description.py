"""Describes the phase plot in words, for screen readers and for revealing it step by step."""

import math

from lvapp.analysis import Analysis
from lvapp.core.equilibria.nullclines import regions
from lvapp.explain.attractors import continuum_name, cycle_name, kind_name, listed
from lvapp.explain.fates import fates_of
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import axis_title, called, plain
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import LotkaVolterra
from lvapp.scenario.reveal import STAGES, Part, shown
from lvapp.view.handles import handles_of

MOST_LISTED = 6
"""The most equilibria or trajectories that are described. Twice as many regions are."""


def description(analysis: Analysis) -> str:
    """Return a description of every part of the phase plot that is currently shown."""
    size = analysis.system.dimension
    parts = [p for p in sorted(shown(analysis.scenario)) if p in STAGES[min(size, 3)]]
    repeated = {Part.REGIONS, Part.EQUILIBRIA} if Part.STABILITY in parts else set()
    return " ".join(part_words(analysis, part) for part in parts if part not in repeated)


def part_title(analysis: Analysis, part: Part) -> str:
    """Return the heading for one part of the phase plot, such as "The equilibria"."""
    states = analysis.scenario.model.states
    if part in (Part.FIRST, Part.SECOND):
        own = called(states[part is Part.SECOND])
        return "The growth curve" if len(states) == 1 else f"The nullcline of {own}"
    return "Their stability" if part is Part.STABILITY else f"The {part.name.lower()}"


def part_words(analysis: Analysis, part: Part) -> str:
    """Return the sentences that describe one part of the phase plot."""
    single = analysis.system.dimension == 1
    match part:
        case Part.AXES:
            return _axes(analysis)
        case Part.FIRST if single:
            return "The curve gives the rate of change at each size."
        case Part.FIRST | Part.SECOND:
            return _nullcline(analysis, int(part is Part.SECOND))
        case Part.REGIONS if single:
            return "Where the curve is above 0 the state moves right, and where it is below, left."
        case Part.REGIONS:
            return "In each region, the two arrows together give the direction of change."
        case Part.EQUILIBRIA:
            where = ("the curve meets 0", "a line of each colour meets", "every rate is 0")
            places = _equilibria(analysis, kinds=False)
            return f"Nothing changes where {where[: analysis.system.dimension][-1]}: {places}."
        case Part.STABILITY:
            return f"Equilibria: {_equilibria(analysis, kinds=True)}.{_landmarks(analysis)}"
    return _trajectories(analysis)


def nullclines_and_regions(analysis: Analysis) -> list[str]:
    """Describe where each nullcline meets the axes, and the direction of change in each region.

    One variable gets a single general sentence, and three variables get none.
    """
    if analysis.system.dimension == 1:
        return [part_words(analysis, Part.REGIONS)]
    if analysis.system.dimension >= 3:
        return []
    (left, right, bottom, top), states = analysis.window, analysis.scenario.model.states
    found: list[tuple[list[float], list[float]]] = []
    # The finer pass adds only new sign patterns, as it splits the tip of a thin wedge into pieces.
    for room in (0.025, 0.01):
        middles, signs = regions(analysis.system, (left, right, bottom, top), room)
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
    states, window = analysis.scenario.model.states, analysis.window
    ways = ("across", "up") if len(states) < 3 else ("on the floor", "on the floor", "up")
    titles = [axis_title(state) for state in states] + [f"d{states[0].label}/dt"]
    axes = zip(titles, ways, window[::2], window[1::2], strict=False)
    return " ".join(f"{name}: {way}, {number(a)} to {number(b)}." for name, way, a, b in axes)


def _nullcline(analysis: Analysis, species: int) -> str:
    """Describe one species' nullcline: its line style, and where it meets the positive axes."""
    model, values, system = analysis.scenario.model, analysis.scenario.values, analysis.system
    label, colour = model.states[species].label, ("solid", "dashed")[species]
    if isinstance(system, LotkaVolterra):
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
    return f"On the {colour} line, {label} neither rises nor falls.{meets}"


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
    """Return sentences on the separatrix and the limit cycles, each with a leading space."""
    words = " A separatrix through the saddle divides the two basins." * analysis.divided
    for cycle in analysis.cycles:
        words += f" There is {cycle_name(cycle)}."
    return words


def _trajectories(analysis: Analysis) -> str:
    starts = analysis.scenario.starts
    fates = zip(starts[:MOST_LISTED], fates_of(analysis, MOST_LISTED), strict=True)
    words = [f"From {point(start)}: {progress}." for start, (_, progress) in fates]
    words += [f"And {n} more." for n in [len(starts) - MOST_LISTED] if n > 0]
    return " ".join(words) or "There is no trajectory yet."
