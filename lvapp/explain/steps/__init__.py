"""The calculation as it is done by hand: in symbols, and then in the current numbers."""

from lvapp.analysis import Analysis
from lvapp.explain.conclusion import conclusion
from lvapp.explain.steps import linearising, lines, places
from lvapp.explain.steps.working import Line, Section, Working


def worked_steps(analysis: Analysis) -> list[Section]:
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
