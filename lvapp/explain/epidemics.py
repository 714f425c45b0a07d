"""The verdict for an infection: an epidemic that burns out, none at all, or an endemic state.

The equations alone cannot tell an infection from a consumer, so the names must say so too.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.regions import scattered
from lvapp.core.measures import resting_place
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import Trajectory
from lvapp.explain.continua import end_of_the_start
from lvapp.explain.findings import Verdict
from lvapp.explain.notation import beside_one, number
from lvapp.explain.observations import approach
from lvapp.explain.survey import Survey
from lvapp.explain.totals import at_these_totals, total_words
from lvapp.lazy import lazy
from lvapp.models.model import Model
from lvapp.models.system import Array, System
from lvapp.view.outbreaks import POPULATION

_SUSCEPTIBLE = re.compile(r"[Ss](_?[0-9a-z])?|(?i:.*\bsuscept.*)")
_INFECTIOUS = re.compile(r"[Ii](_?[0-9a-z])?|(?i:.*\binfect(ed|ious|ive).*)")
SAMPLES = 16
NEXT_GENERATION = (
    "A reproduction number is the spectral radius of the next-generation matrix, taken where "
    "nobody is infected."
)
CLOSED = (
    "Nothing replaces the susceptibles and every case ends, so any epidemic burns out. That was "
    "checked from the signs of the rates at sample states. Every state with no infection is an "
    "equilibrium."
)


@dataclass(frozen=True)
class Infection:
    """The compartments of a model of an infection, by the indices of their variables."""

    system: System
    susceptible: list[int]
    infected: list[int]
    """The infectious, and those that become so without further contact, such as the exposed."""
    removed: list[int]
    """All the others, apart from a variable for the whole population."""
    samples: Array
    """States of about the system's size, with every variable above 0."""

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, analysis: Analysis) -> "Infection | None":
        """Return the compartments if the names suggest an infection and the rates bear it out."""
        model, system, scale = analysis.scenario.model, analysis.system, analysis.equilibria.scale
        susceptible, infected, whole = _roles(model.unnamed)
        if not infected or not (susceptible or len(infected) == system.dimension):
            return None
        hosts = np.isin(range(system.dimension), (*susceptible, *whole))
        feeds = system.jacobians((scale * hosts)[:, None])[0] > 0
        for _ in model.states:
            infected = tuple(
                sorted({*infected, *np.flatnonzero(feeds[list(infected)].any(axis=0))})
            )
        removed = [i for i in np.flatnonzero(~hosts).tolist() if i not in infected]
        samples = scale[:, None] * 10 ** (4 * scattered(system.dimension, SAMPLES) - 3)
        found = cls(system, list(susceptible), list(infected), removed, samples)
        spontaneous = system.rates(found.cured(samples))[found.infected].any()
        return None if spontaneous or hosts[found.infected].any() else found

    def cured(self, states: Array) -> Array:
        """Return some states with nobody infected."""
        states = np.array(states, dtype=float)
        states[self.infected] = 0
        return states

    def is_in(self, state: tuple[float, ...]) -> bool:
        """Return whether anybody is infected in a state."""
        return any(state[i] for i in self.infected)

    @lazy
    def closed(self) -> bool:
        """Whether the susceptibles are one class, which infection uses up and nothing replaces."""
        rates, own = self.system.rates(self.samples), self.susceptible
        idle = not self.system.rates(self.cured(self.samples)).any()
        draining = (rates[own] <= 0).all() and (rates[own + self.infected].sum(axis=0) < 0).all()
        return len(own) == 1 and idle and bool(draining) and not self.system.timed

    @np.errstate(all="ignore")
    def reproduction(self, state: Array) -> float | None:
        """Return how many cases one case causes in a state with no infection, if that is defined.

        New cases are the part of the infection's growth that vanishes without susceptibles. If
        they arise in several classes, as with a vector, textbooks differ on the number.
        """
        infected, tiny = self.infected, 1e-9 * self.samples.max()
        growth = self.system.jacobians(state[:, None])[0][np.ix_(infected, infected)]
        seeded = state[:, None] + tiny * np.eye(len(state))[:, infected]
        seeded[self.susceptible] = 0
        leaving = -self.system.rates(seeded)[infected] / tiny
        new = growth + leaving
        if len(self.susceptible) != 1 or not np.isfinite(new).all():
            return None
        if new.min() < -1e-6 * abs(leaving).max() or np.linalg.eigvals(leaving).real.min() <= 0:
            return None
        return float(f"{abs(np.linalg.eigvals(np.linalg.solve(leaving, new))).max():.7g}")


