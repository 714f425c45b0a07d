"""Declares the models of two species that help each other: competition with negative effects."""

from lvapp.models.catalogue.competition import (
    ABSOLUTE,
    ABSOLUTE_INVASION,
    SPECIES,
    absolute_parameters,
    pair,
)
from lvapp.models.model import Family, Model, Preset

_STARTS = ((1, 1), (14, 1), (1, 12))

MODELS = (
    Model(
        id="mutualism",
        family=Family.MUTUALISM,
        variant="Benefit without limit",
        equations=ABSOLUTE,
        meanings=SPECIES,
        parameters=absolute_parameters((-2.5, 0)),
        invasion=ABSOLUTE_INVASION,
        presets=(
            Preset(
                "Weak",
                "With a and b below 0, each helps the other, and ends above its capacity alone.",
                (1, 1, 10, 7.5, -0.2, -0.3),
                _STARTS,
                2,
            ),
            Preset(
                "Runaway",
                "With ab > 1 help outweighs crowding, and both reach infinity in a finite time.",
                (1, 1, 10, 7.5, -2, -2),
                _STARTS,
                0.4,
            ),
            Preset(
                "One-sided",
                "Commensalism: species 1 gains, and species 2 does not notice.",
                (1, 1, 10, 7.5, -0.5, 0),
                _STARTS,
                2,
            ),
        ),
    ),
    Model(
        id="mutualism-saturating",
        family=Family.MUTUALISM,
        variant="Saturating benefit",
        swept="k1",
        equations=(
            "N1' = r1*N1*(k1 - N1 - a*N2/(h2 + N2)); N2' = r2*N2*(k2 - N2 - b*N1/(h1 + N1))"
        ),
        meanings=SPECIES,
        parameters=(
            *absolute_parameters((-20, 0), least=-5),
            *pair("h1 h2", "size at which its help is half", (0.5, 10)),
        ),
        presets=(
            Preset(
                "Saturating",
                "Help levels off as the partner grows, so nullclines bend and growth is bounded.",
                (1, 1, 10, 7.5, -2, -2, 3, 3),
                _STARTS,
                2,
            ),
            Preset(
                "Obligate",
                "Neither lives alone (k < 0). Together they persist, but only from a large start.",
                (1, 1, -2, -2, -12, -12, 3, 3),
                ((0.5, 1.2), (3, 0.6), (1, 7)),
                8,
            ),
        ),
    ),
)
