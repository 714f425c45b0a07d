"""The strip under the verdict with a model's course quantities, such as R₀, and their formulas."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.explain.course import Answer, quantities_of
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.widgets import aria
from lvapp.scenario.reveal import shows_results


def strip() -> Component:
    """Return the place for the quantities. It takes no room while there are none."""
    return html.Div(id="quantities")


def _are_shown(picture: Picture) -> bool:
    return bool(picture.model.quantities) and shows_results(picture.scenario)


@region("quantities", whenever(_are_shown))
@drafted("quantity-words")
def quantities(picture: Picture) -> Component | None:
    """Return the list of quantities, or None while an activity withholds the verdict."""
    if not _are_shown(picture):
        return None
    return html.Ul([*map(_item, quantities_of(picture.analysis))], **aria(label="Quantities"))


def _item(answer: Answer) -> Component:
    """Return a list item such as R* = KD/(μ − D) = 2, or one that says why there is no value."""
    words: list[Any] = [html.B(answer.name)]
    if answer.value is None:
        words.append(": " + answer.text.replace(": ", ", as ", 1))
    else:
        words += [f" = {answer.formula}" * bool(answer.formula) + " =\xa0", html.B(answer.text)]
    return html.Li(words, title=f"{answer.name}: {answer.meaning}")
