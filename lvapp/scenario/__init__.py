"""Everything that a user has set, as one frozen value, and the limits on it."""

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
from lvapp.scenario.sweep import SweepSettings

MAX_STARTS = 200
MAX_OBSERVED = 150
MAX_EVENTS, MAX_KEPT, MAX_KEPT_STARTS = 10, 6, 12
MAX_EARLIER = 12
MAX_LINK_LENGTH = 20_000
DURATION_LIMITS = Limits(Domain.POSITIVE, 1e-12, 1e12)
WINDOW_LIMITS = Limits(Domain.ANY, 1e-60, 1e18)
CEILING_LIMITS = Limits(Domain.POSITIVE, 1e-60, 1e18)
FLOOR_LIMITS = Limits(Domain.NON_POSITIVE, 1e-60, 1e18)
ANGLE_LIMITS = Limits(Domain.ANY, 0, 360)
NARROWEST_WINDOW = 1e-6
"""As a share of the further end of an axis. Beyond it, the solver's error would show."""

LAYERS = ("signs", "eigenvectors", "speed")
SETTABLE = ("axes", "duration")
PAGES = ("explore", "steps", "sweep", "fit")
TOO_MANY_STARTS = f"The limit is {MAX_STARTS} trajectories. Remove some to start another."


def parameter_limits(parameter: Parameter) -> Limits:
    return Limits(parameter.domain, 1e-30, 1e15)


def start_limits(model: Model) -> Limits:
    return Limits(Domain.ANY if model.signed else Domain.NON_NEGATIVE, 1e-300, 1e15)


@dataclass(frozen=True)
class Scenario:
    model: Model
    values: Point
    """In the order of the model's parameters."""
    starts: tuple[Point, ...]
    duration: float
    window: Point | None = None
    """None means framed to fit, as for the floor and the ceiling of the time series."""
    floor: float | None = None
    ceiling: float | None = None
    view: Point = (35, 22)
    """From where three species are seen: the turn and the tilt, in degrees."""
    layers: tuple[str, ...] = ()
    log_scale: bool = False
    selected: int | None = None
    """An index into `starts`."""
    projector: bool = False
    page: str = PAGES[0]
    activity: Activity | None = None
    class_part: int | None = None
    """The place in the teaching guide's class, from 1, while it is being given."""
    sweep: SweepSettings = field(default_factory=SweepSettings)
    observed: tuple[tuple[float | None, ...], ...] = ()
    """Data to draw. Each row has a time, and for each species a count or None."""
    tops: Point = ()
    """With a ceiling: the top of each species' scale in the time series, if they differ."""
    events: tuple[Intervention, ...] = ()
    noise: Noise = field(default_factory=Noise)
    kept: tuple["Scenario", ...] = ()
    """Runs to compare with. Each has its own values, harvests, starts and events."""
    table_step: float | None = None
    isoclines: bool = False
    """Whether that is the class's word for nullclines."""
    user_set: tuple[str, ...] = ()
    """Those of SETTABLE that the user has chosen. The others follow a typed value."""
    earlier_values: tuple[tuple[str, float], ...] = ()
    """The parameters that edits of the equations have taken out, in case they come back."""
    earlier_starts: tuple[tuple[tuple[str, ...], tuple[Point, ...]], ...] = ()
    """Likewise, the names of earlier variables with their starts."""

    @classmethod
    def of(cls, model: Model, preset: Preset) -> "Scenario":
        model = renamed(model, preset.names)
        return cls(model, preset.values, preset.starts, preset.duration, preset.window)

    def but(self, **changes: Any) -> "Scenario":
        """As `dataclasses.replace`, which would take most of the time of reading a link."""
        other = object.__new__(Scenario)
        vars(other).update(vars(self), **changes)
        return other

    def set_by_user(self, part: str, chosen: bool = True) -> "Scenario":
        """Return it with one of SETTABLE marked as the user's choice, or no longer so."""
        parts = (p for p in SETTABLE if (chosen if p == part else p in self.user_set))
        return replace(self, user_set=tuple(parts))

    @property
    def focus(self) -> int:
        """The start that a question or an experiment is about: the selected one, or the first."""
        return self.selected or 0

    @property
    def featured(self) -> int:
        """The start that the time series is about: the one in focus, or else the latest."""
        focused = self.selected is not None or isinstance(self.activity, Quiz | Lab)
        return self.focus if focused else len(self.starts) - 1

    def focused(self) -> "Scenario":
        """With no start but the one in focus."""
        return replace(self, starts=self.starts[self.focus : self.focus + 1], selected=None)

    def with_model(self, harvests: Collection[str], populations: bool | None = None) -> "Scenario":
        """With just these harvests. A new one is 0."""
        old = self.model
        model = changed(old, harvests, old.populations if populations is None else populations)
        known = {p.name: value for p, value in zip(old.parameters, self.values, strict=True)}
        sweep = self.sweep if self.sweep.parameter in (None, *model.symbols) else SweepSettings()
        values = tuple(known.get(p.name, 0.0) for p in model.parameters)
        return replace(self, model=model, values=values, sweep=sweep)

    def undisturbed(self) -> "Scenario":
        """With no harvest, event, noise or kept run."""
        return replace(self.with_model(()), events=(), noise=Noise(), kept=())

    def as_kept(self) -> "Scenario":
        """What "Keep" holds on to. The start that the time series is about comes last."""
        others = [start for i, start in enumerate(self.starts) if i != self.featured]
        starts = (*others, *self.starts[self.featured :][:1])[-MAX_KEPT_STARTS:]
        return Scenario(self.model.unnamed, self.values, starts, 1, events=self.events)

    def shown_like(self, other: "Scenario") -> "Scenario":
        """In the view and the activity of another scenario, as far as they carry over."""
        activity = other.activity and other.activity.carried_over()
        kept = self.model.id == other.model.id and any(
            p.name == other.sweep.parameter for p in self.model.parameters
        )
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
