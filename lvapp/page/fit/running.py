"""Runs a fit a few steps per callback, so that it shows progress and can stop at any time."""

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
    """The state of a fit, or of many, which the browser holds between calls."""

    errors: str = ""
    held: dict[str, str] = field(default_factory=dict)
    """The typed value of each parameter that is held fixed, by name."""
    progress: Any = None
    """The search's state as JSON, or None before it begins. For many fits, a list of them."""
    stage: str = "search"
    share: float = 0
    """The share of the work that is done, for the progress bar."""
    doing: str = ""
    """The status message for the next step. It is empty if there is no next step."""
    trouble: str = ""

    def resumed(self, data: Data) -> Fitting:
        """Return the single fit, rebuilt from the data and the stored progress."""
        return self._fitting(data, data.dataset, self.progress)

    def unit(self, data: Data, i: int) -> Fitting | str:
        """Return fit number `i` of many, or the reason why it cannot be made."""
        unit, kept = data.units[i], self.progress if isinstance(self.progress, list) else []
        try:
            progress = kept[i] if i < len(kept) else None
            return unit.trouble or self._fitting(data, unit.dataset, progress)
        except InputError as error:
            return str(error)

    def lines(self, data: Data) -> list[Line]:
        """Return a table line for each of many fits. Raise InputError if they are unfinished."""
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
    """Take a fit a few steps further, or begin anew if its data or settings have changed.

    It returns the run for `fit-run`. The run also goes to `fit-found`, which redraws the results,
    when it is new, has reached a new stage or has ended.
    """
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
    """Return a single fit's run after SLICE seconds of steps, or at the end of its stage."""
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
    """Return the run of many fits after some more steps. Each fit gets only the search stage.

    These calls last twice as long, as each must bring all the data from the browser.
    """
    held_values(read_link(data.link).model, run.held)  # refuse a bad value once, not for each fit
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