@lru_cache(64)
def _roles(model: Model) -> tuple[tuple[int, ...], ...]:
    """Return the variables named as the susceptibles, the infectious and the whole population."""
    names = [state.meaning or state.name for state in model.states]
    return tuple(
        tuple(i for i, name in enumerate(names) if re.fullmatch(pattern, name))
        for pattern in (_SUSCEPTIBLE, _INFECTIOUS, POPULATION)
    )


def outbreak_verdict(analysis: Analysis, infection: Infection) -> Verdict | None:
    """Say whether the main start has an epidemic. Return None unless the population is closed."""
    if not infection.closed or analysis.equilibria.mortal:
        return None
    scenario, (host,) = analysis.scenario, infection.susceptible
    start = scenario.starts[scenario.featured] if scenario.starts else ()
    told = bool(start) and min(start) >= 0 and infection.is_in(start) and not scenario.events
    state = infection.cured(np.array(start if told else analysis.equilibria.scale))
    if told and infection.removed:  # the first cases still count among the population
        state[infection.removed[0]] += sum(start) - state.sum()
    if (effective := infection.reproduction(state)) is None:
        return None
    name, method = scenario.model.states[host].label, f"{CLOSED} {NEXT_GENERATION}"
    threshold = _threshold(infection, state, effective)
    if not told:
        when = (
            f"while {name} is above {threshold}" if threshold else "if a case causes more than one"
        )
        reason = f"The infection spreads only {when}. Any epidemic burns out."
        return Verdict("Epidemic threshold", reason, method=method)
    basic = _basic(analysis, infection, state)
    lead = f"From start {scenario.featured + 1}, the" if scenario.starts[1:] else "The"
    if basic is not None and basic <= 1 and effective <= 1:
        reason = f"{_compared(analysis, basic)}, so the infection dies out without spreading."
        return Verdict("No epidemic", reason, method=method)
    # A lone class of cases needs no theory: it either rises at the start or it does not.
    rising = infection.system.rates(np.array(start))[infection.infected[0]] > 0
    if not (effective > 1 if infection.infected[1:] else rising):
        below = f": {name} is not above the threshold, {threshold}" * bool(threshold)
        reason = f"{lead} infection dies out, as too few are susceptible{below}."
        return Verdict("No epidemic", reason, method=method)
    sentences = [
        f"{_compared(analysis, basic)}." if basic and basic > 1 else "",
        f"{lead} infection spreads{f' while {name} is above {threshold}' * bool(threshold)}, "
        "and then dies out.",
    ]
    wanted = analysis.accuracy is not Accuracy.DRAFT and not scenario.model.quantities
    if wanted and (end := end_of_the_start(analysis)) is not None and end[host]:
        sentences.append(f"That leaves {name} = {number(float(end[host]), 3)} never infected.")
    return Verdict("An epidemic that burns out", " ".join(filter(None, sentences)), method=method)


def _with_susceptibles(infection: Infection, state: Array, size: float) -> Array:
    """Return a state with so many susceptibles. Any class of removed makes up the difference."""
    moved, (host,) = state.copy(), infection.susceptible
    moved[infection.removed[:1]] += state[host] - size
    moved[host] = size
    return moved


def _threshold(infection: Infection, state: Array, effective: float) -> str:
    """Write the level of susceptibles at which a case causes just one, or "" if it is not known."""
    size = state[infection.susceptible[0]] / effective if effective else 0
    there = infection.reproduction(_with_susceptibles(infection, state, size))
    return number(float(size)) if there and abs(there - 1) < 1e-5 else ""


