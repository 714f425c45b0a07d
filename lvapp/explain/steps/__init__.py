"""The analysis worked step by step as if by hand, in symbols and then in the current numbers."""

from lvapp.analysis import Analysis
from lvapp.explain.conclusion import conclusion
from lvapp.explain.steps import generations, linearising, lines, places, seasons
from lvapp.explain.steps.working import Line, Section, Working

_WITHOUT_TIME = (
    lines.nullclines,
    lines.invasion,
    lines.totals,
    places.equilibria,
    linearising.jacobian,
    linearising.stability,
)
_IN_STEPS = (
    lines.nullclines,
    lines.invasion,
    lines.totals,
    generations.fixed_points,
    linearising.jacobian,
    linearising.stability,
    generations.cycles,
)
_WITH_TIME = (seasons.forcing, lines.totals, seasons.constant_solutions, seasons.responses)


def worked_steps(analysis: Analysis) -> list[Section]:
    """Return the nonempty sections of the worked analysis, from equations to conclusion."""
    working = Working(analysis)
    system, stages = analysis.system, analysis.stage_matrix
    if stages and system.dimension > 1:
        middle = generations.of_stages(working, stages)
    else:
        parts = _IN_STEPS if system.discrete else _WITH_TIME if system.timed else _WITHOUT_TIME
        middle = [part(working) for part in parts]
    sections = [
        lines.equations(working),
        *middle,
        Section("Conclusion", [Line(paragraph) for paragraph in conclusion(analysis)]),
    ]
    return [section for section in sections if section.lines]
