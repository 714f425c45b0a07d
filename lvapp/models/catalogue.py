"""The built-in models and their presets."""

from lvapp.models.model import Domain, Model, Parameter, Preset, State

_THREE_STARTS = ((10, 10), (20, 60), (80, 5))

COMPETITION = Model(
    id="competition",
    title="Competition",
    states=(
        State("N1", "N₁", "species 1", "r1*N1*(1 - (N1 + a12*N2)/K1)"),
        State("N2", "N₂", "species 2", "r2*N2*(1 - (N2 + a21*N1)/K2)"),
    ),
    parameters=(
        Parameter("r1", "r₁", "growth rate of species 1", 0, (0.1, 3)),
        Parameter("r2", "r₂", "growth rate of species 2", 1, (0.1, 3)),
        Parameter("K1", "K₁", "carrying capacity of species 1", 0, (10, 200)),
        Parameter("K2", "K₂", "carrying capacity of species 2", 1, (10, 200)),
        Parameter("a12", "α₁₂", "effect of species 2 on species 1", 0, (0, 2), Domain.NON_NEGATIVE),
        Parameter("a21", "α₂₁", "effect of species 1 on species 2", 1, (0, 2), Domain.NON_NEGATIVE),
    ),
    invasion=(("K1", "a12*K2"), ("K2", "a21*K1")),
    presets=(
        Preset(
            "Coexistence",
            "Each species limits itself more than it limits its rival, so each recovers when rare.",
            (1, 1, 100, 80, 0.5, 0.3),
            _THREE_STARTS,
            duration=30,
        ),
        Preset(
            "Species 1 wins",
            "Species 1 keeps growing in a crowd that makes species 2 decline, and excludes it.",
            (1, 1, 100, 80, 0.5, 1.2),
            _THREE_STARTS,
            duration=30,
        ),
        Preset(
            "Species 2 wins",
            "Species 2 keeps growing in a crowd that makes species 1 decline, and excludes it.",
            (1, 1, 100, 80, 1.6, 0.3),
            _THREE_STARTS,
            duration=60,
        ),
        Preset(
            "Founder control",
            "Each species harms its rival more than itself, so an established one keeps the other "
            "out.",
            (1, 1, 100, 80, 1.6, 1.2),
            ((60, 20), (20, 60)),
            duration=50,
        ),
        Preset(
            "Identical niches",
            "The two are interchangeable: the total is regulated, and the mix stays as it began.",
            (1, 1, 100, 100, 1, 1),
            ((10, 30), (30, 10), (90, 80)),
            duration=15,
        ),
        Preset(
            "Equal competitors",
            "Evenly matched, with niches that half overlap: each ends at two thirds of its "
            "capacity.",
            (0.5, 0.5, 1000, 1000, 0.5, 0.5),
            ((50, 200), (400, 50), (1500, 1200)),
            duration=70,
        ),
        Preset(
            "Gause’s yeasts",
            "Saccharomyces (1) and Schizosaccharomyces (2) foul a shared medium with alcohol. "
            "Time is in hours.",
            (0.21827, 0.06069, 13, 5.8, 3.15, 0.439),
            ((0.5, 0.5), (0.2, 3)),
            duration=300,
        ),
    ),
)

CATALOGUE = {model.id: model for model in (COMPETITION,)}
DEFAULT_MODEL = COMPETITION
