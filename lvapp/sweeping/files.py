"""Exports a sweep: the JSON record of `lvapp sweep`, and each plot's data as JSON and CSV."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lvapp.core.bifurcation.bands import Band
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.core.bifurcation.section import Section
from lvapp.core.equilibria.regimes import Regime, regime_of
from lvapp.exports.table import as_csv, column_of
from lvapp.link import write_link
from lvapp.models.structure import system_of
from lvapp.models.system import Array
from lvapp.sweeping.orbit_files import orbit_records
from lvapp.sweeping.orbit_words import orbit_notes
from lvapp.sweeping.outcome_words import outcome_notes, stretches
from lvapp.sweeping.outcomes import outcome_name
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import band_notes, diagram_notes, event_sentence, level_notes

CUT_SHORT = "cut short"
"""Marks the last row of a table whose work budget ran out."""
_UNUSUAL = (EventKind.DEGENERATE, EventKind.CORNER)


def sweep_record(sweep: Sweep) -> dict[str, Any]:
    """Return a sweep's bifurcations, branches, cycles and hysteresis jumps as a dict for JSON.

    If the rates repeat, it has their responses instead. A map has orbits in place of cycles.
    """
    settings = replace(sweep.scenario.sweep, kind="branches")
    settings = Sweep(replace(sweep.scenario, sweep=settings)).pinned()
    link = write_link(replace(sweep.scenario, page="sweep", sweep=settings))
    head: dict[str, Any] = {"link": link, "parameter": sweep.parameter.name}
    if sweep.section:
        return head | _section_record(sweep, sweep.section)
    diagram, events = sweep.diagram, [_event(sweep, event) for event in sweep.events]
    head |= {
        "events": [event for event in events if event["kind"] not in _UNUSUAL],
        "degenerate": [event for event in events if event["kind"] in _UNUSUAL],
        "branches": [
            {
                "stability": branch.stability,
                "values": branch.values.tolist(),
                "points": branch.points.T.tolist(),
                "ends": branch.ends,
            }
            for branch in diagram.branches
        ],
    }
    if sweep.scenario.model.discrete:
        complete, orbits = diagram.complete and sweep.orbits.complete, orbit_records(sweep.orbits)
        return head | {"orbits": orbits, "complete": complete, "notes": orbit_notes(sweep)}
    loop, bands = sweep.loop, sweep.bands.bands
    return head | {
        "cycles": [_band(band) for band in bands if band.stable and band.repeats],
        "unstable_cycles": [_band(band) for band in bands if not band.stable],
        "oscillations": [_band(band) for band in bands if not band.repeats],
        "endings": [
            {"value": value, "point": point} for value, *point in _endings(sweep).T.tolist()
        ],
        "jumps": [{"value": jump.value, "rising": jump.rising} for jump in loop.jumps],
        "complete": diagram.complete and sweep.bands.complete and loop.complete,
        "notes": diagram_notes(sweep) + band_notes(sweep),
    }


def _endings(sweep: Sweep) -> Array:
    """Return the columns of `Sweep.endings` at which the start was seen to come to rest."""
    found = np.zeros((2, 0)) if sweep.endings is None else sweep.endings
    return found[:, ~np.isnan(found[1])]


def plot_record(sweep: Sweep) -> dict[str, Any]:
    """Return the results behind the current plot, with a link that opens that plot."""
    link = write_link(replace(sweep.scenario, page="sweep", sweep=sweep.pinned()))
    return _RECORDS[sweep.kind](sweep) | {"link": link, "kind": sweep.kind}


def sweep_csv(sweep: Sweep) -> str:
    """Return the numbers of the current plot as CSV."""
    return _TABLES[sweep.kind](sweep)


def _outcome_record(sweep: Sweep) -> dict[str, Any]:
    scenario, found = sweep.scenario, sweep.outcomes
    names = {
        outcome: outcome.value
        if isinstance(outcome, Regime)
        else outcome_name(scenario.model, outcome)
        for outcome in found.regions
    }
    return {
        "parameters": [axis.parameter for axis in sweep.axes],
        "ranges": [axis.ends for axis in sweep.axes],
        "point": [scenario.values[index] for index in sweep.pair],
        "regime": regime_of(system_of(scenario.model, scenario.values)),
        "regions": {names[outcome]: line.T.tolist() for outcome, line in found.regions.items()},
        "attractors": {
            name: [attractor._asdict() for attractor in outcome]
            for outcome, name in names.items()
            if not isinstance(outcome, Regime)
        },
        "borders": [line.T.tolist() for line in found.borders],
        "exact": found.exact,
        "complete": found.finished,
        "notes": outcome_notes(sweep),
    }


def _section_record(sweep: Sweep, section: Section) -> dict[str, Any]:
    return {
        "events": [],
        "branches": [],
        "responses": [
            {
                "value": value,
                **one.attractor._asdict(),
                "points": [] if one.points is None else one.points.T.tolist(),
            }
            for value, found in zip(section.values, section.sightings, strict=True)
            for one in found
        ],
        "outcomes": [{"name": name, "values": ends} for name, *ends in stretches(sweep, section)],
        "complete": section.complete,
        "notes": level_notes(sweep, sweep.level),
    }


def _section_csv(sweep: Sweep, section: Section) -> str:
    """Return CSV of the once-a-period values, each with the kind of motion that it belongs to."""
    states = sweep.scenario.model.states
    rows = [
        [one["behaviour"], one["periods"] or "", one["value"], *point]
        for one in _section_record(sweep, section)["responses"]
        for point in one["points"] or [[""] * len(states)]
    ]
    rows += [[CUT_SHORT, "", "", *[""] * len(states)]] * (not section.complete)
    return as_csv(["kind", "periods", sweep.parameter.name, *map(column_of, states)], rows)


def _outcome_csv(sweep: Sweep) -> str:
    record = _outcome_record(sweep)
    rows = [[regime, *at] for regime, line in record["regions"].items() for at in line]
    rows += [[CUT_SHORT, "", ""]] * (not record["complete"])
    return as_csv(["region", *record["parameters"]], rows)


def _robustness_record(sweep: Sweep) -> dict[str, Any]:
    return {
        "equilibrium": sweep.rest.point if sweep.rest else None,
        "sensitivities": [
            {
                "parameter": sweep.scenario.model.parameters[one.index].name,
                "value": one.value,
                "limits": [limit.value if limit.reached else None for limit in one.limits],
                "elasticities": one.elasticities,
            }
            for one in sweep.sensitivities
        ],
        "complete": len(sweep.sensitivities) == len(sweep.scenario.values),
    }


def _robustness_csv(sweep: Sweep) -> str:
    rows = [
        [one["parameter"], one["value"], *_cells([*one["limits"], *one["elasticities"]])]
        for one in _robustness_record(sweep)["sensitivities"]
    ]
    shares = [f"elasticity of {column_of(state)}" for state in sweep.scenario.model.states]
    rows += [[CUT_SHORT, *[""] * (3 + len(shares))]] * (len(rows) < len(sweep.scenario.values))
    return as_csv(["parameter", "value", "lower limit", "upper limit", *shares], rows)


def _track(sweep: Sweep) -> list[dict[str, Any]]:
    """Return each step of the hysteresis loop. Its point is None where the state is not at rest."""
    loop = sweep.loop
    steps = zip(loop.values.tolist(), loop.points.T.tolist(), loop.cycling.tolist(), strict=True)
    return [
        {
            "way": "up" if 2 * i < len(loop.values) else "down",
            "value": value,
            "point": None if cycling or np.isnan(point).any() else point,
        }
        for i, (value, point, cycling) in enumerate(steps)
    ]


def _loop_csv(sweep: Sweep) -> str:
    """Return CSV of the hysteresis loop, marking each step after a jump, then the bifurcations."""
    states, jumps = sweep.scenario.model.states, {jump.index for jump in sweep.loop.jumps}
    blank = [""] * len(states)
    rows = [
        [step["way"], step["value"], *(step["point"] or blank), "jump" * (i in jumps)]
        for i, step in enumerate(_track(sweep))
    ]
    rows += [["", event.value, *event.point, event.kind] for event in sweep.diagram.events]
    if not (sweep.diagram.complete and sweep.bands.complete and sweep.loop.complete):
        rows.append(["", "", *blank, CUT_SHORT])
    return as_csv(["way", sweep.parameter.name, *map(column_of, states), "event"], rows)


def _branches_csv(sweep: Sweep) -> str:
    """Return CSV of the branches, the cycles or a map's orbits, and then the bifurcations."""
    if sweep.section:
        return _section_csv(sweep, sweep.section)
    states, rows = sweep.scenario.model.states, list[list[Any]]()
    curves = [(str(b.stability), b.values, b.points) for b in sweep.diagram.branches]
    if (endings := _endings(sweep)).size:
        curves.append(("end of the start", endings[0], endings[1:]))
    for band in sweep.bands.bands:
        name_of = "cycle" if band.stable else "unstable cycle"
        name_of = name_of if band.repeats else "oscillation"
        curves += [
            (f"{name_of} min", band.values, band.least),
            (f"{name_of} max", band.values, band.greatest),
        ]
    for number, (kind, values, points) in enumerate(curves, 1):
        rows += [[number, kind, *row] for row in np.vstack([values, points]).T.tolist()]
    head = ["curve", "kind", sweep.parameter.name, *map(column_of, states)]
    marks = [["", event.kind, event.value, *event.point] for event in sweep.events]
    complete = sweep.diagram.complete and sweep.bands.complete
    if sweep.scenario.model.discrete:
        head, complete = [*head, "period", "Lyapunov exponent"], complete and sweep.orbits.complete
        rows = [[*row, 1, ""] for row in rows] + _orbit_rows(sweep)
        marks = [[*row, event.steps, ""] for row, event in zip(marks, sweep.events, strict=True)]
    return as_csv(head, rows + marks + [["", CUT_SHORT, *[""] * len(head[2:])]] * (not complete))


