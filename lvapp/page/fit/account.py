"""How a file was read: any question or trouble, and its first rows."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.data.questions import Question
from lvapp.data.reader import Reading
from lvapp.fitting.suggestion import Suggestion
from lvapp.models.model import Model
from lvapp.page.controls import choose_model
from lvapp.page.entries import does
from lvapp.page.widgets import button, classes, data, group, quiet

PREVIEW_ROWS, PREVIEW_COLUMNS, PREVIEW_LETTERS = 4, 12, 22


def account(reading: Reading, model: Model, other: Suggestion | None) -> list[Component]:
    alerts: list[Component] = []
    if other:
        offers = [
            button(
                f"Fit “{other.model.family}”",
                className="main",
                **does(choose_model, other.model.id),
            )
        ]
        if reading.dataset or reading.units or isinstance(reading.trouble, Question):
            offers.append(answer(f"Keep “{model.family}”", "anyway", model.family))
        alerts.append(callout(f"{other.reason} That suggests another model.", *offers))
    elif isinstance(asked := reading.trouble, Question):
        offers = (
            [answer(f"Fit each of the {len(asked.each)}", "each", "treatment", className="main")]
            if asked.each
            else []
        )
        offers += [answer(words, asked.key, value) for value, words in asked.options.items()]
        offers += [quiet(f"The menus below have {asked.more} more.")] * bool(asked.more)
        alerts.append(callout(asked.text, *offers))
    elif reading.trouble:
        alerts.append(html.P(str(reading.trouble), className="callout alarm"))
    return [html.Div(alerts, role="alert"), *_preview(reading)]


def callout(words: str, *offers: Component) -> Component:
    return html.Div([html.P(words), *offers], className="callout")


def answer(words: str, key: str, value: str, **more: Any) -> Component:
    """A button that gives one of the reader's choices a value."""
    return button(words, value=value, **data(send="fit-pick", key=key), **more)


def _preview(reading: Reading) -> list[Component]:
    if not reading.table:
        return []
    used = set()
    for one in (reading, *reading.units.values()):
        if one.layout:
            series = one.roles.together + one.roles.alone if one.roles else ()
            parts = [part.column for s in series if s for part in s.parts]
            used |= {one.layout.time, *parts, *map(one.layout.clocks.get, parts)}
    few = len(used) < PREVIEW_COLUMNS
    columns = [
        c for i, c in enumerate(reading.table.columns) if i < PREVIEW_COLUMNS or (few and c in used)
    ]
    count = len(columns[0].cells)
    rows: list[Any] = [
        [html.Th(c.name, scope="col", className=classes(used=c in used)) for c in columns]
    ]
    rows += [
        [html.Td(_short(c.cells[i]), className=classes(used=c in used)) for c in columns]
        for i in range(min(PREVIEW_ROWS, count))
    ]
    table = html.Table(html.Tbody([html.Tr(cells) for cells in rows]))
    return [
        group("The first rows, as they were read", table, className="preview", tabIndex=0),
        quiet(" ".join([f"{count:,} rows.", *reading.notes])),
    ]


def _short(cell: str) -> str:
    return cell if len(cell) <= PREVIEW_LETTERS else f"{cell[: PREVIEW_LETTERS - 1]}…"
