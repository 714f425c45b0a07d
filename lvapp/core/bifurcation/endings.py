"""Where one start ends at each value of a parameter, for a system with no branches to follow.

Every state without infectives is an equilibrium of an SIR epidemic. What a parameter changes is
which of them the epidemic ends at: its final size.
"""

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.budget import Budget, overdue
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.pauses import pause
from lvapp.core.whole_future import future_of
from lvapp.models.model import Point
from lvapp.models.system import Array
from lvapp.models.varied import Varied

VALUES = 48
SEARCH_EVALUATIONS = 500
"""For each value's equilibria, which only suggest the scales."""


def endings_of(varied: Varied, span: Span, start: Point) -> Array:
    """Return columns of a value and then the state in which the start comes to rest.

    The state is NaN where it was not seen to rest.
    """
    values = span.at_share(np.linspace(0, 1, VALUES))
    rests = np.full((len(start), VALUES), np.nan)
    for k, value in enumerate(values.tolist()):
        pause()
        if overdue():
            break
        budget = Budget(SEARCH_EVALUATIONS)
        equilibria = Equilibria.of(varied.model, varied.values_at(value), (start,), budget)
        if (rest := future_of(equilibria, start, (), draft=False).rest) is not None:
            rests[:, k] = rest
    return np.vstack([values, rests])
