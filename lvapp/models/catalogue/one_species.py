"""Declares the models of a single population."""

from lvapp.models.model import Domain, Family, Model, Parameter, Preset

MODELS = (
    Model(
        id="logistic",
        family=Family.ONE_SPECIES,
        variant="Logistic",
        equations="N' = r*N*(1 - N/K)",
        meanings=("population",),
        swept="K",
        parameters=(
            Parameter("r", "growth rate when rare", 0, (0.05, 1), Domain.RATE),
            Parameter("K", "carrying capacity", 0, (10, 80)),
        ),
        presets=(
            Preset(
                "Logistic growth",
                "Growth is fastest at half the carrying capacity, and stops at the capacity.",
                (0.5, 50),
                ((1,), (80,)),
                30,
            ),
        ),
    ),
    Model(
        id="hysteresis",
        family=Family.ONE_SPECIES,
        variant="Hysteresis",
        equations="x' = a - b*x + r*x^p/(x^p + h^p)",
        meanings=("amount",),
        swept="r",
        parameters=(
            Parameter("a", "steady input", 0, (0, 3), Domain.NON_NEGATIVE),
            Parameter("b", "rate of loss", 0, (0.1, 3), Domain.RATE),
            Parameter("r", "strength of self-reinforcement", 0, (0, 20), Domain.NON_NEGATIVE),
            Parameter("h", "amount at which it is half", 0, (0.5, 10)),
            Parameter("p", "steepness of its onset", 0, (1, 10)),
        ),
        presets=(
            Preset(
                "Two states",
                "A low and a high state both persist, with a tipping point between them.",
                (1, 1, 7, 4, 3),
                ((0.1,), (2.5,), (3.2,), (9,)),
                30,
            ),
            Preset(
                "Tipped",
                "Past r = 10.003 the low state is gone, and every start ends high.",
                (1, 1, 11, 4, 3),
                ((0.1,), (14,)),
                40,
            ),
        ),
    ),
)
