"""Declares the models of a predator and its prey."""

from dataclasses import replace

from lvapp.models.model import Domain, Family, Model, Notation, Parameter, Preset

_SPECIES = ("prey", "predators")
_PREY_GROWTH = Parameter("alpha", "growth rate of the prey", 0, (0.1, 3), Domain.RATE)


def _crowding(most: float) -> tuple[Parameter, ...]:
    """Return the parameters of logistic prey, with a slider for K that reaches `most`."""
    return (
        Parameter("r", "growth rate of the prey", 0, (0.1, 3), Domain.RATE),
        Parameter("K", "carrying capacity of the prey", 0, (most / 25, most)),
    )


def _predation(beta: float, delta: float, gamma: float) -> tuple[Parameter, ...]:
    """Return the attack, gain and death rates, with sliders that reach these values."""
    return (
        Parameter("beta", "attack rate on the prey", 0, (beta / 25, beta), Domain.RATE),
        Parameter("delta", "gain of the predators from prey", 1, (delta / 25, delta), Domain.RATE),
        Parameter("gamma", "death rate of the predators", 1, (gamma / 25, gamma), Domain.RATE),
    )


_HANDLING = Parameter("h", "time to handle one prey", 0, (0, 0.3), Domain.NON_NEGATIVE)
_SATED = "x*y/(1 + beta*h*x)"
_SWITCHING = "x^2*y/(1 + beta*h*x^2)"
_CYCLES = "Predators rise after their prey and fall after them, round and round for ever."


def _notation(*values: str) -> Notation:
    return Notation(values, needs_crowding=False, needs_growth=False)


