"""Declares the models of three populations."""

from lvapp.models.model import SHARED, Domain, Family, Model, Parameter, Preset

MODELS = (
    Model(
        id="competition-3",
        family=Family.THREE_SPECIES,
        variant="Three competitors",
        equations=(
            "x' = x*(1 - x - a*y - b*z); y' = y*(1 - b*x - y - a*z); z' = z*(1 - a*x - b*y - z)"
        ),
        meanings=("species 1", "species 2", "species 3"),
        parameters=(
            Parameter("a", "effect of the next species", SHARED, (0, 2), Domain.NON_NEGATIVE),
            Parameter("b", "effect of the previous species", SHARED, (0, 2), Domain.NON_NEGATIVE),
        ),
        presets=(
            Preset(
                "Taking turns",
                "Rock, paper, scissors: each species ousts another, and holds on for ever longer.",
                (0.8, 1.3),
                ((0.6, 0.3, 0.1),),
                400,
            ),
            Preset(
                "Together",
                "With a + b < 2 the turns die down, and all three persist.",
                (0.5, 1.3),
                ((0.6, 0.3, 0.1),),
                300,
            ),
        ),
    ),
    Model(
        id="food-chain",
        family=Family.THREE_SPECIES,
        variant="Food chain",
        equations=(
            "x' = r*x*(1 - x/K) - beta*x*y; y' = delta*x*y - gamma*y - epsilon*y*z; "
            "z' = eta*y*z - mu*z"
        ),
        meanings=("plants", "herbivores", "carnivores"),
        parameters=(
            Parameter("r", "growth rate of the plants", 0, (0.1, 3), Domain.RATE),
            Parameter("K", "carrying capacity of the plants", 0, (10, 200)),
            Parameter("beta", "grazing rate", 0, (0.005, 0.2), Domain.RATE),
            Parameter("delta", "gain of herbivores from plants", 1, (0.002, 0.1), Domain.RATE),
            Parameter("gamma", "death rate of the herbivores", 1, (0.05, 2), Domain.RATE),
            Parameter("epsilon", "attack rate on the herbivores", 1, (0.01, 0.5), Domain.RATE),
            Parameter("eta", "gain of carnivores from herbivores", 2, (0.002, 0.1), Domain.RATE),
            Parameter("mu", "death rate of the carnivores", 2, (0.05, 1), Domain.RATE),
        ),
        presets=(
            Preset(
                "Three levels",
                "Carnivores hold the herbivores down, which lets the plants stay abundant.",
                (1, 100, 0.05, 0.02, 0.4, 0.1, 0.03, 0.3),
                ((40, 9, 2), (90, 3, 8)),
                80,
            ),
            Preset(
                "Too little",
                "A poorer habitat feeds too few herbivores to keep any carnivores.",
                (1, 30, 0.05, 0.02, 0.4, 0.1, 0.03, 0.3),
                ((40, 9, 2),),
                100,
            ),
        ),
    ),
)
