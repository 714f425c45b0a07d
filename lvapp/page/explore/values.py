"""The dialog with the table of values."""

import math

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.explain.comparison import NONE
from lvapp.explain.notation import number
from lvapp.explain.values import MOST_ROWS, ending_words, table_step, values_ending, values_of
from lvapp.numbers import write_number
from lvapp.page.actions import does
from lvapp.page.picture import Picture
from lvapp.page.regions import region, whenever
from lvapp.page.sliders import type_number
from lvapp.page.widgets import box, data, dialog, quiet, text_table
from lvapp.scenario.reveal import shows_results

MOST_SHOWN = 500
DIGITS = 6


def values() -> Component:
    """Return the "Table of values" dialog, which is filled while it is open."""
    return dialog(
        "values", "Table of values", html.Div(id="value-rows", tabIndex=0, **data(follows=""))
    )


@region("value-rows", whenever(lambda picture: picture.screen.dialog == "values"))
def _rows(picture: Picture) -> list[Component] | None:
    scenario = picture.scenario
    if picture.screen.dialog != "values" or not shows_results(scenario):
        return None
    words, step = f"Start {scenario.featured + 1}, at every", write_number(table_step(scenario))
    typed = does(type_number, "table-step") | data(value=step)
    choice = html.Label([words, box(step, digits=True, id="table-step")], **typed)
    return [choice, *value_table(picture.analysis, MOST_SHOWN)]


def value_table(analysis: Analysis, most: int) -> list[Component]:
    """Return the featured start's values for up to `most` steps, and a note if they stop early."""
    headings, rows = values_of(analysis)
    cells = [
        [number(row[0], 10), *(NONE if math.isnan(n) else number(n, DIGITS) for n in row[1:])]
        for row in rows[: most + 1].tolist()
    ]
    notes = []
    if len(rows) > len(cells):
        notes.append(
            f"These are the first {most} steps. The exported file has up to {MOST_ROWS:,}."
        )
    elif ending := values_ending(analysis, rows):
        notes.append(f"It was {ending_words(analysis.scenario.model, ending)}.")
    return [text_table([headings, *cells], className="numbers"), *map(quiet, notes)]
