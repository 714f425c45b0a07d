"""The settings of the phase plot: what is on its axes, and which moment it shows."""

from dataclasses import dataclass

from lvapp.errors import InputError
from lvapp.models.model import Model
from lvapp.models.quantities import quantity_of

Ends = tuple[float, float]
AXIS_LETTERS = ("x", "y", "z")
MAX_ITERATE = 8
"""The eighth iterate of a hump can have 128 humps, which is as many as a screen can show."""


@dataclass(frozen=True)
class PlaneSettings:
    """What the user has chosen for the phase plot. The defaults suit the model."""

    axes: tuple[str, ...] = ()
    """The text of the quantity on each of two or three axes."""
    logs: tuple[int, ...] = ()
    """The indices of the axes that are logarithmic."""
    ends: tuple[Ends | None, ...] = ()
    """Each axis's ends, or None where they are those of `Scenario.window` or are to be fitted."""
    moment: float = 0.0
    """The time whose field and nullclines are drawn. A cobweb stops there, unless it is 0."""
    sliced: bool | None = None
    """Whether to draw a field that holds other variables fixed. None leaves that to the axes."""
    iterate: int = 1
    """Above 1, a cobweb also has the graph of so many steps at once."""

    def suited_to(self, model: Model) -> "PlaneSettings":
        """Return these settings, or the defaults if an axis names what the model does not have."""
        try:
            for text in self.axes:
                quantity_of(model, text)
        except InputError:
            return PlaneSettings()
        return self
