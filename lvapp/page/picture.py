"""What the page shows of a scenario on one screen.

Both the callbacks and the drafts, which are the quick pictures during a drag, draw from this.
"""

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
"""Each slider's value and the two ends of its track, keyed by "<model id> <parameter>"."""

_ASKING = Verdict("What will happen?", "The answer is hidden until you have made a prediction.")
_READING = Verdict("What do you think?", "The next step has the answer.")
_HIDING = Verdict("What do you think?", "The verdict is hidden until you go on.")
_BUILDING = Verdict("Step by step", "The verdict comes with the stability of the equilibria.")


@dataclass(frozen=True)
class Screen:
    """The browser's state: each plot's size in pixels, the theme, and the open dialog."""

    plane: tuple[Pixels, Pixels] = (680, 590)
    series: tuple[Pixels, Pixels] = (380, 220)
    look: str = "light"
    number: int = 0
    """A counter, raised to have the same picture redrawn, as after a pan that was refused."""
    dialog: str = ""
    """The id of the open dialog, if its contents follow the picture."""


@dataclass(frozen=True)
class Canvas:
    """The size in pixels and the theme for the figure of a sweep or a fit."""

    size: tuple[Pixels, Pixels] = (620, 480)
    look: str = "light"


@dataclass(frozen=True)
class Picture:
    """A scenario on a screen, with its results and its verdict computed on first use."""

    scenario: Scenario
    screen: Screen = Screen()
    draft: bool = False
    """Whether this is a quick picture for a drag: accurate to a pixel, and with less in it."""
    spans: Spans = field(default_factory=dict)

    @property
    def model(self) -> Model:
        """The scenario's model."""
        return self.scenario.model

    @lazy
    def analysis(self) -> Analysis:
        """The scenario's results, at the accuracy of a draft or of a full picture."""
        return Analysis(self.scenario, Accuracy.DRAFT if self.draft else Accuracy.PICTURE)

    @property
    def decided(self) -> bool:
        """Whether stability and the outcome are shown. A teaching activity may hide them."""
        return Part.STABILITY in shown(self.scenario)

    @lazy
    def verdict(self) -> Verdict:
        """The outcome in words, or a placeholder while an activity hides it."""
        if self.decided:
            found = verdict_of(self.analysis)
            return (
                replace(found, reason=self.worded(found.reason))
                if self.scenario.isoclines
                else found
            )
        if isinstance(reading := self.scenario.activity, Reading):
            return _READING if reading.name else _HIDING
        return _ASKING if asking(self.scenario) else _BUILDING

    @property
    def gist(self) -> str:
        """A short text that changes when the verdict's headline does.

        It is the regime's name where there is one, which saves composing the verdict.
        """
        return (self.decided and self.analysis.equilibria.regime) or self.verdict.headline

    @property
    def fates(self) -> list[tuple[str, str]]:
        """Two texts for each start that say where it ends up, empty while that is hidden."""
        known = Part.TRAJECTORIES in shown(self.scenario)
        return fates_of(self.analysis) if known else [("", "")] * len(self.scenario.starts)

    def worded(self, text: str) -> str:
        """Return the text with "isocline" for "nullcline", if the user has chosen that word."""
        return in_words_of(self.scenario, text)

    @property
    def click(self) -> str:
        """What a click on the plane makes: a "guess" in a quiz, a "start", or "nothing"."""
        if asking(self.scenario) and self.scenario.starts:
            return "guess"
        return "start" if shows_starts(self.scenario) else "nothing"

    def plots(self, draw: Callable[[Analysis, Size, Size], Plots] = plots_of) -> Json:
        """Return the figures "plane" and "series", and any "tracks" of the trajectories.

        The browser uses the tracks to find what is under the pointer, and to play the run.
        """
        look = Look.read(self.screen.look)
        plots = draw(self.analysis, look.inner(self.screen.plane), look.inner(self.screen.series))
        plane, series = look.apply(plots.plane), look.apply(plots.series)
        return {"plane": plane, "series": series, "tracks": plots.tracks}
