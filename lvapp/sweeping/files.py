"""Exports a sweep: the JSON record of `lvapp sweep`, and each plot's data as JSON and CSV."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lvapp.core.bifurcation.bands import Band
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.core.bifurcation.regime_map import RegimeMap
from lvapp.core.equilibria.regimes import regime_of
from lvapp.errors import InputError
from lvapp.exports.table import as_csv, column_of
from lvapp.link import write_link
from lvapp.models.structure import system_of
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import band_notes, diagram_notes, event_sentence

CUT_SHORT = "cut short"
"""Marks the last row of a table whose work budget ran out."""
NO_MAP = (
    "A regime map is for two competitors or mutualists in Lotka–Volterra form that can each live "
    "alone, with a parameter for each effect on the other. For this system, choose Bifurcations."
)


def sweep_record(sweep: Sweep) -> dict[str, Any]:
    """Return a sweep's bifurcations, branches, cycles and hysteresis jumps as a dict for JSON."""
    diagram, loop = sweep.diagram, sweep.loop
    settings = replace(sweep.pinned(), kind="branches")
    events = [_event(sweep, event) for event in diagram.events]
    return {
        "link": write_link(replace(sweep.scenario, page="sweep", sweep=settings)),
        "parameter": sweep.parameter.name,
        "events": [event for event in events if event["kind"] is not EventKind.DEGENERATE],
        "degenerate": [event for event in events if event["kind"] is EventKind.DEGENERATE],
        "branches": [
            {
                "stability": branch.stability,
                "values": branch.values.tolist(),
                "points": branch.points.T.tolist(),
                "ends": branch.ends,
            }
            for branch in diagram.branches
        ],
        "cycles": [_band(band) for band in sweep.bands.bands if band.stable],
        "unstable_cycles": [_band(band) for band in sweep.bands.bands if not band.stable],
        "jumps": [{"value": jump.value, "rising": jump.rising} for jump in loop.jumps],
        "complete": diagram.complete and sweep.bands.complete and loop.complete,
        "notes": diagram_notes(sweep) + band_notes(sweep),
    }


def plot_record(sweep: Sweep) -> dict[str, Any]:
    """Return the results behind the current plot, with a link that opens that plot."""
    link = write_link(replace(sweep.scenario, page="sweep", sweep=sweep.pinned()))
    return _RECORDS[sweep.kind](sweep) | {"link": link, "kind": sweep.kind}


def sweep_csv(sweep: Sweep) -> str:
    """Return the numbers of the current plot as CSV."""
    return _TABLES[sweep.kind](sweep)


def map_of(sweep: Sweep) -> RegimeMap:
    """Return the regime map, or raise InputError if this system has none."""
    if not sweep.regime_map:
        raise InputError(NO_MAP)
    return sweep.regime_map


def _map_record(sweep: Sweep) -> dict[str, Any]:
    scenario, regimes = sweep.scenario, map_of(sweep)
    return {
        "parameters": [scenario.model.parameters[e.index].name for e in regimes.effects],
        "point": [scenario.values[e.index] for e in regimes.effects],
        "regime": regime_of(system_of(scenario.model, scenario.values)),
        "regions": {regime: line.T.tolist() for regime, line in regimes.regions.items()},
    }


def _map_csv(sweep: Sweep) -> str:
    record = _map_record(sweep)
    rows = [[regime, *at] for regime, line in record["regions"].items() for at in line]
    return as_csv(["region", *record["parameters"]], rows)


def _robustness_record(sweep: Sweep) -> dict[str, Any]:
    return {
        "equilibrium": sweep.rest.point if sweep.rest else None,
        "sensitivities": [
            {
                "parameter": one.parameter.name,
                "value": one.value,
                "limits": [limit.value if limit.reached else None for limit in one.limits],
                "elasticities": one.elasticities,
            }
            for one in sweep.sensitivities
        ],
    }


def _robustness_csv(sweep: Sweep) -> str:
    rows = [
        [one["parameter"], one["value"], *_cells([*one["limits"], *one["elasticities"]])]
        for one in _robustness_record(sweep)["sensitivities"]
    ]
    shares = [f"elasticity of {column_of(state)}" for state in sweep.scenario.model.states]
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
    """Return CSV of the branches, the cycles' minima and maxima, and then the bifurcations."""
    states, rows = sweep.scenario.model.states, list[list[Any]]()
    curves = [(b.stability, b.values, b.points) for b in sweep.diagram.branches]
    for band in sweep.bands.bands:
        name_of = "cycle" if band.stable else "unstable cycle"
        curves += [
            (f"{name_of} min", band.values, band.least),
            (f"{name_of} max", band.values, band.greatest),
        ]
    for number, (kind, values, points) in enumerate(curves, 1):
        rows += [[number, kind, *row] for row in np.vstack([values, points]).T.tolist()]
    rows += [["", event.kind, event.value, *event.point] for event in sweep.diagram.events]
    if not (sweep.diagram.complete and sweep.bands.complete):
        rows.append(["", CUT_SHORT, "", *[""] * len(states)])
    return as_csv(["curve", "kind", sweep.parameter.name, *map(column_of, states)], rows)


def _cells(numbers: list[float | None]) -> list[float | str]:
    return ["" if n is None else n for n in numbers]


def _event(sweep: Sweep, event: Event) -> dict[str, Any]:
    words = event_sentence(sweep, event)
    record = {"kind": event.kind, "value": event.value, "point": event.point, "meaning": words}
    return record | ({"criticality": event.criticality} if event.kind is EventKind.HOPF else {})


def _band(band: Band) -> dict[str, Any]:
    return {
        "values": band.values.tolist(),
        "min": band.least.T.tolist(),
        "max": band.greatest.T.tolist(),
        "periods": band.periods.tolist(),
        "ends": band.ends,
    }


_RECORDS: dict[str, Callable[[Sweep], dict[str, Any]]] = {
    "map": _map_record,
    "branches": sweep_record,
    "loop": lambda sweep: sweep_record(sweep) | {"track": _track(sweep)},
    "robustness": _robustness_record,
}
_TABLES = {
    "map": _map_csv,
    "branches": _branches_csv,
    "loop": _loop_csv,
    "robustness": _robustness_csv,
}
