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

_NARROW = " .,()/ijlftr₀₁₂₃₄₅₆₇₈₉"
_REASON_SIZE = 0.8
"""The room that a letter of a reason takes, in its smaller type."""
_ITEM = Markup(
    '<li class="{0}" style="--letters: {1}" title="{2.name}: {2.meaning}"><b>{2.name}</b>{3}</li>'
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
    """Return about how many digits wide a quantity is, whatever its value."""
    formula = quantity.written and not quantity.measure and f" = {plain(model, quantity.written)}"
    reasons = (_REASON_SIZE * _width(_reason(case.words)) for case in quantity.unless)
    return round(_width(quantity.name) + max([_width(f"{formula or ''} = 0.000"), *reasons]))


def _width(text: str) -> float:
    return sum(0.55 if letter in _NARROW else 1.05 for letter in text)


def _reason(words: str) -> str:
    """Return what follows the name of a quantity with no value, such as ": none, as it dies"."""
    return ": " + words.replace(": ", ", as ", 1)


def _item(answer: Answer, letters: int) -> Markup:
    """Return a list item such as R* = KD/(μ − D) = 2, or one that says why there is no value."""
    if answer.value is None:
        words = Markup("<span>{}</span>").format(_reason(answer.text))
    else:
        formula = answer.formula and f" = {answer.formula}"
        words = Markup("<span>{}</span> = <b>{}</b>").format(formula, answer.text)
    return _ITEM.format(classes(lacking=answer.value is None), letters, answer, words)
