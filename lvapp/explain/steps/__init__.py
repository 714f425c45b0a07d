"""The analysis worked step by step as if by hand, in symbols and then in the current numbers."""

from lvapp.analysis import Analysis
from lvapp.explain.conclusion import conclusion
from lvapp.explain.steps import linearising, lines, places, seasons
from lvapp.explain.steps.working import Line, Section, Working

_WITHOUT_TIME = (
    lines.nullclines,
    lines.invasion,
    lines.totals,
    places.equilibria,
    linearising.jacobian,
    linearising.stability,
)
_WITH_TIME = (seasons.forcing, lines.totals, seasons.constant_solutions, seasons.responses)


def worked_steps(analysis: Analysis) -> list[Section]:
    """Return the nonempty sections of the worked analysis, from equations to conclusion."""
    working = Working(analysis)
    parts = _WITH_TIME if analysis.system.timed else _WITHOUT_TIME
    sections = [
        lines.equations(working),
        *(part(working) for part in parts),
        Section("Conclusion", [Line(paragraph) for paragraph in conclusion(analysis)]),
    ]
    return [section for section in sections if section.lines]
