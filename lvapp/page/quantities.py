"""The strip under the verdict with a model's course quantities, such as R₀, and their formulas."""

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
    answers = quantities_of(picture.analysis)
    return html.Ul(list(map(_item, answers)), **aria(label="Quantities"))


def _item(answer: Answer) -> Component:
    """Return the name and the value, and under them the formula or why there is no value."""
    if answer.value is None:
        lack, _, reason = answer.text.partition(": ") if not answer.withheld else ("", "", "")
        head, note = f": {lack}" if reason else "", reason or answer.text
    else:
        head, note = f" = {answer.text}", answer.formula or answer.meaning
    meaning = f"{answer.name}: {answer.meaning}"
    return html.Li([html.B(answer.name + head), " ", html.Span(note)], title=meaning)
