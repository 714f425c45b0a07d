"""Example trajectories for the plots beside the Steps, which have no start of their own."""

from dataclasses import dataclass, field, replace

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LongRun
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import within
from lvapp.lazy import lazy
from lvapp.scenario import Scenario
from lvapp.view.first_values import first_start


@dataclass(frozen=True)
class _Illustrated(Analysis):
    """An analysis with starts added, which reuses the searches of the one without them."""

    bare: Analysis = field(kw_only=True)

    @lazy
    def equilibria(self) -> Equilibria:
        return replace(self.bare.equilibria, starts=self.scenario.starts)

    @lazy
    def long_run(self) -> LongRun:
        return self.bare.long_run


def shows_examples(scenario: Scenario) -> bool:
    """Return whether the plots have example starts: beside the Steps, until there is a real one."""
    return scenario.page == "steps" and not scenario.starts and not scenario.activity


def with_examples(analysis: Analysis) -> Analysis:
    """Return the analysis with the starts of the model's first preset, or else one in view."""
    model, window = analysis.scenario.model, analysis.window
    usual = [first_start(analysis.equilibria)] if model.typed else model.default.starts
    ends = zip(window[::2], window[1::2], model.states, strict=False)
    inside = tuple(low + 0.3 * (high - low) for low, high, _ in ends)
    starts = tuple(start for start in usual if within(window, start)) or (inside,)
    scenario = replace(analysis.scenario, starts=starts, window=window)
    return _Illustrated(scenario, analysis.accuracy, bare=analysis)