def _orbit_rows(sweep: Sweep) -> list[list[Any]]:
    """Return a row for each state of each attractor of a map, and one for each escape."""
    blank = [""] * len(sweep.start)
    return [
        ["", one["behaviour"], one["value"], *point, *_cells([one["period"], one["exponent"]])]
        for one in orbit_records(sweep.orbits)
        for point in one["points"] or [blank]
    ]


def _cells(numbers: list[float | None]) -> list[float | str]:
    return ["" if n is None else n for n in numbers]


def _event(sweep: Sweep, event: Event) -> dict[str, Any]:
    words = event_sentence(sweep, event)
    record = {"kind": event.kind, "value": event.value, "point": event.point, "meaning": words}
    if sweep.scenario.model.discrete:
        return record | {"period": event.steps}
    return record | ({"criticality": event.criticality} if event.kind is EventKind.HOPF else {})


def _band(band: Band) -> dict[str, Any]:
    return {
        "values": band.values.tolist(),
        "min": band.least.T.tolist(),
        "max": band.greatest.T.tolist(),
        "periods": [None if np.isnan(period) else period for period in band.periods.tolist()],
        "ends": band.ends,
    }


_RECORDS: dict[str, Callable[[Sweep], dict[str, Any]]] = {
    "map": _outcome_record,
    "branches": sweep_record,
    "loop": lambda sweep: sweep_record(sweep) | {"track": _track(sweep)},
    "robustness": _robustness_record,
}
_TABLES = {
    "map": _outcome_csv,
    "branches": _branches_csv,
    "loop": _loop_csv,
    "robustness": _robustness_csv,
}
