"""Computes the results of sweeping a scenario's parameter, for the page and the command line."""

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
"""Evaluations allowed, per parameter value, for deciding if typed variables are populations."""
LOGARITHMIC = 300
"""A positive range is drawn on a log scale if its ends differ by at least this factor."""


@dataclass(frozen=True)
class Sweep:
    """The results of varying a scenario's parameters, each computed on first use.

    Raises InputError if the model has no parameter.
    """

    scenario: Scenario

    def __post_init__(self) -> None:
        if not self.scenario.values:
            raise InputError(
                "These equations have no parameter to sweep. Put a letter in place of a number."
            )

    @lazy
    def kind(self) -> str:
        """The plot to show: "map", "branches", "loop" or "robustness".

        The default is the regime map if there is one and no harvest, and otherwise the branches.
        """
        return self.scenario.sweep.kind or (
            "map" if self.regime_map and not self.scenario.model.harvests else "branches"
        )

    @lazy
    def index(self) -> int:
        """The index of the swept parameter.

        The default is the regime map's first parameter if there is a map and no harvest, or else
        the one that the model suggests, or else the model's first.
        """
        model, name = self.scenario.model, self.scenario.sweep.parameter
        names = [parameter.name for parameter in model.parameters]
        if not name and self.regime_map and not model.harvests:
            return self.regime_map.effects[0].index
        return names.index(name or model.swept or names[0])

    @property
    def parameter(self) -> Parameter:
        """The parameter that is swept."""
        return self.scenario.model.parameters[self.index]

    @lazy
    def span(self) -> Span:
        """The range of the sweep: the user's, or else one chosen to include the current value."""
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
        """Whether the parameter's axis has a log scale."""
        return self.span.low > 0 and self.span.high >= LOGARITHMIC * self.span.low

    def pinned(self) -> SweepSettings:
        """Return the sweep's settings with every default filled in, so that they stay fixed."""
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
        """The branches of equilibria over the range, and their bifurcations."""
        return diagram_of(self._varied, self.span, self.positive)

    @lazy
    def bands(self) -> Bands:
        """The limit cycles over the range, as bands between their minima and maxima."""
        return bands_of(self.diagram)

    @lazy
    def loop(self) -> Loop:
        """The hysteresis loop: the state as the parameter is stepped up and then down again."""
        spaced = np.geomspace if self.logarithmic else np.linspace
        return loop_of(self.diagram, self.bands.bands, spaced(self.span.low, self.span.high, STEPS))

    @lazy
    def regime_map(self) -> RegimeMap | None:
        """The regimes in the plane of two species' effects on each other, if there is a map."""
        return regime_map(self.scenario.model, self.scenario.values)

    @lazy
    def rest(self) -> Equilibrium | None:
        """The stable equilibrium or centre in the window whose elasticities are reported, or None.

        It is the one that the start in focus reaches, or else the one with the most species.
        """
        analysis = Analysis(self.scenario.focused())
        held = [e for e in analysis.visible.equilibria if e.stable or e.kind is Kind.CENTRE]
        reached = [t.destination for t in analysis.trajectories] if len(held) > 1 else []
        return max(held, key=lambda e: (e in reached, sum(e.present)), default=None)

    @lazy
    def sensitivities(self) -> list[Sensitivity]:
        """How far each parameter can move before the outcome changes, and its elasticities."""
        scenario = self.scenario
        positive = about_populations(Analysis(scenario).equilibria)
        return sensitivities(scenario.model, scenario.values, positive, self.rest)

    @lazy
    def _varied(self) -> Varied:
        return Varied(self.scenario.model, self.scenario.values, self.index)
