"""Scenario → the results of sweeping it. The page and the command line both show these."""

from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.bifurcation.bands import Bands, bands_of
from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.diagram import Diagram, diagram_of
from lvapp.core.bifurcation.hysteresis import STEPS, Loop, loop_of
from lvapp.core.bifurcation.regime_map import RegimeMap, regime_map
from lvapp.core.bifurcation.robustness import Sensitivity, sensitivities
from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.stability import Kind
from lvapp.errors import InputError
from lvapp.lazy import lazy
from lvapp.models.model import Parameter
from lvapp.models.varied import Varied
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario
from lvapp.scenario.sweep import SweepSettings
from lvapp.view.harvest_sliders import ranged
from lvapp.view.quadrants import about_populations

QUICK_LOOK = 6000
"""The evaluations that go into telling whether typed variables are populations."""
LOGARITHMIC = 300
"""A positive range is drawn on a log scale if its ends differ by this factor."""


@dataclass(frozen=True)
class Sweep:
    """Each result is computed when it is first asked for."""

    scenario: Scenario

    def __post_init__(self) -> None:
        if len(self.scenario.model.states) > 2:
            raise InputError("Sweeps are for one or two species, and this model has three.")
        if not self.scenario.values:
            raise InputError(
                "These equations have no parameter to sweep. Put a letter in place of a number."
            )

    @lazy
    def kind(self) -> str:
        return self.scenario.sweep.kind or (
            "map" if self.regime_map and not self.scenario.model.harvests else "branches"
        )

    @lazy
    def index(self) -> int:
        """Of the parameter that is swept. Left to the app, it is one with a story to tell."""
        model, name = self.scenario.model, self.scenario.sweep.parameter
        names = [parameter.name for parameter in model.parameters]
        if not name and self.regime_map and not model.harvests:
            return self.regime_map.effects[0].index
        return names.index(name or model.swept or names[0])

    @property
    def parameter(self) -> Parameter:
        return self.scenario.model.parameters[self.index]

    @lazy
    def span(self) -> Span:
        if ends := self.scenario.sweep.ends:
            return Span(*ends)
        scenario = self.scenario
        low, high = ranged(self.parameter, scenario.model, scenario.values, scenario.starts).slider
        value = scenario.values[self.index]
        if scenario.model.typed and self.parameter.name not in scenario.model.harvests:
            reach = two_digits(2 * max(abs(value), 1 if value == 0 or abs(value) > 0.05 else 0))
            if reach <= 2:
                return Span(-reach, reach)
            return Span(0.0, reach) if value > 0 else Span(-reach, 0.0)
        if value and abs(value) < (high - low) / 200:
            return Span(*sorted((two_digits(value / 10), two_digits(value * 3))))
        wider = two_digits(min(2 * abs(value), 1e15))
        below = two_digits(value / 2) if value > 0 else -wider
        return Span(low if value >= low else below, high if value <= high else wider)

    @property
    def logarithmic(self) -> bool:
        return self.span.low > 0 and self.span.high >= LOGARITHMIC * self.span.low

    def pinned(self) -> SweepSettings:
        return SweepSettings(self.kind, self.parameter.name, (self.span.low, self.span.high))

    @lazy
    def positive(self) -> bool:
        """Whether the variables are populations over the whole range, so never negative."""
        model, starts = self.scenario.model, self.scenario.starts
        return not model.signed or all(
            about_populations(
                Equilibria.of(model, self._varied.values_at(value), starts, Budget(QUICK_LOOK))
            )
            for value in np.linspace(self.span.low, self.span.high, 6).tolist()
        )

    @lazy
    def diagram(self) -> Diagram:
        return diagram_of(self._varied, self.span, self.positive)

    @lazy
    def bands(self) -> Bands:
        return bands_of(self.diagram)

    @lazy
    def loop(self) -> Loop:
        spaced = np.geomspace if self.logarithmic else np.linspace
        return loop_of(self.diagram, self.bands.bands, spaced(self.span.low, self.span.high, STEPS))

    @lazy
    def regime_map(self) -> RegimeMap | None:
        return regime_map(self.scenario.model, self.scenario.values)

    @lazy
    def rest(self) -> Equilibrium | None:
        """The stable equilibrium that the start in focus reaches, or else the fullest one."""
        analysis = Analysis(self.scenario.focused())
        held = [e for e in analysis.visible.equilibria if e.stable or e.kind is Kind.CENTRE]
        reached = [t.destination for t in analysis.trajectories] if len(held) > 1 else []
        return max(held, key=lambda e: (e in reached, sum(e.present)), default=None)

    @lazy
    def sensitivities(self) -> list[Sensitivity]:
        scenario = self.scenario
        positive = about_populations(Analysis(scenario).equilibria)
        return sensitivities(scenario.model, scenario.values, positive, self.rest)

    @lazy
    def _varied(self) -> Varied:
        return Varied(self.scenario.model, self.scenario.values, self.index)
