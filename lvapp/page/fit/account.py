"""Shows how a file was read: any question or error, and a preview of its rows."""

import re
from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.data.choices import Question
from lvapp.data.reader import Reading
from lvapp.data.series import candidates
from lvapp.fitting.suggestion import Suggestion
from lvapp.models.model import Model
from lvapp.page.actions import does
from lvapp.page.gallery import choose_model
from lvapp.page.markup import filled
from lvapp.page.widgets import button, classes, data, group, quiet

PREVIEW_ROWS, PREVIEW_COLUMNS, PREVIEW_LETTERS = 4, 12, 22
DOUBTED_ROWS = 60
"""How many rows the preview has, to scroll through, beside a question or an error."""
_HEADING, _CELL = Markup('<th scope="col" class="{}">{}</th>'), Markup('<td class="{}">{}</td>')


def account(reading: Reading, model: Model, other: Suggestion | None) -> list[Component]:
    """Return any question or error from reading a file, followed by a preview of its table.

    If the data suggest the `other` model, an offer to fit that takes the question's place.
    """
    alerts: list[Component] = []
    if other:
        offers = [
            button(
                f"Fit “{other.model.heading}”",
                className="main",
                **does(choose_model, other.model.id),
            )
        ]
        if reading.dataset or reading.units or isinstance(reading.trouble, Question):
            offers.append(answer(f"Keep “{model.heading}”", "anyway", model.heading))
        alerts.append(callout(f"{other.reason} That suggests another model.", *offers))
    elif isinstance(asked := reading.trouble, Question):
        alerts.append(callout(asked.text, *_answers(asked, reading, model)))
    elif reading.trouble:
        alerts.append(html.P(str(reading.trouble), className="callout alarm"))
    return [html.Div(alerts, role="alert"), *_preview(reading)]


def _answers(asked: Question, reading: Reading, model: Model) -> list[Component]:
    """Return a button for each answer to a question about the file."""
    offers = [answer(words, asked.key, value) for value, words in asked.options.items()]
    offers += [answer("It is right", "keep", asked.keep)] * bool(asked.keep)
    count = len(candidates(reading.layout.series)) if reading.layout else 0
    if asked.each:
        every = f"Fit each of the {len(asked.each)}"
        offers.insert(0, answer(every, "each", "treatment", className="main"))
    elif asked.key == "columns" and count > len(model.states) <= 2:
        every, single = f"Fit each of the {count} as one species", does(choose_model, "logistic")
        offers.insert(0, answer(every, "each", "treatment", className="main", **single))
    return offers + [quiet(f"The menus below have {asked.more} more.")] * bool(asked.more)


def callout(words: str, *offers: Component) -> Component:
    """Return a highlighted message, followed by any buttons that act on it."""
    return html.Div([html.P(words), *offers], className="callout")


def answer(words: str, key: str, value: str, **more: Any) -> Component:
    """Return a button that sets `key`, one of the choices of how to read the file, to `value`."""
    return button(words, value=value, **data(send="fit-pick", key=key), **more)


def _preview(reading: Reading) -> list[Component]:
    """Return the table as it was read, with its row numbers and column letters, and the notes."""
    if not (table := reading.table):
        return [quiet(" ".join(reading.notes))] * bool(reading.notes)
    used = set().union(*(one.used_columns for one in (reading, *reading.units.values())))
    few = len(used) < PREVIEW_COLUMNS
    columns = [
        c for i, c in enumerate(table.columns) if i < PREVIEW_COLUMNS or (few and c.index in used)
    ]
    numbers, named = columns[0].rows, re.match(r"Row (\d+)", str(reading.trouble))
    blamed = numbers.index(int(named[1])) if named and int(named[1]) in numbers else None
    first = max((blamed or 0) - 2, 0)
    shown = range(len(numbers))[first:][: DOUBTED_ROWS if reading.trouble else PREVIEW_ROWS]

    def line(head: object, cell: Markup, texts: Iterable[str], kind: str = "") -> Markup:
        cells = (
            cell.format(classes(used=c.index in used), text)
            for c, text in zip(columns, texts, strict=True)
        )
        start = Markup('<th scope="row">{}</th>' if head else "<td>{}</td>").format(head)
        return Markup('<tr class="{}">{}{}</tr>').format(kind, start, Markup().join(cells))

    head = line("", _HEADING, (c.letters for c in columns), "letters")
    head += line("", _HEADING, (c.name for c in columns))
    body = Markup().join(
        line(numbers[i], _CELL, (_short(c.cells[i]) for c in columns), classes(blamed=i == blamed))
        for i in shown
    )
    cells = filled(html.Table(), Markup("<thead>{}</thead><tbody>{}</tbody>").format(head, body))
    return [
        group("The table, as it was read", cells, className="preview", tabIndex=0),
        quiet(" ".join([f"{len(numbers):,} rows.", *reading.notes])),
    ]


def _short(cell: str) -> str:
    return cell if len(cell) <= PREVIEW_LETTERS else f"{cell[: PREVIEW_LETTERS - 1]}…"
