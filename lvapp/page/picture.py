"""What the page shows of a scenario on one screen. Drafts and callbacks both draw from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated

from pydantic import Field

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.explain.fates import fates_of
from lvapp.explain.findings import Verdict
from lvapp.explain.verdict import verdict_of
from lvapp.explain.wording import in_words_of
from lvapp.figures.look import Look
from lvapp.figures.plots import Plots, plots_of
from lvapp.figures.viewport import Json, Size
from lvapp.lazy import lazy
from lvapp.models.model import Model
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Reading
from lvapp.scenario.reveal import Part, asking, shown, shows_starts

SMALLEST_PLOT, LARGEST_PLOT = 120, 8000
Pixels = Annotated[int, Field(ge=SMALLEST_PLOT, le=LARGEST_PLOT)]
Spans = Mapping[str, tuple[float, float, float]]
"""For each slider on the page: its value, and the ends of its track."""

_ASKING = Verdict("What will happen?", "The answer is hidden until you have made a prediction.")
_READING = Verdict("What do you think?", "The next step has the answer.")
_BUILDING = Verdict("Step by step", "The verdict comes with the stability of the equilibria.")


@dataclass(frozen=True)
class Screen:
    plane: tuple[Pixels, Pixels] = (680, 590)
    series: tuple[Pixels, Pixels] = (380, 220)
    look: str = "light"
    number: int = 0
    """Raised to have the same picture drawn again, as after a pan that was not taken."""
    dialog: str = ""
    """The id of the one that is open, if it has a region."""


@dataclass(frozen=True)
class Canvas:
    """The room for the figure of a sweep or a fit."""

    size: tuple[Pixels, Pixels] = (620, 480)
    look: str = "light"


@dataclass(frozen=True)
class Picture:
    scenario: Scenario
    screen: Screen = Screen()
    draft: bool = False
    """A draft is right to a pixel, and leaves out what is of no use while something moves."""
    spans: Spans = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.scenario.model

    @lazy
    def analysis(self) -> Analysis:
        return Analysis(self.scenario, Accuracy.DRAFT if self.draft else Accuracy.PICTURE)

    @property
    def decided(self) -> bool:
        """Whether the outcome is on show, which an activity may keep back."""
        return Part.STABILITY in shown(self.scenario)

    @lazy
    def verdict(self) -> Verdict:
        if self.decided:
            found = verdict_of(self.analysis)
            return (
                replace(found, reason=self.worded(found.reason))
                if self.scenario.isoclines
                else found
            )
        if isinstance(self.scenario.activity, Reading):
            return _READING
        return _ASKING if asking(self.scenario) else _BUILDING

    @property
    def gist(self) -> str:
        """What changes when the verdict's headline does. A regime settles that with no words."""
        return (self.decided and self.analysis.equilibria.regime) or self.verdict.headline

    @property
    def fates(self) -> list[tuple[str, str]]:
        known = Part.TRAJECTORIES in shown(self.scenario)
        return fates_of(self.analysis) if known else [("", "")] * len(self.scenario.starts)

    def worded(self, text: str) -> str:
        return in_words_of(self.scenario, text)

    @property
    def click(self) -> str:
        """What a click on the plane makes."""
        if asking(self.scenario) and self.scenario.starts:
            return "guess"
        return "start" if shows_starts(self.scenario) else "nothing"

    def plots(self, draw: Callable[[Analysis, Size, Size], Plots] = plots_of) -> Json:
        """The two figures, and any tracks of the trajectories."""
        look = Look.read(self.screen.look)
        plots = draw(self.analysis, look.inner(self.screen.plane), look.inner(self.screen.series))
        plane, series = look.apply(plots.plane), look.apply(plots.series)
        return {"plane": plane, "series": series, "tracks": plots.tracks}
