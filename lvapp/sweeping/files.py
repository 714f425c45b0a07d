"""A sweep as the JSON record of `lvapp sweep`, and as tables."""

from dataclasses import replace
from typing import Any

import numpy as np

from lvapp.core.bifurcation.bands import Band
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.errors import InputError
from lvapp.exports.table import as_csv, column_of
from lvapp.link import write_link
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import band_notes, diagram_notes, event_sentence

NO_MAP = (
    "A regime map is for two competitors or mutualists in Lotka–Volterra form that can each live "
    "alone, with a parameter for each effect on the other. For this system, choose Bifurcations."
)


def sweep_record(sweep: Sweep) -> dict[str, Any]:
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


def sweep_csv(sweep: Sweep) -> str:
    """The numbers of the plot that is on show."""
    model, name = sweep.scenario.model, sweep.parameter.name
    columns, rows = [*map(column_of, model.states)], list[list[Any]]()
    if sweep.kind == "map":
        if not sweep.regime_map:
            raise InputError(NO_MAP)
        names = [model.parameters[effect.index].name for effect in sweep.regime_map.effects]
        outlines = sweep.regime_map.regions.items()
        return as_csv(
            ["region", *names], [[r, *at] for r, line in outlines for at in line.T.tolist()]
        )
    if sweep.kind == "robustness":
        for sensitivity in sweep.sensitivities:
            ends = [limit.value if limit.reached else "" for limit in sensitivity.limits]
            shares = ["" if e is None else e for e in sensitivity.elasticities]
            rows.append([sensitivity.parameter.name, sensitivity.value, *ends, *shares])
        header = ["parameter", "value", "lower limit", "upper limit"]
        return as_csv(header + [f"elasticity of {column}" for column in columns], rows)
    if sweep.kind == "loop":
        resting = np.where(sweep.loop.cycling, np.nan, sweep.loop.points)
        table = np.vstack([sweep.loop.values, resting]).T.tolist()
        for i, row in enumerate(table):
            rows.append(
                ["up" if 2 * i < len(table) else "down", *(n if n == n else "" for n in row)]
            )
        return as_csv(["way", name, *columns], rows)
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
    return as_csv(["curve", "kind", name, *columns], rows)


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
