"""Notes on the current window, which the verdict ignores: hidden attractors and undefined rates."""

from dataclasses import dataclass

from lvapp.analysis import Analysis
from lvapp.core.equilibria.in_box import within
from lvapp.core.equilibria.nullclines import has_gaps
from lvapp.numbers import write_number, write_point
from lvapp.view import framing
from lvapp.view.axes import Plot
from lvapp.view.courses import Course


@dataclass(frozen=True)
class ViewNotes:
    """What the phase plot fails to show in its current window."""

    gaps: bool = False
    """Whether the rates are undefined in parts of the window."""
    hidden: int = 0
    """How many attractors are out of view, wholly or in part."""
    reveal: str = ""
    """The key=value pairs of a link that set the axes to show every attractor."""
    discrete: bool = False

    @property
    def sentences(self) -> list[str]:
        """The notes as sentences for the page."""
        hidden = "One attractor is" if self.hidden == 1 else f"{self.hidden} attractors are"
        words = [f"{hidden} out of view."] * bool(self.hidden)
        what = "the map is" if self.discrete else "the rates are"
        return words + [f"The picture has gaps where {what} undefined."] * self.gaps


def view_notes(analysis: Analysis) -> ViewNotes:
    """Find the attractors outside the window, and whether the rates are undefined within it.

    An unchanged catalogue model gets no notes.
    """
    equilibria, run, window = analysis.equilibria, analysis.swinging, analysis.phase_view.reach
    if equilibria.model.has_its_story(equilibria.values):  # its table lists every equilibrium
        return ViewNotes()
    # Where the verdict ignores negative equilibria, these notes do too.
    negatives = not (equilibria.regime or (analysis.positive and equilibria.many))
    points = [e for e in equilibria.central if e.attracts and (min(e.point) >= 0 or negatives)]
    corners = [[e.point] for e in points if not equilibria.crowded or not _any_in_view(analysis)]
    for found in [found for found in run.swings if found.stable]:
        if negatives or found.extremes[0].min() >= 0:
            corners.append([tuple(corner.tolist()) for corner in found.extremes])
    hidden = [two for two in corners if not all(within(window, point) for point in two)]
    # A slope field spans many moments, and a rate that is undefined at one is no gap in it.
    system = equilibria.system.at(analysis.phase_view.settings.moment)
    gaps = analysis.axes.kind is not Plot.SLOPES and has_gaps(system, analysis.window)
    if not hidden:
        return ViewNotes(gaps, discrete=system.discrete)
    positive = analysis.positive and all(min(two[0]) >= 0 for two in corners)
    landmarks = framing.Landmarks.of(equilibria, run, positive)
    courses = [Course(trajectory) for trajectory in analysis.trajectories]
    frame = framing.fit(equilibria, landmarks, analysis.scenario.starts, courses)
    heights = f"floor={write_number(frame.floor)}&ceiling={write_number(frame.ceiling)}"
    return ViewNotes(
        gaps,
        len(hidden),
        f"window={write_point(frame.window)}&plane-window=&{heights}",
        system.discrete,
    )


def _any_in_view(analysis: Analysis) -> bool:
    return any(e.attracts for e in analysis.visible.equilibria)
