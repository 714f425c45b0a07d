"""What the verdict leaves to be said of one window."""

from dataclasses import dataclass

from lvapp.analysis import Analysis
from lvapp.core import framing
from lvapp.core.courses import drawn
from lvapp.core.nullclines import has_gaps
from lvapp.core.sight import within
from lvapp.numbers import write_number, write_point


@dataclass(frozen=True)
class ViewNotes:
    gaps: bool = False
    """Whether the rates are undefined in places."""
    hidden: int = 0
    """How many attractors are out of view, wholly or in part."""
    reveal: str = ""
    """The pairs of a link that would show them all."""

    @property
    def sentences(self) -> list[str]:
        hidden = "One attractor is" if self.hidden == 1 else f"{self.hidden} attractors are"
        words = [f"{hidden} out of view."] * bool(self.hidden)
        return words + ["The picture has gaps where the rates are undefined."] * self.gaps


def view_notes(analysis: Analysis) -> ViewNotes:
    portrait, run, window = analysis.portrait, analysis.long_run, analysis.window
    if not portrait.system.uncharted:
        return ViewNotes()
    # The verdict on a pair speaks of populations alone.
    points = [
        e for e in portrait.central if e.attracts and (min(e.point) >= 0 or not portrait.regime)
    ]
    corners = [[e.point] for e in points if not portrait.crowded or not _any_in_view(analysis)]
    for found in [found for found in run.swings if found.stable]:
        corners.append([tuple(corner.tolist()) for corner in found.extremes])
    hidden = [two for two in corners if not all(within(window, point) for point in two)]
    gaps = has_gaps(portrait.system, window)
    if not hidden:
        return ViewNotes(gaps)
    positive = analysis.positive and all(min(two[0]) >= 0 for two in corners)
    landmarks = framing.Landmarks.of(portrait, run, positive)
    courses = [drawn(trajectory) for trajectory in analysis.trajectories]
    frame = framing.fit(portrait, landmarks, analysis.scenario.starts, courses)
    heights = f"floor={write_number(frame.floor)}&ceiling={write_number(frame.ceiling)}"
    return ViewNotes(gaps, len(hidden), f"window={write_point(frame.window)}&{heights}")


def _any_in_view(analysis: Analysis) -> bool:
    return any(e.attracts for e in analysis.sight.equilibria)
