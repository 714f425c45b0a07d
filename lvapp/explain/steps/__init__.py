"""The analysis worked step by step as if by hand, in symbols and then in the current numbers."""

from lvapp.analysis import Analysis
from lvapp.explain.conclusion import conclusion
from lvapp.explain.steps import linearising, lines, places
from lvapp.explain.steps.working import Line, Section, Working


def worked_steps(analysis: Analysis) -> list[Section]:
    """Return the nonempty sections of the worked analysis, from equations to conclusion."""
    working = Working(analysis)
    sections = [
        lines.equations(working),
        lines.nullclines(working),
        lines.invasion(working),
        places.equilibria(working),
        linearising.jacobian(working),
        linearising.stability(working),
        Section("Conclusion", [Line(paragraph) for paragraph in conclusion(analysis)]),
    ]
    return [section for section in sections if section.lines]
