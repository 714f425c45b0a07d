"""The gallery of models, and the header's button that opens it.

The first layout has only the empty dialog. `assets/views/gallery.js` fetches the cards when it is
first opened, and each thumbnail when it comes into view.
"""

from dataclasses import dataclass
from functools import cache
from itertools import groupby

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.errors import InputError
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model
from lvapp.models.model import Model
from lvapp.page.actions import Entry, action, does
from lvapp.page.documents import render
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.switching import switched
from lvapp.page.widgets import aria, button, dialog
from lvapp.scenario import Scenario

MODELS = {model.id: model for model in (*CATALOGUE.values(), example_model())}
"""All that can be chosen, by id: the catalogue, and the first example of typed equations."""

_SEARCH = Markup(
    '<input id="gallery-search" type="search" aria-label="Search the models" enterkeyhint="go"'
    ' placeholder="Search: SIR, R*, chaos…" autocomplete="off" spellcheck="false">'
)


@dataclass(frozen=True)
class Card:
    """One card of the gallery: a model, in each of its notations."""

    models: tuple[Model, ...]

    @property
    def model(self) -> Model:
        """The model in its usual notation, which gives the card its words and its picture."""
        return self.models[0]

    @property
    def keywords(self) -> list[str]:
        """The words by which a search finds it that the card does not show."""
        others = [model.title for model in self.models[1:]]
        own = [word for model in self.models for word in model.keywords]
        return [*own, *others, *(quantity.name for quantity in self.model.quantities)]

    @property
    def fine_print(self) -> list[str]:
        """Further text that a search looks through, and that counts for less."""
        return [
            *dict.fromkeys(
                text
                for model in self.models
                for text in (
                    *(model.heading, model.source, *model.meanings),
                    *(quantity.meaning for quantity in model.quantities),
                    *(preset.name for preset in model.presets),
                    *(outcome.name for outcome in model.outcomes),
                )
            )
        ]


def notations_of(model: Model) -> tuple[Model, ...]:
    """Return the models that write the same systems as this one does, itself among them."""
    if not model.notation:
        return (MODELS[model.id],)
    return tuple(m for m in CATALOGUE.values() if m.notation and m.family is model.family)


def gallery() -> Component:
    """Return the gallery's dialog, with its search box and no cards."""
    search = filled(html.Div(role="search"), _SEARCH)
    return dialog("gallery", "Models", search, filled(html.Div(id="cards"), Markup()))


@cache
def cards() -> Markup:
    """Return the HTML of the topics and their cards. It takes no solving."""
    every = dict.fromkeys(Card(notations_of(model)) for model in CATALOGUE.values())
    topics = {topic: [*some] for topic, some in groupby(every, lambda card: card.model.topic)}
    return render("gallery.html", topics=topics, own=example_model(), action=does(choose_model))


@action
def choose_model(scenario: Scenario, entry: Entry) -> Scenario:
    """Switch to the model whose id a button gives or a menu has chosen.

    Choosing the one that is open changes nothing, so that no work is lost.
    """
    if not (chosen := MODELS.get(entry.given or entry.text)):
        raise InputError("That model is not in the gallery.")
    return scenario if chosen.id == scenario.model.id else switched(scenario, chosen)


@region("menu", lambda picture: picture.model.id)
def _opener(picture: Picture) -> Component:
    words = [html.B(notations_of(picture.model)[0].title), " ", html.Span("All models")]
    return button(words, id="open-gallery", **aria(haspopup="dialog"))
