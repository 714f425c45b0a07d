"""Defines `Scenario`, the immutable record of all that a user has set, and the limits on it."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.noise import Noise
from lvapp.models.changes import changed
from lvapp.models.model import Domain, Model, Parameter, Point, Preset
from lvapp.models.naming import renamed
from lvapp.numbers import Limits
from lvapp.scenario.activities import Activity, Lab, Quiz
from lvapp.scenario.plane import PlaneSettings
from lvapp.scenario.series import SeriesSettings
from lvapp.scenario.sweep import SweepSettings

MAX_STARTS = 200
MAX_STEPS = 10_000
"""The longest run of a map."""
MAX_OBSERVED = 150
"""The most rows of observed data in a scenario."""
MAX_EVENTS, MAX_KEPT, MAX_KEPT_STARTS = 10, 6, 12
MAX_EARLIER = 12
"""The most values of removed parameters that a scenario remembers."""
MAX_LINK_LENGTH = 20_000
DURATION_LIMITS = Limits(Domain.POSITIVE, 1e-12, 1e12)
MOMENT_LIMITS = Limits(Domain.ANY, 1e-12, 1e12)
WINDOW_LIMITS = Limits(Domain.ANY, 1e-60, 1e18)
CEILING_LIMITS = Limits(Domain.POSITIVE, 1e-60, 1e18)
FLOOR_LIMITS = Limits(Domain.NON_POSITIVE, 1e-60, 1e18)
ANGLE_LIMITS = Limits(Domain.ANY, 0, 360)
NARROWEST_WINDOW = 1e-6
"""The least span of an axis, as a fraction of the magnitude of its end further from 0.

On a narrower axis, the solver's error would show.
"""

LAYERS = ("signs", "eigenvectors", "speed", "backwards", "section", "twin")
"""The optional layers of the phase plane."""
SETTABLE = ("axes", "duration")
"""The settings that adjust to a typed value until the user chooses them."""
PAGES = ("explore", "steps", "sweep", "fit")
"""The app's views. The first is the default."""
TOO_MANY_STARTS = f"The limit is {MAX_STARTS} trajectories. Remove some to start another."


def parameter_limits(parameter: Parameter) -> Limits:
    """Return the limits on the sign and the magnitude of a parameter's value."""
    return Limits(parameter.domain, 1e-30, 1e15)


def start_limits(model: Model) -> Limits:
    """Return the limits on a starting value, which may be negative only in a signed model."""
    return Limits(Domain.ANY if model.signed else Domain.NON_NEGATIVE, 1e-300, 1e15)


