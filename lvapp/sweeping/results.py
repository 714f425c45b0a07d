"""Computes the results of sweeping a scenario's parameters, for the page and the command line."""

import hashlib
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.bifurcation.bands import Bands, bands_of
from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.diagram import Diagram, diagram_of
from lvapp.core.bifurcation.endings import endings_of
from lvapp.core.bifurcation.events import Event
from lvapp.core.bifurcation.hysteresis import STEPS, Loop, loop_of
from lvapp.core.bifurcation.levels import Level, level_of
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.orbit_diagram import OrbitDiagram, Thread, orbit_diagram_of
from lvapp.core.bifurcation.outcomes.plane import Plane
from lvapp.core.bifurcation.outcomes.progress import Progress
from lvapp.core.bifurcation.outcomes.regions import OutcomeMap
from lvapp.core.bifurcation.outcomes.search import OutcomeSearch
from lvapp.core.bifurcation.periodic_events import periodic_events
from lvapp.core.bifurcation.regime_map import RegimeMap, regime_map
from lvapp.core.bifurcation.robustness import Sensitivity, sensitivity_of
from lvapp.core.bifurcation.section import Section, section_of
from lvapp.core.bifurcation.swings import swings_of
from lvapp.core.budget import Budget, overdue
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.stability import Kind
from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.lazy import lazy
from lvapp.models.model import Parameter, Point
from lvapp.models.structure import system_of
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array
from lvapp.models.varied import Varied
from lvapp.scenario import Scenario
from lvapp.scenario.sweep import MOST_SHOWN, ParameterAxis, SweepSettings
from lvapp.sweeping.ranges import occupied, usual_span
from lvapp.view.quadrants import about_populations

NARROWEST_MARKED = 12
"""The columns of an orbit diagram that a long period must fill for its ends to be marked."""
QUICK_LOOK = 6000
"""Evaluations allowed, per parameter value, for deciding if typed variables are populations."""


@dataclass
class Work:
    """What earlier calls have found, for the sweeps that take several. The browser holds it."""

    key: str = ""
    """Stands for all that it depends on."""
    outcomes: Progress | None = None
    sensitivities: list[Sensitivity] = field(default_factory=list)