MODELS = (
    Model(
        id="predator-prey",
        family=Family.PREDATION,
        variant="Classic",
        equations="x' = alpha*x - beta*x*y; y' = delta*x*y - gamma*y",
        meanings=_SPECIES,
        parameters=(_PREY_GROWTH, *_predation(0.25, 0.2, 2.5)),
        conserved=("delta*x - gamma*ln(x) + beta*y - alpha*ln(y)", "2*pi/sqrt(alpha*gamma)"),
        notation=_notation("b1", "-A12", "A21", "-b2"),
        presets=(
            Preset(
                "Classic cycles",
                _CYCLES,
                (1, 0.1, 0.075, 1.5),
                ((10, 5), (15, 8)),
                20,
            ),
            Preset(
                "Hare and lynx",
                "Fitted to Hudson’s Bay Company pelts, in thousands: a cycle of about ten years.",
                (0.55, 0.028, 0.024, 0.8),
                ((34, 5.9),),
                30,
            ),
            Preset(
                "Host and pathogen",
                "An outbreak thins the hosts and burns out. Once they are back, so is the disease.",
                (0.5, 0.02, 0.01, 0.6),
                ((100, 5),),
                40,
                names=("hosts", "pathogens"),
            ),
        ),
    ),
    Model(
        id="predator-prey-victims",
        family=Family.PREDATION,
        variant="Classic: V, P, α, q",
        equations="V' = r*V - alpha*V*P; P' = beta*V*P - q*P",
        meanings=_SPECIES,
        parameters=(
            Parameter("r", "growth rate of the prey", 0, (0.02, 0.5), Domain.RATE),
            Parameter("alpha", "attack rate on the prey", 0, (0.0002, 0.005), Domain.RATE),
            Parameter("beta", "gain of the predators from prey", 1, (0.0002, 0.005), Domain.RATE),
            Parameter("q", "death rate of the predators", 1, (0.02, 0.5), Domain.RATE),
        ),
        conserved=("beta*V - q*ln(V) + alpha*P - r*ln(P)", "2*pi/sqrt(r*q)"),
        notation=_notation("b1", "-A12", "A21", "-b2"),
        presets=(Preset("Classic cycles", _CYCLES, (0.1, 0.001, 0.001, 0.1), ((100, 50),), 200),),
    ),
    Model(
        id="predator-prey-efficiency",
        family=Family.PREDATION,
        variant="Classic: N, P, a, e",
        equations="N' = r*N - a*N*P; P' = e*a*N*P - m*P",
        meanings=_SPECIES,
        parameters=(
            Parameter("r", "growth rate of the prey", 0, (0.05, 1.5), Domain.RATE),
            Parameter("a", "attack rate on the prey", 0, (0.01, 0.3), Domain.RATE),
            Parameter("e", "predators born for each of the prey eaten", 1, (0.02, 1), Domain.RATE),
            Parameter("m", "death rate of the predators", 1, (0.05, 1), Domain.RATE),
        ),
        conserved=("e*a*N - m*ln(N) + a*P - r*ln(P)", "2*pi/sqrt(r*m)"),
        notation=_notation("b1", "-A12", "-A21/A12", "-b2"),
        presets=(Preset("Classic cycles", _CYCLES, (0.5, 0.1, 0.2, 0.3), ((20, 10),), 60),),
    ),
    Model(
        id="predator-prey-logistic",
        family=Family.PREDATION,
        variant="Logistic prey",
        equations="x' = r*x*(1 - x/K) - beta*x*y; y' = delta*x*y - gamma*y",
        meanings=_SPECIES,
        swept="K",
        parameters=(*_crowding(5), *_predation(5, 2, 2.5)),
        presets=(
            Preset(
                "Damped cycles",
                "Crowding among the prey takes a little from each swing, until both are steady.",
                (2, 3, 1.8, 0.72, 0.6),
                ((0.5, 0.5), (3, 0.1)),
                40,
            ),
            Preset(
                "Too few prey",
                "Even at their capacity, the prey are too few to make up for predators’ deaths.",
                (2, 0.6, 1.8, 0.72, 0.6),
                ((0.2, 0.8), (1, 1)),
                60,
            ),
        ),
    ),
    Model(
        id="predator-prey-holling",
        family=Family.PREDATION,
        variant="Holling type II",
        equations=f"x' = alpha*x - beta*{_SATED}; y' = delta*{_SATED} - gamma*y",
        meanings=_SPECIES,
        parameters=(_PREY_GROWTH, *_predation(0.25, 0.2, 2.5), _HANDLING),
        presets=(
            Preset(
                "Growing swings",
                "Busy predators take a smaller share when prey abound, so each swing is wider.",
                (1, 0.1, 0.075, 1.5, 0.05),
                ((18, 9),),
                30,
            ),
        ),
    ),
    Model(
        id="rosenzweig-macarthur",
        family=Family.PREDATION,
        variant="Rosenzweig–MacArthur",
        equations=f"x' = r*x*(1 - x/K) - beta*{_SATED}; y' = delta*{_SATED} - gamma*y",
        meanings=_SPECIES,
        swept="K",
        parameters=(*_crowding(2500), *_predation(0.05, 0.002, 0.5), _HANDLING),
        presets=(
            Preset(
                "Damped",
                "With modest food for the prey, crowding outweighs handling time and swings fade.",
                (0.8, 1000, 0.02, 0.0008, 0.15, 0.1),
                ((800, 30),),
                200,
                (0, 2200, 0, 130),
            ),
            Preset(
                "Enriched",
                "The paradox of enrichment: doubling K turns steady numbers into boom and bust.",
                (0.8, 2000, 0.02, 0.0008, 0.15, 0.1),
                ((400, 40),),
                200,
                (0, 2200, 0, 130),
            ),
        ),
    ),
    Model(
        id="predator-prey-sigmoid",
        family=Family.PREDATION,
        variant="Holling type III",
        equations=f"x' = r*x*(1 - x/K) - beta*{_SWITCHING}; y' = delta*{_SWITCHING} - gamma*y",
        meanings=_SPECIES,
        swept="K",
        parameters=(
            *_crowding(200),
            *_predation(0.025, 0.0125, 1),
            replace(_HANDLING, slider=(0, 1)),
        ),
        presets=(
            Preset(
                "A refuge",
                "Predators all but ignore rare prey, which steadies both however rich the habitat.",
                (1, 100, 0.01, 0.005, 0.4, 0.5),
                ((80, 2), (5, 20)),
                60,
            ),
            Preset(
                "Sated",
                "Predators that need to be nearly full to live lose that hold, and cycles return.",
                (1, 150, 0.01, 0.005, 0.8, 0.5),
                ((40, 12),),
                80,
            ),
        ),
    ),
)
