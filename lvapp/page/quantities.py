"""The strip under the verdict with a model's course quantities, such as R₀, and their formulas."""

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.explain.course import Answer, quantities_of
from lvapp.explain.typeset import plain
from lvapp.models.course import CourseQuantity
from lvapp.models.model import Model
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.widgets import aria, classes
from lvapp.scenario.reveal import shows_results

_ITEM = Markup(
    '<li class="{0}" style="--letters: {1}" title="{2.name} is {2.meaning}"><b>{2.name}</b>{3}</li>'
)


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
    model = picture.model
    answers = zip(quantities_of(picture.analysis), model.quantities, strict=True)
    items = Markup().join(_item(answer, _letters(model, declared)) for answer, declared in answers)
    return filled(html.Ul(**aria(label="Quantities")), items)


def _letters(model: Model, quantity: CourseQuantity) -> int:
    """Return about how many letters a quantity takes, whatever its value."""
    formula = quantity.written and not quantity.measure and f" = {plain(model, quantity.written)}"
    return len(f"{quantity.name}{formula or ''} = 0.0000")


def _item(answer: Answer, letters: int) -> Markup:
    """Return a list item such as R* = KD/(μ − D) = 2, or one that says why there is no value."""
    if answer.value is None:
        reason = answer.text.replace(": ", ", as ", 1)
        words = Markup("<span>: {}</span>").format(reason)
    else:
        formula = answer.formula and f" = {answer.formula}"
        words = Markup("<span>{}</span> = <b>{}</b>").format(formula, answer.text)
    return _ITEM.format(classes(lacking=answer.value is None), letters, answer, words)
