"""The built-in models. Each module declares one family, in the order of the menu."""

from lvapp.models.catalogue import (
    competition,
    generations,
    mutualism,
    one_species,
    predation,
    three_species,
)

CATALOGUE = {
    model.id: model
    for family in (competition, mutualism, predation, one_species, three_species, generations)
    for model in family.MODELS
}
DEFAULT_MODEL = competition.MODELS[0]
