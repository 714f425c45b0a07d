"""Finds the outcome over a plane in short steps, each of which leaves a map that can be drawn.

Stable equilibria are cheap, so they are solved at every point beside a border. Everything else
takes orbits. Those are followed on a lattice, which is refined where neighbours disagree.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter, zoom
from scipy.spatial import KDTree

from lvapp.core.bifurcation.levels import Level
from lvapp.core.bifurcation.many import fates, orbits, responses
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.sightings import (
    Attractor,
    Behaviour,
    Sighting,
    differ,
    distinct,
    extent_of,
)
from lvapp.core.bifurcation.many.steady_states import States, fingerprints
from lvapp.core.bifurcation.outcomes.borders import traced
from lvapp.core.bifurcation.outcomes.plane import (
    COARSEST,
    SIDE,
    Atlas,
    Plane,
    Sinks,
    lattice,
    places_of,
)
from lvapp.core.bifurcation.outcomes.progress import (
    MOST_FINDS,
    MOST_LABELS,
    MOST_SAMPLES,
    MOST_SEEDS,
    Find,
    Progress,
    Sample,
)
from lvapp.core.bifurcation.outcomes.regions import Outcome, OutcomeMap
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.pauses import pause
from lvapp.models.model import Point
from lvapp.models.system import Array

FIRST_SURVEYS = ((8, 8), (14, 3), (2, 13), (14, 14), (2, 2))
LATER_SURVEYS = ((16, 9), (0, 7), (7, 16), (9, 0), (5, 5), (11, 11), (11, 5), (5, 11), (16, 16))
"""Where all equilibria are sought afresh, in strides of the coarsest lattice."""
SURVEYING, FOLLOWING = 40_000, 260_000
"""The evaluations that one step may spend on each."""
MOST_POINTS = 300
"""The most points times variables at which one step follows orbits."""
MOST_ROUNDS, MOST_CALLS = 3, 24
FINEST = 8
"""The least stride between samples. Rates that repeat are costly, and stop at twice this."""
DOUBT = 0.6
"""The weight of a sample that is not determined, so that a few along a border make no region."""


@dataclass(frozen=True)
class OutcomeSearch:
    """The search for one outcome map: over the parameters at two indices, across and up."""

    level: Level
    indices: tuple[int, int]
    plane: Plane

    @np.errstate(all="ignore")
    def begin(self, populations: bool) -> Progress:
        """Return a coarse map. A stable negative state overrules the guess of `populations`."""
        found = self._surveys(FIRST_SURVEYS)
        system = found[0][1].system
        walls = system.factored | system.cannot_empty.all()
        negative = any(
            e.attracts and not (walls & (np.array(e.point) < 0)).any() and min(e.point) < 0
            for _, equilibria in found
            for e in equilibria.known
        )
        scale = np.median([equilibria.scale for _, equilibria in found], axis=0)
        positive = system.floored or (populations and not negative)
        progress = Progress(positive, tuple(scale.tolist()), _seeds(found), stride=COARSEST)
        atlas = self._atlas(progress)
        self._label(progress, atlas, 4)
        points, labels = lattice(2 * COARSEST), progress.labels.ravel()
        progress.samples = [Sample(n) for n in points.tolist() if not progress.legend[labels[n]]]
        self._follow(progress, atlas, progress.samples, [], brief=True)
        return progress

    @np.errstate(all="ignore")
    def advance(self, progress: Progress) -> None:
        """Take the next step."""
        progress.calls += 1
        if progress.calls == 1:
            progress.seeds = (progress.seeds + _seeds(self._surveys(LATER_SURVEYS)))[:MOST_SEEDS]
        atlas = self._atlas(progress)
        if not progress.sharp:
            self._label(progress, atlas, 1)
            if not self.level.model.timed:
                return
        while progress.stride:
            fresh, borrowed = self._wanted(progress)
            spare = progress.rounds < MOST_ROUNDS or any(not s.thorough for s in progress.samples)
            if (fresh or borrowed) and spare and progress.calls < MOST_CALLS:
                progress.rounds += not fresh or progress.stride < COARSEST
                self._follow(progress, atlas, fresh, borrowed)
                return
            progress.rounds = 0
            progress.stride = progress.stride // 2 * (progress.stride > self._finest)

    def outcomes_of(self, progress: Progress) -> OutcomeMap:
        """Return the regions and borders as far as they are known."""
        sinks, outcomes = progress.labels, dict[Outcome, int]()
        labels = np.zeros(sinks.shape, int)
        spacing = min(2 * (progress.stride or self._finest // 2), 2 * COARSEST)
        for label, absences in enumerate(progress.legend):
            steady = tuple(Attractor(Behaviour.STEADY, absent) for absent in absences)
            own = [sample for sample in progress.samples if sinks.flat[sample.number] == label]
            kinds = [tuple(sorted((*steady, *sample.attractors))) for sample in own] or [steady]
            codes = [outcomes.setdefault(kind, len(outcomes)) for kind in kinds]
            if len(set(codes)) > 1:
                voted = _voted([s.number for s in own], codes, outcomes.get(()), spacing)
                labels = np.where(sinks == label, voted, labels)
            else:
                labels[sinks == label] = codes[0]
        borders, outlines = traced(labels)
        regions = {
            outcome: self.plane.values(outlines[code])
            for outcome, code in outcomes.items()
            if code in outlines
        }
        return OutcomeMap(regions, [*map(self.plane.values, borders)], finished=progress.finished)

    @property
    def _finest(self) -> int:
        return FINEST * (1 + self.level.model.timed)

    def _atlas(self, progress: Progress) -> Atlas:
        family = Family(self.level, self.indices, np.array(progress.scale), progress.positive)
        return Atlas(family, self.plane, list(progress.seeds))

    def _surveys(self, places: tuple[tuple[int, int], ...]) -> list[tuple[int, Equilibria]]:
        """Return all the equilibria at as many of these places as the budget allows."""
        budget, found = Budget(SURVEYING), list[tuple[int, Equilibria]]()
        for number in (COARSEST * np.dot(places, [SIDE, 1])).tolist():
            if not (found and budget.spent):
                pause()
                setting = self.plane.settings(np.array([number]))[:, 0]
                found.append((number, self.level.equilibria(self.indices, setting, budget)))
        return found

    def _label(self, progress: Progress, atlas: Atlas, finest: int) -> None:
        """Label each point by its stable equilibria. Rates that depend on time are given none."""
        labels, legend = np.zeros((SIDE, SIDE), int), list[Sinks]([()])
        if not self.level.model.timed:
            labels, legend = atlas.sinks(finest)
        if len(legend) > MOST_LABELS or np.count_nonzero(np.diff(labels)) > SIDE * SIDE // 10:
            labels, legend = 0 * labels, [()]  # it is all noise
        progress.label(labels, legend)
        progress.sharp = finest == 1

    def _wanted(self, progress: Progress) -> tuple[list[Sample], list[tuple[Sample, Find]]]:
        """Return the next samples for the usual starts, and those to start from a neighbour's find.

        New samples are added to the progress.
        """
        labels, samples, stride = progress.labels.ravel(), progress.samples, progress.stride
        numbers = lattice(stride)
        if stride < COARSEST and samples:
            kinds = [(labels[sample.number], sample.attractors) for sample in samples]
            near = _tree(samples).query_ball_point(places_of(numbers), 1.5 * stride)
            # At first, what swings on one side of an equilibrium's border is sought on the other.
            wide = stride > FINEST
            numbers = numbers[
                [
                    len({kinds[i][1] for i in row if wide or kinds[i][0] == labels[number]}) > 1
                    for number, row in zip(numbers.tolist(), near, strict=True)
                ]
            ]
        taken = {sample.number for sample in samples}
        wanted = [number for number in numbers.tolist() if number not in taken]
        for label in set(range(len(progress.legend))) - set(labels[[*taken, *wanted]].tolist()):
            inside = np.flatnonzero(labels == label)  # a region that no sample has met
            wanted += inside[len(inside) // 2 :][:1].tolist()
        if progress.rounds < MOST_ROUNDS:
            samples += map(Sample, wanted[: MOST_SAMPLES - len(samples)])
        most = MOST_POINTS // (1 + self.level.model.timed) * 3 // (len(self.level.start) + 1)
        fresh = [sample for sample in samples if not sample.thorough][:most]
        borrowed = []
        near = _tree(samples).query_ball_point(places_of(_numbers(samples)), 1.5 * stride)
        for sample, row in zip(samples, near, strict=True):
            had, tried = Counter(sample.attractors), Counter(sample.tried)
            for other in (samples[i] for i in row if sample.thorough or sample in fresh):
                for attractor, count in Counter(other.attractors).items():
                    if count > max(had[attractor], tried[attractor]):
                        alike = [find for find in other.finds if find.attractor == attractor]
                        borrowed += [(sample, find) for find in alike]
                        tried[attractor] = count
        return fresh, borrowed[:most]

    def _follow(
        self,
        progress: Progress,
        atlas: Atlas,
        fresh: list[Sample],
        borrowed: list[tuple[Sample, Find]],
        brief: bool = False,
    ) -> None:
        """Follow the usual starts at `fresh` samples and each borrowed one, and note the finds."""
        family, budget = atlas.family, Budget(FOLLOWING / (3 if brief else 1))
        samples = {sample.number: sample for sample in (*fresh, *(s for s, _ in borrowed))}
        if not samples:
            return
        states = atlas.at(np.array(list(samples)))
        usual = responses.seeds_of if self.level.model.timed else orbits.seeds_of
        owners, seeds = usual(family, _numbers(fresh), states)
        owners = np.append(owners, _numbers([sample for sample, _ in borrowed]))
        seeds = np.column_stack([seeds, *(find.state for _, find in borrowed)])
        settings, sinks = self.plane.settings(owners), states[states.stable]
        if self.level.model.timed:
            periods = responses.LEGS[: 2 if brief else None]
            seen = responses.responses(family, settings, seeds, budget, periods)
        elif self.level.model.discrete:
            seen = fates.sightings_of(family, settings, owners, seeds, budget, brief)
        else:
            steps = orbits.LEGS[: 3 if brief else None]
            seen = orbits.long_runs(family, settings, owners, seeds, sinks, budget, steps)
            taken = {*sinks.owners.tolist(), *(s.number for s, _ in borrowed if s.finds)}
            seen = _without_doubtful(family, settings, owners, seen, taken, budget)
        for sample in fresh:
            sample.thorough = not brief
        for sample, find in borrowed:
            sample.tried.append(find.attractor)
        for owner, sighting in zip(owners.tolist(), seen, strict=True):
            room = len(progress.seeds) < MOST_SEEDS and progress.calls < MOST_CALLS
            if sighting and (
                self.level.model.timed or sighting.attractor.behaviour != Behaviour.STEADY
            ):
                _note(family, samples[owner], sighting)
            elif sighting and room and _is_new(family, sinks, owner, sighting):
                # No survey had led to this equilibrium, so its region is still to be drawn.
                progress.seeds.append((owner, tuple(sighting.state.tolist())))
                progress.sharp = False


def _seeds(found: list[tuple[int, Equilibria]]) -> list[tuple[int, Point]]:
    """Return the equilibria of some surveys, the least unstable first."""
    every = [(number, e) for number, one in found for e in (one.frozen or one).central]
    every.sort(key=lambda pair: sum(z.real > 0 for z in pair[1].exponents))
    return [(number, e.point) for number, e in every[: MOST_SEEDS // 3]]


def _numbers(samples: list[Sample]) -> Indices:
    return np.array([sample.number for sample in samples], int)


def _tree(samples: list[Sample]) -> KDTree:
    return KDTree(places_of(_numbers(samples)))


def _without_doubtful(
    family: Family,
    settings: Array,
    owners: Indices,
    seen: list[Sighting | None],
    taken: set[int],
    budget: Budget,
) -> list[Sighting | None]:
    """Return the sightings, with no oscillation as one of several attractors unless it attracts.

    `taken` has the owners that are known to have some other attractor.
    """
    swings: dict[int, list[Sighting]] = defaultdict(list)
    columns = {one: i for i, one in enumerate(seen) if one}
    for one, i in columns.items():
        if _swings(one):
            swings[int(owners[i])].append(one)
    for owner, own in swings.items():
        swings[owner] = distinct(family, sorted(own, key=lambda one: not one.period))
    rivals = [o for n, own in swings.items() if own[1:] or n in taken for o in own if o.period]
    holds = orbits.attracting(family, settings[:, [columns[one] for one in rivals]], rivals, budget)
    kept = {one for one, held in zip(rivals, holds, strict=True) if held}
    for owner, own in swings.items():
        if owner not in taken and kept.isdisjoint(own):  # it swings, in one way at least
            alike = len({one.attractor for one in own}) == 1
            seen[columns[own[0]]] = replace(own[0], period=None) if alike else None
    return [None if one in columns and _swings(one) and one not in kept else one for one in seen]


def _swings(sighting: Sighting | None) -> bool:
    return bool(sighting and sighting.attractor.behaviour is Behaviour.OSCILLATION)


def _is_new(family: Family, sinks: States, owner: int, sighting: Sighting) -> bool:
    known = fingerprints(family, sinks.points[:, sinks.owners == owner])
    return bool((abs(known - fingerprints(family, sighting.state[:, None])) > 1e-3).all())


def _note(family: Family, sample: Sample, sighting: Sighting) -> None:
    """Add a sighting to a sample's finds, unless it may be one of them."""
    extent, attractor = extent_of(family, sighting), sighting.attractor
    for find in sample.finds:
        if find.attractor == attractor and not differ(find.extent, extent):
            return
    if len(sample.finds) < MOST_FINDS and np.isfinite(sighting.state).all():
        sample.finds.append(
            Find(attractor, tuple(float(f"{n:.5g}") for n in sighting.state), extent)
        )


def _voted(numbers: list[int], codes: list[int], unknown: int | None, spacing: int) -> Indices:
    """Return for every point the code of the samples round it, with smooth borders between."""
    side = SIDE // 4 + 1
    nearest = KDTree(places_of(np.array(numbers))).query(places_of(lattice(4)))[1]
    rough = np.array(codes)[nearest].reshape(side, side)
    best, voted = np.zeros((SIDE, SIDE), np.float32), np.zeros((SIDE, SIDE), int)
    for code in np.unique(rough).tolist():
        shares = gaussian_filter(np.float32(rough == code), spacing / 3.5, mode="nearest")
        votes = zoom(shares, SIDE / side, order=1) * (DOUBT if code == unknown else 1)
        voted[votes > best], best = code, np.maximum(best, votes)
    return voted
