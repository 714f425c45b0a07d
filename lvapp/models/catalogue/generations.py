"""Declares the maps: models of populations that change from one generation to the next."""

from lvapp.models.catalogue.competition import EFFECTS, SPECIES, pair, regimes
from lvapp.models.model import Domain, Family, Model, Parameter, Preset

_ONE = ("population",)
_CAPACITY = Parameter("K", "carrying capacity", 0, (10, 200))
_HOSTS = ("hosts", "parasitoids")
_PARASITOIDS = "P[t+1] = c*H[t]*(1 - exp(-a*P[t]))"
_ATTACKS = (
    Parameter("a", "searching efficiency", 1, (0.005, 0.1), Domain.RATE),
    Parameter("c", "parasitoids from each host", 1, (0.2, 3), Domain.RATE),
)

_ONE_SPECIES = (
    Model(
        id="ricker",
        family=Family.GENERATIONS,
        variant="Ricker",
        equations="N[t+1] = N[t]*exp(r*(1 - N[t]/K))",
        meanings=_ONE,
        swept="r",
        parameters=(Parameter("r", "growth rate when rare", 0, (0.1, 4), Domain.RATE), _CAPACITY),
        presets=(
            Preset(
                "Overshoot",
                "With r between 1 and 2, numbers overshoot K, by less each time.",
                (1.8, 100),
                ((10,),),
                40,
            ),
            Preset(
                "Smooth approach",
                "With r below 1, numbers rise to K and never pass it.",
                (0.6, 100),
                ((10,),),
                30,
            ),
            Preset(
                "Period 2",
                "Past r = 2, K repels: a crowded generation and a sparse one take turns.",
                (2.3, 100),
                ((10,),),
                40,
            ),
            Preset(
                "Chaos",
                "Past r = 2.692, most values of r give numbers that never repeat.",
                (3, 100),
                ((10,),),
                60,
            ),
            Preset(
                "Period 4",
                "At r = 2.526 the period doubles again.",
                (2.6, 100),
                ((10,),),
                60,
            ),
        ),
    ),
    Model(
        id="geometric",
        family=Family.GENERATIONS,
        variant="Geometric growth",
        equations="N[t+1] = lambda*N[t]",
        meanings=_ONE,
        swept="lambda",
        parameters=(Parameter("lambda", "factor of growth in a step", 0, (0.5, 2), Domain.RATE),),
        presets=(
            Preset(
                "Growth", "With λ above 1, each step adds the same share.", (1.2,), ((10,),), 12
            ),
            Preset(
                "Decline", "With λ below 1, each step takes the same share.", (0.8,), ((90,),), 12
            ),
        ),
    ),
    Model(
        id="beverton-holt",
        family=Family.GENERATIONS,
        variant="Beverton–Holt",
        equations="N[t+1] = R*N[t]/(1 + a*N[t])",
        meanings=_ONE,
        swept="R",
        parameters=(
            Parameter("R", "factor of growth when rare", 0, (0.5, 10), Domain.RATE),
            Parameter("a", "strength of crowding", 0, (0.005, 0.1), Domain.RATE),
        ),
        presets=(
            Preset(
                "Slow growth",
                "Numbers level off at K = (R − 1)/a, as in continuous logistic growth.",
                (2, 0.01),
                ((5,),),
                20,
            ),
            Preset(
                "Fast growth",
                "However large R is, numbers never overshoot K = (R − 1)/a.",
                (9, 0.08),
                ((5,),),
                12,
            ),
            Preset(
                "Too few young",
                "With R below 1, a generation fails to replace itself even when rare.",
                (0.7, 0.01),
                ((100,),),
                30,
            ),
        ),
    ),
    Model(
        id="discrete-logistic",
        family=Family.GENERATIONS,
        variant="Discrete logistic",
        equations="N[t+1] = N[t] + r*N[t]*(1 - N[t]/K)",
        meanings=_ONE,
        swept="r",
        parameters=(Parameter("r", "growth rate when rare", 0, (0.1, 3), Domain.RATE), _CAPACITY),
        presets=(
            Preset(
                "Overshoot",
                "With r between 1 and 2, numbers overshoot K, by less each time.",
                (1.8, 100),
                ((10,),),
                40,
            ),
            Preset(
                "Period 2",
                "Past r = 2, K repels: a crowded generation and a sparse one take turns.",
                (2.3, 100),
                ((10,),),
                40,
            ),
            Preset(
                "Chaos",
                "Past r = 2.570, most values of r give numbers that never repeat.",
                (2.9, 100),
                ((10,),),
                60,
            ),
            Preset(
                "Crash",
                "K is stable, but a start above K(1 + r)/r overshoots 0 and dies out.",
                (1.5, 100),
                ((180,),),
                10,
            ),
        ),
    ),
    Model(
        id="logistic-map",
        family=Family.GENERATIONS,
        variant="Logistic map",
        equations="x[t+1] = r*x[t]*(1 - x[t])",
        meanings=_ONE,
        swept="r",
        parameters=(Parameter("r", "factor of growth when rare", 0, (0.5, 4), Domain.RATE),),
        presets=(
            Preset(
                "Overshoot",
                "With r between 2 and 3, numbers overshoot 1 − 1/r, by less each time.",
                (2.8,),
                ((0.1,),),
                40,
            ),
            Preset(
                "Period 2", "Past r = 3, a high and a low value take turns.", (3.2,), ((0.1,),), 40
            ),
            Preset(
                "Period 4", "At r = 1 + √6 = 3.449 the period doubles again.", (3.5,), ((0.1,),), 60
            ),
            Preset(
                "Chaos",
                "Past r = 3.570, most values of r give numbers that never repeat.",
                (3.9,),
                ((0.1,),),
                60,
            ),
            Preset(
                "Period 3",
                "Within the chaos, a window of order opens at r = 1 + √8 = 3.828.",
                (3.835,),
                ((0.5,),),
                40,
            ),
        ),
    ),
)