def _basic(analysis: Analysis, infection: Infection, state: Array) -> float | None:
    """Return R₀, for which all are susceptible, or None if the population's size is not known."""
    scenario, host = analysis.scenario, infection.susceptible[0]
    names = [parameter.name for parameter in scenario.model.parameters]
    counted = [i for total in analysis.equilibria.totals for i in np.flatnonzero(total.weights)]
    whole = state[[i for i in (host, *infection.removed) if i in counted]].sum()
    if POPULATION in names:
        whole = scenario.values[names.index(POPULATION)]
    elif host not in counted:
        return None
    naive = state.copy()
    naive[infection.removed], naive[host] = 0, whole
    return infection.reproduction(naive)


def _compared(analysis: Analysis, value: float) -> str:
    """Return "R₀ = 3 > 1", without the value if the model shows quantities of its own."""
    if value == 1:
        return "R₀ = 1"
    shown = f" = {beside_one(value)}" * (not analysis.scenario.model.quantities)
    return f"R₀{shown} {'>' if value > 1 else '<'} 1"


def infection_fate(infection: Infection, trajectory: Trajectory) -> str:
    """Name a trajectory's fate by its infection, or return "" if its destination is not known."""
    if not infection.is_in(tuple(trajectory.solution.origin.tolist())):
        return "No infection"
    if infection.closed:
        return "The infection dies out"
    if (end := resting_place(trajectory, abs(trajectory.points).max(axis=1))) is None:
        return ""
    return "Endemic" if infection.is_in(tuple(end.tolist())) else "The infection dies out"


def persistence_verdict(survey: Survey, infection: Infection) -> Verdict | None:
    """Say whether the infection is endemic, or return None unless one equilibrium attracts."""
    analysis, goal = survey.analysis, survey.sole
    if not goal or not goal.stable or min(goal.point) < 0:
        return None
    known = [e for e in survey.level or survey.points if min(e.point) >= 0]
    free = [e for e in known if not infection.is_in(e.point)]
    free = [e for e in free if all(e.present[i] for i in infection.susceptible)]
    endemic = infection.is_in(goal.point)
    if len(free) != 1 or not (endemic or goal is free[0]):
        return None
    if not endemic and any(infection.is_in(e.point) for e in known):
        return None  # enough cases might still take hold
    state = np.array(free[0].point)
    value = infection.reproduction(state)
    if not _is_naive(survey, infection, state):
        size = f", {beside_one(value)}," if value and not analysis.scenario.model.quantities else ""
        lead = f"The reproduction number{size} is {'above' if endemic else 'below'} 1"
    elif value is None:
        lead = f"R₀ {'>' if endemic else '<'} 1"
    else:
        lead = _compared(analysis, value)
    method = NEXT_GENERATION * (value is not None)
    fate, going = f"the infection {'persists' if endemic else 'dies out'}", approach(survey, goal)
    sentences = [f"{lead}, so {fate}.", f"Nearby starts {going}."]
    if survey.level:
        where = at_these_totals(analysis)
        sentences[1:] = [total_words(analysis), f"{where}, nearby starts {going}."]
        if not analysis.scenario.starts:  # the total is only an example, and may decide the fate
            sentences = [sentences[1], f"{where}, {fate}, and nearby starts {going}."]
    headline = "Endemic equilibrium" if endemic else "Disease-free equilibrium"
    return Verdict(headline, " ".join(sentences), method=method)


def _is_naive(survey: Survey, infection: Infection, state: Array) -> bool:
    """Return whether all are plainly susceptible in a state, so that its number is R₀.

    Vaccination leaves fewer, even where the vaccinated have no equation.
    """
    scenario = survey.analysis.scenario
    values = zip(scenario.model.parameters, scenario.values, strict=True)
    wholes = [1, *(value for parameter, value in values if parameter.name == POPULATION)]
    full = np.isclose(state[infection.susceptible][:, None], wholes).any(axis=1).all()
    return bool(full or survey.level) and not state[infection.removed].any()
