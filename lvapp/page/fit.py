"""What the Fit view shows: how a file was read, and a fit."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.data.questions import Question
from lvapp.data.reader import Reading
from lvapp.data.roles import looks_like_predation
from lvapp.explain.notation import DIGITS, number
from lvapp.explain.typeset import Html, axis_title, plain
from lvapp.explain.verdict import verdict_of
from lvapp.exports.images import equation_lines, standing_alone
from lvapp.figures.look import Look
from lvapp.figures.viewport import Json, Size
from lvapp.fitting import words
from lvapp.fitting.figures import fit_figure
from lvapp.fitting.results import Results
from lvapp.fitting.simulation import true_start
from lvapp.link import write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.model import Family, Model
from lvapp.page.fragments import render
from lvapp.scenario import Scenario

EXPORT_SIZE = (760, 620)
PREVIEW_ROWS, PREVIEW_COLUMNS = 4, 12


def reading_view(reading: Reading, model: Model) -> str:
    roles = reading.roles
    used = [
        reading.time,
        *(one.column for one in (roles.together + roles.alone if roles else ()) if one),
    ]
    columns = reading.table.columns if reading.table else []
    return render(
        "fit/reading.html",
        reading=reading,
        question=reading.trouble if isinstance(reading.trouble, Question) else None,
        titles=[axis_title(state) for state in model.unnamed.states][:2],
        columns=[c for i, c in enumerate(columns) if i < PREVIEW_COLUMNS or c in used],
        used=used,
        model=model,
        html=Html(model),
        plain=plain,
        preview=PREVIEW_ROWS,
        suggested=_suggested(reading, model),
    )


def _suggested(reading: Reading, model: Model) -> Model | None:
    counts = [series for series in reading.series if not series.spare]
    if len(counts) == 1 and len(model.states) > 1:
        return CATALOGUE["logistic"]
    unlike = model.family not in (Family.PREDATION, Family.CUSTOM)
    return CATALOGUE["predator-prey"] if unlike and looks_like_predation(counts) else None


@np.errstate(all="ignore")
def fit_view(results: Results, truth: Scenario | None, size: Size, look: Look) -> Json:
    """`truth` is the scenario that simulated data came from."""
    known: list[float] = []
    if truth and truth.model.unnamed == results.task.model:
        start = true_start(truth)
        known = [*truth.values, *(start[i] for _, i in results.unknowns.starts)]
    quantities, scenario = results.parameters + results.starts, results.scenario(DIGITS)
    html = render(
        "fit/results.html",
        results=results,
        verdict=verdict_of(Analysis(scenario)),
        rows=[(q, known[i] if known else None) for i, q in enumerate(quantities)],
        simulated=truth is not None,
        known=bool(known),
        link=write_link(scenario),
        warnings=words.fit_warnings(results),
        notes=words.fit_notes(results),
        regimes=[(words.regime_name(results, r), share) for r, share in results.regimes.items()],
        comparison=words.comparison(results),
    )
    figure = look.apply(fit_figure(results, look.inner(size)))
    return {"html": html, "figure": figure, "swapped": results.fitting.swapped}


@np.errstate(all="ignore")
def fit_image(results: Results, simulated: bool) -> Json:
    values = ",  ".join(f"{q.label}\xa0=\xa0{number(q.value)}" for q in results.parameters)
    caption = equation_lines(results.model)
    source = "simulated data" if simulated else "the data"
    caption += [values, f"Fitted to {source} with {results.task.errors} errors. The band is 95%."]
    return standing_alone(fit_figure(results, EXPORT_SIZE), EXPORT_SIZE, caption)