MODELS = (
    *_ONE_SPECIES,
    Model(
        id="leslie-gower",
        family=Family.GENERATIONS,
        variant="Leslie–Gower competitors",
        equations=(
            "x[t+1] = R1*x[t]/(1 + a11*x[t] + a12*y[t]); y[t+1] = R2*y[t]/(1 + a21*x[t] + a22*y[t])"
        ),
        meanings=SPECIES,
        swept="a12",
        parameters=(
            *pair("R1 R2", "factor of growth of {own}", (1.1, 4), Domain.RATE),
            *pair("a11 a22", "effect of {own} on itself", (0.005, 0.03)),
            Parameter("a12", EFFECTS[0], 0, (0, 0.03), Domain.NON_NEGATIVE),
            Parameter("a21", EFFECTS[1], 1, (0, 0.03), Domain.NON_NEGATIVE),
        ),
        presets=regimes(
            (2, 2, 0.01, 0.01),
            ((0.005, 0.006), (0.005, 0.015), (0.015, 0.005), (0.015, 0.015)),
            (100, 100),
            80,
        ),
    ),
    Model(
        id="nicholson-bailey",
        family=Family.GENERATIONS,
        variant="Nicholson–Bailey",
        equations=f"H[t+1] = k*H[t]*exp(-a*P[t]); {_PARASITOIDS}",
        meanings=_HOSTS,
        swept="k",
        parameters=(
            Parameter("k", "factor of growth of the hosts", 0, (1.05, 4), Domain.RATE),
            *_ATTACKS,
        ),
        presets=(
            Preset(
                "Boom and bust",
                "Parasitoids answer their hosts a generation late, so each swing is wider.",
                (2, 0.045, 1),
                ((28, 14),),
                20,
            ),
            Preset(
                "Slow hosts",
                "Hosts that multiply slowly make the swings grow more slowly, but they still grow.",
                (1.2, 0.045, 1),
                ((22, 4),),
                50,
            ),
        ),
    ),
    Model(
        id="nicholson-bailey-capacity",
        family=Family.GENERATIONS,
        variant="Nicholson–Bailey with K",
        equations=f"H[t+1] = H[t]*exp(r*(1 - H[t]/K) - a*P[t]); {_PARASITOIDS}",
        meanings=_HOSTS,
        swept="K",
        parameters=(
            Parameter("r", "growth rate of the hosts", 0, (0.1, 3), Domain.RATE),
            Parameter("K", "carrying capacity of the hosts", 0, (10, 120)),
            *_ATTACKS,
        ),
        presets=(
            Preset(
                "Crowded hosts",
                "Crowding among the hosts damps the swings.",
                (0.7, 55, 0.045, 1),
                ((40, 4),),
                120,
            ),
            Preset(
                "Invariant circle",
                "In a richer habitat the swings last. The dots fill a closed curve.",
                (0.7, 80, 0.045, 1),
                ((30, 9),),
                200,
            ),
            Preset(
                "Too few hosts",
                "With acK below 1, the hosts are too few to keep the parasitoids.",
                (0.7, 16, 0.045, 1),
                ((10, 8),),
                50,
            ),
        ),
    ),
    Model(
        id="stage-matrix",
        family=Family.GENERATIONS,
        variant="Leslie or stage matrix",
        equations=(
            "n1[t+1] = F2*n2[t] + F3*n3[t]; n2[t+1] = s1*n1[t]; n3[t+1] = s2*n2[t] + s3*n3[t]"
        ),
        meanings=("young", "subadults", "adults"),
        swept="s1",
        parameters=(
            Parameter("s1", "survival of the young", 0, (0, 1), Domain.NON_NEGATIVE),
            Parameter("F2", "young from each subadult", 1, (0, 5), Domain.NON_NEGATIVE),
            Parameter("s2", "survival of subadults", 1, (0, 1), Domain.NON_NEGATIVE),
            Parameter("F3", "young from each adult", 2, (0, 10), Domain.NON_NEGATIVE),
            Parameter("s3", "survival of adults", 2, (0, 1), Domain.NON_NEGATIVE),
        ),
        presets=(
            Preset(
                "Three ages",
                "A Leslie matrix. The shares settle, and then every age grows by the same factor.",
                (0.5, 1.5, 0.4, 3, 0),
                ((0, 0, 20),),
                20,
            ),
            Preset(
                "Long-lived adults",
                "A slow breeder in decline. The survival of its adults matters most to λ.",
                (0.2, 0, 0.5, 1, 0.85),
                ((100, 10, 40),),
                30,
            ),
            Preset(
                "Breeding once",
                "Only the last age breeds, so a large cohort comes back every three steps.",
                (0.5, 0, 0.4, 6, 0),
                ((60, 10, 5),),
                20,
            ),
        ),
    ),
)
