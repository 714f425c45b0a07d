"""The Export dialog. The server makes each file, but plotly turns a figure into an image."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dash import Input, State, dcc, html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.errors import InputError
from lvapp.exports.code import script
from lvapp.exports.images import images_of
from lvapp.exports.ode import ode_file
from lvapp.exports.record import analysis_record
from lvapp.exports.table import measures_csv, noise_csv, trajectories_csv, values_csv
from lvapp.figures.viewport import Json
from lvapp.fitting.figures import fit_image
from lvapp.fitting.files import fit_csv, fit_record
from lvapp.link import read_link
from lvapp.page.callbacks import callback, download, tell_scripts
from lvapp.page.fit.reading import Data
from lvapp.page.fit.results import results_of
from lvapp.page.fit.running import Run
from lvapp.page.scheduling import aside, turn
from lvapp.page.sweep import Held
from lvapp.page.sweep_bar import open_sweep
from lvapp.page.widgets import button, data, dialog, group
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Reading
from lvapp.scenario.reveal import asking
from lvapp.sweeping.figures import sweep_image
from lvapp.sweeping.files import plot_record, sweep_csv

Maker = Callable[..., str | Json]
"""Makes a file's text or figure from a scenario, from a sweep, or from a fit's run and data."""


@dataclass(frozen=True)
class Row:
    """A row of the Export dialog, with a button for each of its files."""

    title: str
    hint: str
    files: dict[str, tuple[str, Maker]]
    """For each file's name, the label of its button and the function that makes it."""
    view: str = ""
    """The only view in which the row is offered, or "" for all views."""


def answered(scenario: Scenario) -> Scenario:
    """Return the scenario unchanged, or raise InputError while a question is open."""
    if asking(scenario):
        raise InputError("That would give the answer away. Make a prediction first.")
    if isinstance(scenario.activity, Reading) and scenario.activity.asks:
        raise InputError("That would give the answer away. Go on to the next step first.")
    return scenario


def _solved(scenario: Scenario) -> Analysis:
    """Return the analysis at export accuracy. Refuse with no start, or an unanswered quiz."""
    if not answered(scenario).starts:
        raise InputError("There is no trajectory to export. Add a start first.")
    return Analysis(scenario, Accuracy.RECORD)


def _random_runs(scenario: Scenario) -> str:
    if not (ensemble := (analysis := _solved(scenario)).ensemble):
        raise InputError("There are no random runs. Raise σ, under Experiment.")
    return noise_csv(analysis, ensemble)


def _fit_record(run: Run, found: Data) -> str:
    notes = ["The data are simulated."] * bool(found.truth) + found.notes
    return json.dumps(fit_record(results_of(run, found), notes)) + "\n"


def _images(title: str, name: str, make: Maker, view: str = "") -> Row:
    """Return a row that offers one figure as PNG and as SVG."""
    files = {f"{name}.{form.lower()}": (form, make) for form in ("PNG", "SVG")}
    return Row(title, "with equations and values as a caption", files, view)


def _script(library: str, scenario: Scenario) -> str:
    return script(Analysis(scenario), library)


ROWS = (
    _images("Sweep", "sweep", sweep_image, "sweep"),
    Row(
        "Its numbers",
        "the curves, or all the results",
        {
            "sweep.csv": ("CSV", sweep_csv),
            "sweep.json": ("JSON", lambda s: json.dumps(plot_record(s)) + "\n"),
        },
        "sweep",
    ),
    _images(
        "Fit", "fit", lambda r, found: fit_image(results_of(r, found), bool(found.truth)), "fit"
    ),
    Row(
        "Its numbers",
        "each count and residual, or all the results",
        {
            "fit.csv": ("CSV", lambda run, found: fit_csv(results_of(run, found))),
            "fit.json": ("JSON", _fit_record),
        },
        "fit",
    ),
    _images("Phase plane", "plane", lambda s: images_of(Analysis(s))["plane"]),
    _images("Time series", "series", lambda s: images_of(Analysis(s))["series"]),
    Row(
        "Trajectories",
        "one row per start and time",
        {"trajectories.csv": ("CSV", lambda s: trajectories_csv(_solved(s)))},
    ),
    Row(
        "Experiment",
        "as CSV",
        {
            "measures.csv": ("Measures", lambda s: measures_csv(_solved(s))),
            "values.csv": ("Values", lambda s: values_csv(_solved(s))),
            "random-runs.csv": ("Random runs", _random_runs),
        },
    ),
    Row(
        "Analysis",
        "equilibria, eigenvalues and fates",
        {
            "analysis.json": (
                "JSON",
                lambda s: json.dumps(analysis_record(answered(s)), allow_nan=False) + "\n",
            )
        },
    ),
    Row("R script", "runs as it is", {"with_desolve.R": ("deSolve", partial(_script, "desolve"))}),
    Row(
        "Python script",
        "runs as it is",
        {
            "with_numpy.py": ("NumPy", partial(_script, "numpy")),
            "with_scipy.py": ("SciPy", partial(_script, "scipy")),
            "with_pytorch.py": ("PyTorch", partial(_script, "torch")),
        },
    ),
    Row(
        "XPPAUT model",
        "equations, values and the start",
        {"model.ode": (".ode", lambda s: ode_file(Analysis(s)))},
    ),
)


def exports() -> Component:
    """Return the Export dialog."""
    rows = [
        group(
            row.title,
            [
                html.P([row.title, html.Span(row.hint, className="quiet")]),
                *(
                    button(words, id=button_id(n), **data(file=n))
                    for n, (words, _) in row.files.items()
                ),
            ],
            className="export",
            **(data(only=row.view) if row.view else {}),
        )
        for row in ROWS
    ]
    return dialog("exports", "Export", *rows, dcc.Store(id="saving"))


def button_id(file: str) -> str:
    """Return the id of the button that saves the file with this name."""
    return f"save-{file.replace('.', '-')}"


def _declare(file: str, make: Maker, view: str) -> None:
    """Register a file's own callback, so that a click for another file does not cancel it."""
    click = Input(button_id(file), "n_clicks")

    def save_fit(_: int, run: Run | None, found: Data | None) -> None:
        results_of(run, found)
        download(file, make(run, found))

    def save_sweep(_: int, link: str, held: Held | None) -> None:
        download(file, make(open_sweep(read_link(link), held.work if held else None)))

    def save_scenario(_: int, link: str) -> None:
        download(file, make(read_link(link)))

    if view == "fit":
        callback(click, State("fit-found", "data"), State("fit-data", "data"), pace=aside)(save_fit)
    elif view == "sweep":
        callback(click, State("link", "data"), State("sweep-drawn", "data"), pace=aside)(save_sweep)
    else:
        callback(click, State("link", "data"), pace=aside if view else turn)(save_scenario)


tell_scripts("saving")
for _row in ROWS:
    for _file, (_, _make) in _row.files.items():
        _declare(_file, _make, _row.view)
