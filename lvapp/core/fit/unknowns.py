"""The unknowns of a fit: the free parameters, and then the start of each culture.

A map has no unknown starts, as each of its steps begins at the counts.

Each is adjusted as a dimensionless ("pure") number, in a unit taken from the data, so that no
result depends on the data's units. One that must be positive is adjusted as a logarithm. Its
"natural" value is the one in the data's units.
"""

from collections.abc import Mapping

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.equations import autonomous, has_compartments, wave_parameters
from lvapp.equations.names import LAG
from lvapp.models.dimensions import balanced_sizes, dimensions_of
from lvapp.models.model import Domain, Model, Parameter, State
from lvapp.models.symbolic import derived
from lvapp.models.system import Array

REACH = 18.0
"""A positive unknown stays within a factor exp(REACH) of its unit, any other within e¹² units."""
PACE = 5
"""The data span this many units of time."""


def start_name(state: State) -> str:
    """Return the name of a variable's start, such as S(0)."""
    return f"{state.name}(0)"


class Unknowns:
    """The order, units and bounds of the unknowns, and conversions between their two forms.

    `held` gives the values of the parameters and the starts that are not fitted, by name.
    """

    def __init__(self, model: Model, data: Dataset, held: Mapping[str, float]) -> None:
        self.model, self.held = model, held
        parameters, counts = model.parameters, np.hstack([c.counts for c in data.cultures])
        self.free = tuple(i for i, p in enumerate(parameters) if p.name not in held)
        """The indices of the parameters that are fitted."""
        self._held = np.array([held.get(p.name, np.nan) for p in parameters])
        self.held_starts = {
            i: held[start_name(s)] for i, s in enumerate(model.states) if start_name(s) in held
        }
        """The starts in the first culture that are not fitted, by species."""
        self.starts = [(0, i) for i in range(len(counts)) if i not in self.held_starts]
        """The culture and the species of each unknown after the parameters."""
        self.starts += [(c, i) for c, i in data.series if c]
        if model.discrete:
            names = [state.name.rstrip(LAG) for state in model.states]
            self.starts, counts = [], counts[[*map(names.index, names)]]
        rows = [row[~np.isnan(row)] for row in counts]
        rows = [n if n.size else np.array([self.held_starts.get(i, 0)]) for i, n in enumerate(rows)]
        self.time_unit = max(float(np.ptp(c.times)) for c in data.cultures) / PACE
        self.logged: list[bool] = derived(autonomous(model)).factored.tolist()[: len(counts)]
        """Whether each species is a factor of its own rate, and so is solved as a logarithm."""
        self.signs = [-1.0 if row.mean() < 0 else 1.0 for row in rows]
        """The sign of each species' mean count. A species solved as a logarithm keeps that sign."""
        self.sizes: Array = np.array([abs(row).max() for row in rows])
        """Each species' unit: its largest absolute count, or a likely size if it has none."""

        powers = dimensions_of(model.unnamed)
        self.time_powers: Array = powers[list(self.free), 0]
        """The power of time in each free parameter's dimensions, such as −1 for a rate."""
        sized = self.sizes > 0
        self.sizes[~sized] = self.sizes.max() if data.uncounted else 1.0
        scales = np.exp(powers.dot(np.log([self.time_unit, *self.sizes])).clip(-200, 200))
        if data.uncounted:
            given = abs(self._held) > 0
            guesses = np.r_[np.where(given, abs(self._held), scales), self.time_unit, self.sizes]
            found = balanced_sizes(model.unnamed, guesses, np.r_[given, True, sized])
            scales, self.sizes = found[: len(scales)], found[len(scales) + 1 :]
        self.units: Array = np.append(
            scales[list(self.free)], [self.sizes[i] * self.signs[i] for _, i in self.starts]
        )

        hidden = bool(data.uncounted) and not model.discrete
        self.positive = hidden and not (counts < 0).any() and has_compartments(model.declared)
        """Whether the signs are taken as the equations write them, as the counts may not tell."""
        either = wave_parameters(model)
        domains = [
            Domain.POSITIVE
            if self.positive and model.typed and parameters[i].name not in either
            else fitted_domain(model, parameters[i])
            for i in self.free
        ] + [
            Domain.POSITIVE
            if self.logged[i] or (self.positive and not (counts[i] == 0).any())
            else Domain.ANY
            if model.signed and not self.positive
            else Domain.NON_NEGATIVE
            for _, i in self.starts
        ]
        self.by_log = np.array([domain is Domain.POSITIVE for domain in domains], bool)
        """Whether each unknown is adjusted as a logarithm."""
        self.lower = np.where(self.by_log, -REACH, [-np.exp(12) * d.admits(-1) for d in domains])
        self.upper = np.where(self.by_log, REACH, [np.exp(12) * d.admits(1) for d in domains])
        # A start may be far below the largest count, as when a culture grows from one spore.
        self.lower[len(self.free) :][self.by_log[len(self.free) :]] = -3 * REACH

    def __len__(self) -> int:
        return len(self.units)

    def natural(self, pure: Array) -> Array:
        """Convert dimensionless unknowns to the data's units. The starts may be left off."""
        count = len(pure)
        return self.units[:count] * np.where(
            self.by_log[:count], np.exp(pure.clip(-700, 200)), pure
        )

    def slopes(self, pure: Array) -> Array:
        """Return the derivative of each unknown in the data's units by its dimensionless form."""
        return np.where(self.by_log[: len(pure)], self.natural(pure), self.units[: len(pure)])

    def pure(self, natural: Array) -> Array:
        """Convert unknowns in the data's units to dimensionless form, clipped to their bounds."""
        ratios = natural / self.units[: len(natural)]
        logs = np.log(np.maximum(ratios, 1e-300))
        return self.within(np.where(self.by_log[: len(natural)], logs, ratios))

    def within(self, pure: Array) -> Array:
        """Clip dimensionless unknowns to their bounds."""
        return pure.clip(self.lower[: len(pure)], self.upper[: len(pure)])

    def values(self, pure: Array) -> list[float]:
        """Return the value of every parameter of the model, held or free, in the data's units."""
        values = self._held.copy()
        values[list(self.free)] = self.natural(pure[: len(self.free)])
        return values.tolist()

    def start(self, pure: Array, culture: int) -> list[float]:
        """Return a culture's initial state in the data's units, with 0 for an absent species."""
        start = [0.0 if culture else self.held_starts.get(i, 0.0) for i in range(len(self.sizes))]
        for (c, i), value in zip(
            self.starts, self.natural(pure)[len(self.free) :].tolist(), strict=True
        ):
            start[i] = value if c == culture else start[i]
        return start


def fitted_domain(model: Model, parameter: Parameter) -> Domain:
    """Return the values that a fit may give a parameter.

    A rate must be positive. In a catalogue model, an effect of one species on another keeps the
    sign of its family: harm among competitors, and help among mutualists.
    """
    low, high = parameter.slider
    if parameter.domain is Domain.RATE:
        return Domain.POSITIVE
    if parameter.domain is not Domain.ANY or not model.family or low * high:
        return parameter.domain
    return Domain.NON_NEGATIVE if high else Domain.NON_POSITIVE