@dataclass(frozen=True)
class Sweep:
    """The results of varying a scenario's parameters, each computed on first use.

    Raises InputError, at once or from a result, if the model has no such sweep.
    """

    scenario: Scenario
    earlier: Work | None = None
    """It is ignored if it is for some other sweep."""

    def __post_init__(self) -> None:
        model, values = self.scenario.model, self.scenario.values
        if not values:
            raise InputError(
                "These equations have no parameter to sweep. Put a letter in place of a number."
            )
        if model.timed and not system_of(model, values).period:
            raise InputError(
                "These rates change with time and do not repeat, so there are no equilibria or "
                "periodic responses to sweep. To compare values, keep a run in Explore."
            )

    @lazy
    def kind(self) -> str:
        """The plot to show: "map", "branches", "loop" or "robustness".

        The default is the map if it has axes, or is exact with no harvest, and else the branches.
        """
        settings = self.scenario.sweep
        mapped = settings.across or settings.up or self._opens_on_regimes
        return settings.kind or ("map" if mapped else "branches")

    @lazy
    def index(self) -> int:
        """The index of the swept parameter.

        The default is the regime map's first parameter if there is a map and no harvest, or else
        the one that the model suggests, or else the model's first.
        """
        model, name = self.scenario.model, self.scenario.sweep.parameter
        if not name and self._regimes and self._opens_on_regimes:
            return self._regimes.effects[0].index
        return self._names.index(name or model.swept or self._names[0])

    @property
    def parameter(self) -> Parameter:
        """The parameter that is swept."""
        return self.scenario.model.parameters[self.index]

    @lazy
    def span(self) -> Span:
        """The range of the sweep: the user's, or else one chosen to include the current value."""
        if ends := self.scenario.sweep.ends:
            return Span(*ends)
        model = self.scenario.model
        plain = len(model.states) < 3 and not (model.timed or model.discrete)
        span = usual_span(self.scenario, self.index, crossing=plain)
        if not (model.discrete and model.typed):
            return span
        whole = replace(self.scenario.sweep, ends=(span.low, span.high))
        family = Sweep(replace(self.scenario, sweep=whole))._family
        return occupied(family, span, self.scenario.values[self.index])

    @lazy
    def shown(self) -> list[int]:
        """The indices of the variables to plot: those that the user chose, or else the first."""
        states, chosen = self.scenario.model.states, self.scenario.sweep.shown
        names = chosen or [state.name for state in states if not state.name.endswith(LAG)]
        return [i for i, state in enumerate(states) if state.name in names][:MOST_SHOWN]

    @property
    def zoomable(self) -> bool:
        """Whether the plot is of the long-run states at each step, or once a period."""
        model = self.scenario.model
        return self.kind == "branches" and (model.discrete or model.timed)

    def pinned(self) -> SweepSettings:
        """Return the settings with the current plot's defaults filled in, so that they stay fixed.

        The regime map is left free to follow the type of interaction.
        """
        settings = replace(self.scenario.sweep, kind=self.kind)
        if self.kind in ("branches", "loop"):
            ends = self.span.low, self.span.high
            return replace(settings, parameter=self.parameter.name, ends=ends)
        if self.kind == "map" and len(self._names) > 1 and not self.follows_the_interaction:
            return replace(settings, across=self.axes[0], up=self.axes[1])
        return settings

    @lazy
    def start(self) -> Point:
        """The start in focus, or else the model's own."""
        scenario = self.scenario
        starts = scenario.focused().starts or scenario.model.default.starts
        return tuple(starts[0]) if starts else (1.0,) * len(scenario.model.states)

    @lazy
    def level(self) -> Level:
        """The model that is swept, with any conserved totals held at those of the start."""
        return self._level({self.index: self.span})

    # Along one parameter

    @lazy
    def positive(self) -> bool:
        """Whether the variables are populations over the whole range, so never negative."""
        values = np.linspace(self.span.low, self.span.high, 3 if self.start[2:] else 6).tolist()
        return all(self._about_populations({self.index: value}) for value in values)

    @lazy
    def diagram(self) -> Diagram:
        """The branches of equilibria over the range, and their bifurcations."""
        self._needs_equilibria()
        varied = Varied(self.level.model, self.level.values, self.index)
        if self._rests_only_on_continua():
            return Diagram(
                varied, self.span, self.positive, None, (), (), complete=True, omits=True
            )
        return diagram_of(varied, self.span, self.positive)

    @lazy
    def endings(self) -> Array | None:
        """Where the start comes to rest at each value, if only continua are there to rest on."""
        model, values = self.scenario.model, self.scenario.values
        if model.timed or model.discrete or self.diagram.branches or not self.diagram.omits:
            return None
        found = endings_of(Varied(model, values, self.index), self.span, self.start)
        return None if np.isnan(found[1:]).all() else found

    @lazy
    def bands(self) -> Bands:
        """The lasting oscillations over the range, as bands between their minima and maxima."""
        if self.scenario.model.discrete:  # the orbit diagram shows them
            return Bands((), True)
        if len(self.start) <= 2:  # in the plane, the return map finds unstable cycles too
            return bands_of(self.diagram)
        return swings_of(self.diagram, self._family)

    @lazy
    def loop(self) -> Loop:
        """The hysteresis loop: the state as the parameter is stepped up and then down again."""
        if self.scenario.model.discrete:
            raise InputError(
                "Hysteresis is for continuous time. For generations, choose Orbit diagram: it "
                "shows the attractors that coexist, and the folds at which they end."
            )
        spaced = np.geomspace if self.span.logarithmic else np.linspace
        return loop_of(self.diagram, self.bands.bands, spaced(self.span.low, self.span.high, STEPS))

    @lazy
    def section(self) -> Section | None:
        """The once-a-period values, which take the place of the branches if the rates repeat."""
        if not self.scenario.model.timed or self.kind == "loop":
            return None
        return section_of(self._family, self.span)

    @lazy
    def orbits(self) -> OrbitDiagram:
        """For a map: its attractors at each of many values."""
        return orbit_diagram_of(self._family, self.span, self.diagram.branches)

    @lazy
    def threads(self) -> list[Thread]:
        """For a map: its stable periodic orbits, each over the values at which it was found."""
        return self.orbits.threads()

    @lazy
    def events(self) -> list[Event]:
        """The bifurcations of the equilibria, and of a map's periodic orbits, by their values."""
        return self._events(self.threads if self.scenario.model.discrete else [])

    @lazy
    def marked_events(self) -> list[Event]:
        """The events, less those in windows that are too narrow for a mark."""
        threads = self.threads if self.scenario.model.discrete else []
        wide = [one for one in threads if len(one.values) > NARROWEST_MARKED * (one.period > 3)]
        return self._events(wide)

    def _events(self, threads: list[Thread]) -> list[Event]:
        found = list(self.diagram.events)
        if threads:
            found += periodic_events(self.diagram.varied, self.span, self._family.scale, threads)
        return sorted(found, key=lambda event: event.value)

    # Over two parameters

    @lazy
    def pair(self) -> tuple[int, int]:
        """The indices of the map's parameters, across and up."""
        if len(names := self._names) < 2:
            raise InputError(
                "An outcome map needs two parameters, and these equations have one. "
                "Choose Bifurcations."
            )
        settings = self.scenario.sweep
        # The last parameter of another species, such as a predator's death rate, comes second.
        owners = [parameter.species for parameter in self.scenario.model.parameters]
        others = sorted(range(len(names)), key=lambda i: (owners[i] == owners[self.index], -i))
        usual = [self.index, *others]
        if self._regimes:
            usual = [effect.index for effect in self._regimes.effects] + usual
        across, up = (
            names.index(a.parameter) if a else None for a in (settings.across, settings.up)
        )
        across = next(i for i in usual if i != up) if across is None else across
        return across, next(i for i in usual if i != across) if up is None else up

    @lazy
    def regime_map(self) -> RegimeMap | None:
        """The exact regimes, if the map is over two species' effects on each other."""
        regimes = self._regimes
        return regimes if regimes and {e.index for e in regimes.effects} == {*self.pair} else None

    @property
    def follows_the_interaction(self) -> bool:
        """Whether the map is the regime map, with no axis that the user has chosen."""
        return bool(self._regimes and not (self.scenario.sweep.across or self.scenario.sweep.up))

    @lazy
    def plane(self) -> Plane:
        """The ranges of the map: the user's, or else some that include the current values."""
        settings, spans = self.scenario.sweep, []
        for index, axis in zip(self.pair, (settings.across, settings.up), strict=True):
            if axis and axis.ends:
                spans.append(Span(*axis.ends))
            elif self.regime_map:
                spans.append(self.regime_map.span_of(index))
            else:
                spans.append(usual_span(self.scenario, index, crossing=False))
        return Plane((spans[0], spans[1]))

    @property
    def axes(self) -> list[ParameterAxis]:
        """The map's parameters with their ranges."""
        both = zip(self.pair, self.plane.spans, strict=True)
        return [ParameterAxis(self._names[index], (span.low, span.high)) for index, span in both]

    @lazy
    def plane_level(self) -> Level:
        """The model that is mapped, as `level` is the one that is swept."""
        return self._level(dict(zip(self.pair, self.plane.spans, strict=True)))

    @lazy
    def outcomes(self) -> OutcomeMap:
        """The map, as far as `work` has gone. With no work yet, as far as there is time for."""
        if self.regime_map:
            return self.regime_map.over(self.pair, self.plane)
        if not self.work.outcomes:
            while self.advance() and not overdue():
                pass
        assert self.work.outcomes
        return self._search.outcomes_of(self.work.outcomes)

    # Each parameter in turn

    @lazy
    def rest(self) -> Equilibrium | None:
        """The stable equilibrium or centre in the window whose elasticities are reported, or None.

        It is the one that the start in focus reaches, or else the one with the most species.
        """
        analysis = Analysis(self.scenario.focused())
        if analysis.equilibria.totals:
            level = analysis.equilibria.at_totals_of(np.array(self.start)).known
            stable = [e for e in level if e.stable and (min(e.point) >= 0 or min(self.start) < 0)]
            return max(stable, key=lambda e: sum(e.present), default=None)
        held = [e for e in analysis.visible.equilibria if e.stable or e.kind is Kind.CENTRE]
        reached = [t.destination for t in analysis.trajectories] if len(held) > 1 else []
        return max(held, key=lambda e: (e in reached, sum(e.present)), default=None)

    @lazy
    def sensitivities(self) -> list[Sensitivity]:
        """How far each parameter can move before the outcome changes, and its elasticities.

        If there is not time for all, it has the first ones.
        """
        self._needs_equilibria()
        scenario, found = self.scenario, self.work.sensitivities
        positive, rest, before = self._about_populations({}), self.rest, len(found)
        for index in range(before, len(scenario.values)):
            one = sensitivity_of(scenario.model, scenario.values, self.start, index, positive, rest)
            if overdue() and index > before:
                break
            found.append(one)
        return found

    # Work in several calls

    @lazy
    def work(self) -> Work:
        """What has been found so far, which a later call may go on from."""
        scenario, earlier = self.scenario, self.earlier
        free = self.pair if self.kind == "map" else ()
        values = [value for i, value in enumerate(scenario.values) if i not in free]
        model, axes = scenario.model, free and self.axes
        facts = model.equations, model.harvests, model.populations, values, self.start, axes
        key = hashlib.sha256(repr(facts).encode()).hexdigest()
        if not earlier or earlier.key != key:
            return Work(key)
        size, rows = len(self.start), earlier.sensitivities
        whole = len(rows) <= len(values) and all(
            (row.index, len(row.elasticities)) == (i, size) for i, row in enumerate(rows)
        )
        return (
            earlier
            if whole and (not earlier.outcomes or earlier.outcomes.suits(size))
            else Work(key)
        )

    def advance(self) -> bool:
        """Take the map's search one short step further, and return whether there is more to do."""
        if self.regime_map:
            return False
        if not self.work.outcomes:
            shares = np.array([[0.5, 0.8, 0.2], [0.5, 0.2, 0.8]])
            tried = (
                dict(zip(self.pair, s, strict=True)) for s in self.plane.values(shares).T.tolist()
            )
            self.work.outcomes = self._search.begin(any(map(self._about_populations, tried)))
        elif not self.work.outcomes.finished:
            self._search.advance(self.work.outcomes)
        return not self.work.outcomes.finished

    @lazy
    def _search(self) -> OutcomeSearch:
        if self.scenario.model.clock is not None:
            raise InputError("An outcome map needs the time written as t, not as a variable.")
        return OutcomeSearch(self.plane_level, self.pair, self.plane)

    @lazy
    def _family(self) -> Family:
        middle, indices = self.span.at_share(np.array([0.55])), (self.index,)
        scale = self.level.equilibria(indices, middle, Budget(QUICK_LOOK)).scale
        return Family(self.level, indices, scale, self.positive)

    @lazy
    def _names(self) -> list[str]:
        return [parameter.name for parameter in self.scenario.model.parameters]

    @lazy
    def _regimes(self) -> RegimeMap | None:
        return regime_map(self.scenario.model, self.scenario.values)

    @property
    def _opens_on_regimes(self) -> bool:
        return bool(self._regimes and not self.scenario.model.harvests)

    def _level(self, ranges: dict[int, Span]) -> Level:
        return level_of(self.scenario.model, self.scenario.values, self.start, ranges)

    def _about_populations(self, changes: dict[int, float]) -> bool:
        """Return whether the variables are populations, with some parameters at other values."""
        model, starts = self.scenario.model, self.scenario.starts
        if not model.signed:
            return True
        values = tuple(changes.get(i, value) for i, value in enumerate(self.scenario.values))
        found = Equilibria.of(model, values, starts, Budget(QUICK_LOOK * len(self.start)))
        shares = found.totals and found.system.cannot_empty.all() and min(self.start) >= 0
        return bool(shares) or about_populations(found)

    def _rests_only_on_continua(self) -> bool:
        """Return whether the form of the rates rules out any isolated equilibrium here."""
        varied = Varied(self.scenario.model, self.scenario.values, self.index)
        value = self.span.low + 0.382 * (self.span.high - self.span.low)  # no special one
        system = system_of(varied.model, varied.values_at(value))
        absent = system.absent_at_rest if isinstance(system, Nonlinear) else ()
        return bool(absent) and system.dimension - len(absent) > len(self.level.totals)

    def _needs_equilibria(self) -> None:
        if self.scenario.model.timed:
            raise InputError(
                "These rates change with time, so there are no equilibria to follow. Bifurcations "
                "shows the response once a period, and the map shows how often it repeats."
            )
