"""A fit, a few steps a call, so that it shows progress and can stop at any time."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from lvapp.data.limits import MAX_FITS
from lvapp.errors import InputError
from lvapp.fitting import round_trip
from lvapp.fitting.batch import Line
from lvapp.fitting.progress import Fitting
from lvapp.fitting.task import Task, held_values
from lvapp.link import read_link
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.fit.reading import Data
from lvapp.page.fit.sources import Pick
from lvapp.page.scheduling import aside

SLICE = 0.25
"""Seconds after which a call takes no further step."""
DOING = {
    "search": "Searching for the best fit…",
    "checks": "Checking the fit…",
    "bootstrap": "Refitting, to see how sure the outcome is…",
    "rivals": "Comparing the variants…",
}


@dataclass(frozen=True)
class Run:
    errors: str = ""
    held: dict[str, str] = field(default_factory=dict)
    progress: Any = None
    """None before the first step. For many fits, a list with that of each so far."""
    stage: str = "search"
    share: float = 0
    doing: str = ""
    """What the next step is part of. Empty if there is none."""
    trouble: str = ""

    def resumed(self, data: Data) -> Fitting:
        return self._fitting(data, data.dataset, self.progress)

    def unit(self, data: Data, i: int) -> Fitting | str:
        """One of many fits, or the reason why there is none."""
        unit, kept = data.units[i], self.progress if isinstance(self.progress, list) else []
        try:
            progress = kept[i] if i < len(kept) else None
            return unit.trouble or self._fitting(data, unit.dataset, progress)
        except InputError as error:
            return str(error)

    def lines(self, data: Data) -> list[Line]:
        if self.stage != "done" or len(data.units) > MAX_FITS:
            raise InputError("There is no fit yet.")
        return [Line.of(unit.name, self.unit(data, i)) for i, unit in enumerate(data.units)]

    def _fitting(self, data: Data, dataset: Any, progress: Any) -> Fitting:
        counts = round_trip.read_dataset(dataset)
        task = Task.within(read_link(data.link), counts, self.errors, self.held)
        return round_trip.resumed(task, progress)


tell_scripts("fit-source", "fit-choices", "fit-run")


@callback(
    Output("fit-run", "data"),
    Output("fit-found", "data"),
    Input("fit-data", "data"),
    Input("fit-errors", "data"),
    Input({"held": ALL, "of": ALL}, "value"),
    Input("fit-step", "data"),
    State({"held": ALL, "of": ALL}, "name"),
    State("fit-run", "data"),
    pace=aside,
)
def advance(
    data: Data | None,
    errors: Pick | None,
    values: list[str | None],
    _: int | None,
    names: list[str],
    run: Run | None,
) -> tuple[Run, Any]:
    """The run after some more steps, and the same again if there is more to show."""
    if not data:
        raise PreventUpdate
    if not run or list(ctx.triggered_prop_ids) != ["fit-step.data"]:
        held = {
            name: text for name, text in zip(names, values, strict=False) if text and text.strip()
        }
        fresh = Run(
            errors.value if errors else "",
            held,
            doing=DOING["search"] * bool(data.dataset or data.units),
        )
        return fresh, fresh
    try:
        later = (_each_stepped if data.units else stepped)(run, data)
    except InputError as error:
        later = Run(trouble=str(error))
    return later, later if later.stage != run.stage or not later.doing else no_update


def stepped(run: Run, data: Data) -> Run:
    """Up to the end of a stage."""
    fitting, began = run.resumed(data), time.monotonic()
    stage = fitting.stage
    while fitting.stage == stage != "done" and time.monotonic() < began + SLICE:
        fitting.step()
    return replace(
        run,
        progress=round_trip.progress_json(fitting),
        stage=fitting.stage,
        share=fitting.share,
        doing=DOING.get(fitting.stage, ""),
    )


def _each_stepped(run: Run, data: Data) -> Run:
    """Only the search is made for each. The calls are longer, as each brings all the data."""
    held_values(read_link(data.link).model, run.held)  # a bad one is refused once
    kept, end = (
        [*run.progress] if isinstance(run.progress, list) else [],
        time.monotonic() + 2 * SLICE,
    )
    i, count = max(len(kept) - 1, 0), len(data.units)
    while i < count and time.monotonic() < end:
        fitting, progress = run.unit(data, i), None
        if isinstance(fitting, Fitting):
            while fitting.stage == "search" and time.monotonic() < end:
                fitting.step()
            progress = round_trip.progress_json(fitting)
        kept[i:] = [progress]
        i += isinstance(fitting, str) or fitting.stage != "search"
    if i >= count:
        return replace(run, progress=kept, stage="done", share=1, doing="")
    return replace(run, progress=kept, share=i / count, doing=f"Fitting {i + 1} of {count}…")