@dataclass(frozen=True)
class Scenario:
    """A model with its values, starts and display settings: everything that a link holds."""

    model: Model
    values: Point
    """The parameters' values, in the model's order."""
    starts: tuple[Point, ...]
    duration: float
    window: Point | None = None
    """The low and high end of each variable in turn, or None to fit them automatically."""
    plane: PlaneSettings = field(default_factory=PlaneSettings, kw_only=True)
    floor: float | None = None
    ceiling: float | None = None
    """`floor` and `ceiling` are the bottom and top of the time series. None fits automatically."""
    view: Point | None = None
    """The turn and the tilt, in degrees, from which three axes are seen. None suits the orbit."""
    layers: tuple[str, ...] = ()
    log_scale: bool = False
    large_series: bool = field(default=False, kw_only=True)
    """Whether the time series is the large plot in Explore, and the phase plot the small one."""
    selected: int | None = None
    """An index into `starts`."""
    projector: bool = False
    page: str = PAGES[0]
    activity: Activity | None = None
    class_part: int | None = None
    """The current part, from 1, of the class in docs/teaching.md, or None outside that class."""
    sweep: SweepSettings = field(default_factory=SweepSettings)
    observed: tuple[tuple[float | None, ...], ...] = ()
    """Observed data to draw. Each row has a time, and for each species a count or None."""
    tops: Point = ()
    """The top of each species' time-series scale, if they differ. It goes with a set `ceiling`."""
    series: SeriesSettings = field(default_factory=SeriesSettings)
    events: tuple[Intervention, ...] = ()
    noise: Noise = field(default_factory=Noise)
    kept: tuple["Scenario", ...] = ()
    """Runs to compare with. Each has its own values, harvests, starts and events."""
    table_step: float | None = None
    """The time step of the table of values and the CSV file, or None for an automatic one."""
    isoclines: bool = False
    """Whether the page says "isocline" instead of "nullcline"."""
    user_set: tuple[str, ...] = ()
    """The settings in `SETTABLE` that the user has chosen. The others adjust to a typed value."""
    earlier_values: tuple[tuple[str, float], ...] = ()
    """The names and values of parameters edited out of the equations, in case they come back."""
    earlier_starts: tuple[tuple[tuple[str, ...], tuple[Point, ...]], ...] = ()
    """Earlier sets of variable names, each with its starts, in case an edit brings them back."""

    @classmethod
    def of(cls, model: Model, preset: Preset) -> "Scenario":
        """Return the scenario of one of a model's presets."""
        model = renamed(model, preset.names)
        return cls(model, preset.values, preset.starts, preset.duration, preset.window)

    def but(self, **changes: Any) -> "Scenario":
        """Return a copy with some fields changed.

        It is a quicker `dataclasses.replace`, which would take most of the time of reading a link.
        Field names are not checked.
        """
        other = object.__new__(Scenario)
        vars(other).update(vars(self), **changes)
        return other

    def unframed(self) -> "Scenario":
        """Return a copy in which the ends of all axes and the angles of a box are to be fitted."""
        plane = replace(self.plane, ends=())
        return replace(self, window=None, floor=None, ceiling=None, view=None, plane=plane)

    def set_by_user(self, part: str, chosen: bool = True) -> "Scenario":
        """Return a copy with one of `SETTABLE` marked, or unmarked, as the user's choice."""
        parts = (p for p in SETTABLE if (chosen if p == part else p in self.user_set))
        return replace(self, user_set=tuple(parts))

    @property
    def focus(self) -> int:
        """The index of the start that a question or experiment is about: the selected one, or 0."""
        return self.selected or 0

    @property
    def featured(self) -> int:
        """The index of the start that the time series draws boldly.

        It is `focus` if a start is selected, in a quiz, or in the step-size lab. Otherwise it is
        the latest start, or −1 if there is none.
        """
        focused = self.selected is not None or isinstance(self.activity, Quiz | Lab)
        return self.focus if focused else len(self.starts) - 1

    def focused(self) -> "Scenario":
        """Return a copy whose only start is the selected one, or else the first."""
        return replace(self, starts=self.starts[self.focus : self.focus + 1], selected=None)

    def with_model(self, harvests: Collection[str], populations: bool | None = None) -> "Scenario":
        """Return a copy whose model has exactly these harvests, named like "quota-1".

        A new harvest's parameter is 0. `populations` says whether a typed model's variables stop at
        0, and None leaves that as it is. A sweep of a parameter that is removed is reset.
        """
        old = self.model
        model = changed(old, harvests, old.populations if populations is None else populations)
        known = {p.name: value for p, value in zip(old.parameters, self.values, strict=True)}
        sweep = self.sweep if self.sweep.names <= set(model.symbols) else SweepSettings()
        values = tuple(known.get(p.name, 0.0) for p in model.parameters)
        return replace(self, model=model, values=values, sweep=sweep)

    def undisturbed(self) -> "Scenario":
        """Return a copy with no harvests, events, noise or kept runs."""
        return replace(self.with_model(()), events=(), noise=Noise(), kept=())

    def as_kept(self) -> "Scenario":
        """Return what the Keep button stores for comparison: model, values, starts and events.

        The start that the time series draws boldly comes last, and only the last `MAX_KEPT_STARTS`
        stay. The duration is a placeholder.
        """
        others = [start for i, start in enumerate(self.starts) if i != self.featured]
        starts = (*others, *self.starts[self.featured :][:1])[-MAX_KEPT_STARTS:]
        return Scenario(self.model.unnamed, self.values, starts, 1, events=self.events)

    def shown_like(self, other: "Scenario") -> "Scenario":
        """Return a copy with another scenario's view, activity, class part and display choices.

        The activity keeps only what survives a change of model. The sweep's settings carry over
        only if the model is the same and still has the swept parameter.
        """
        activity = other.activity and other.activity.carried_over()
        if isinstance(activity, Lab) and self.model.discrete:  # a map has no step size
            activity = None
        same = (self.model.id, self.model.discrete) == (other.model.id, other.model.discrete)
        kept = same and set() < other.sweep.names <= set(self.model.symbols)
        sweep = other.sweep if kept else SweepSettings()
        return replace(
            self,
            page=other.page,
            activity=activity,
            class_part=other.class_part,
            sweep=sweep,
            projector=other.projector,
            isoclines=other.isoclines,
        )
