"""Declares the models of two competitors, in the notations of several textbooks."""

from collections.abc import Sequence

from lvapp.models.model import Domain, Family, Model, Notation, Parameter, Point, Preset

SPECIES = ("species 1", "species 2")
EFFECTS = ("effect of species 2 on species 1", "effect of species 1 on species 2")
ABSOLUTE = "N1' = r1*N1*(k1 - N1 - a*N2); N2' = r2*N2*(k2 - N2 - b*N1)"
ABSOLUTE_INVASION = (("k1", "a*k2"), ("k2", "b*k1"))

_COEXISTENCE = (
    "Each species limits itself more than it limits its rival, so each recovers when rare."
)
_FIRST_WINS = "Species 1 keeps growing in a crowd that makes species 2 decline, and excludes it."
_SECOND_WINS = "Species 2 keeps growing in a crowd that makes species 1 decline, and excludes it."
_FOUNDER = "Each species harms its rival more than itself, so the one established keeps its place."
_STARTS = ((10, 10), (20, 60), (80, 5))
_ALL_OVER = ((110, 190), (240, 110), (10, 10))
_FOUNDERS = ((60, 20), (20, 60))


def pair(
    names: str, meaning: str, slider: tuple[float, float], domain: Domain = Domain.POSITIVE
) -> tuple[Parameter, ...]:
    """Return one parameter for each species. The meaning may name {own} and {other}."""
    return tuple(
        Parameter(name, meaning.format(own=SPECIES[i], other=SPECIES[1 - i]), i, slider, domain)
        for i, name in enumerate(names.split())
    )


def absolute_parameters(effects: tuple[float, float], least: float = 1) -> tuple[Parameter, ...]:
    """Return the parameters of the equations ABSOLUTE, which mutualism uses too.

    `effects` is the slider range of a and b, and `least` is the low end of that of k1 and k2.
    """
    effect = "harm by {other} to {own}" if effects[1] else "help from {other}, if below 0"
    return (
        *pair("r1 r2", "speed of {own}", (0.1, 3), Domain.RATE),
        *pair("k1 k2", "capacity of {own} alone", (least, 20), Domain.ANY),
        *pair("a b", effect, effects, Domain.ANY),
    )


_RATES = pair("r1 r2", "growth rate of {own}", (0.1, 3), Domain.RATE)
_CAPACITIES = pair("K1 K2", "carrying capacity of {own}", (10, 200))
_RELATIVE = pair("a12 a21", "effect of {other} on {own}", (0, 2), Domain.ANY)
_RELATIVE_VALUES = ("A12*b2/(A22*b1)", "A21*b1/(A11*b2)")
_RELATIVE_INVASION = (("1", "a12"), ("1", "a21"))
_RELATIVE_EFFECTS = ((0.5, 0.6), (0.5, 1.5), (1.5, 0.5), (1.5, 1.5))
_CLASSIC = Notation(("b1", "b2", "-b1/A11", "-b2/A22", "A12/A11", "A21/A22"))
_OWN = (0.002, 0.02)


def regimes(
    others: Point, effects: Sequence[Point], sizes: Point, duration: float
) -> tuple[Preset, ...]:
    """Return a preset for each of the four outcomes of competition.

    Each has the values `others` and then its own `effects`. Its starts are scaled by `sizes`.
    """
    names = "Coexistence", "Species 1 wins", "Species 2 wins", "Founder control"
    captions, starts = (
        (_COEXISTENCE, _FIRST_WINS, _SECOND_WINS, _FOUNDER),
        (*[_STARTS] * 3, _FOUNDERS),
    )
    return tuple(
        Preset(
            name,
            caption,
            (*others, *last),
            tuple((x * sizes[0] / 100, y * sizes[1] / 100) for x, y in points),
            duration,
        )
        for name, caption, last, points in zip(names, captions, effects, starts, strict=True)
    )


MODELS = (
    Model(
        id="competition",
        family=Family.COMPETITION,
        variant="Classic: r, K, α",
        equations="N1' = r1*N1*(1 - (N1 + a12*N2)/K1); N2' = r2*N2*(1 - (N2 + a21*N1)/K2)",
        meanings=SPECIES,
        parameters=(
            *_RATES,
            *_CAPACITIES,
            Parameter("a12", EFFECTS[0], 0, (0, 2), Domain.ANY, symbol="alpha12"),
            Parameter("a21", EFFECTS[1], 1, (0, 2), Domain.ANY, symbol="alpha21"),
        ),
        invasion=(("K1", "a12*K2"), ("K2", "a21*K1")),
        notation=_CLASSIC,
        presets=(
            Preset("Coexistence", _COEXISTENCE, (1, 1, 100, 80, 0.5, 0.3), _ALL_OVER, 30),
            Preset("Species 1 wins", _FIRST_WINS, (1, 1, 100, 80, 0.5, 1.2), _STARTS, 30),
            Preset("Species 2 wins", _SECOND_WINS, (1, 1, 100, 80, 1.6, 0.3), _STARTS, 60),
            Preset("Founder control", _FOUNDER, (1, 1, 100, 80, 1.6, 1.2), _FOUNDERS, 50),
            Preset(
                "Identical niches",
                "The two are interchangeable: the total is held, and the mix stays as it began.",
                (1, 1, 100, 100, 1, 1),
                ((10, 30), (30, 10), (90, 80)),
                15,
            ),
            Preset(
                "Equal competitors",
                "Evenly matched, with niches that half overlap: each ends at two thirds of its K.",
                (0.5, 0.5, 1000, 1000, 0.5, 0.5),
                ((50, 200), (400, 50), (1500, 1200)),
                70,
            ),
            Preset(
                "Gause’s yeasts",
                "Gause’s Saccharomyces (1) and a slower yeast (2) share a flask. Time is in hours.",
                (0.21827, 0.06069, 13, 5.8, 3.15, 0.439),
                ((0.5, 0.5), (0.2, 3)),
                300,
            ),
            Preset(
                "Two firms",
                "Shares of a market in %, over years: a newcomer takes some from the leader.",
                (0.6, 0.9, 70, 60, 0.6, 0.7),
                ((70, 1),),
                60,
                names=("Firm A", "Firm B"),
            ),
        ),
    ),
    Model(
        id="competition-alpha-beta",
        family=Family.COMPETITION,
        variant="With α and β",
        equations="N1' = r1*N1*(K1 - N1 - alpha*N2)/K1; N2' = r2*N2*(K2 - N2 - beta*N1)/K2",
        meanings=SPECIES,
        parameters=(
            *_RATES,
            *pair("K1 K2", "carrying capacity of {own}", (50, 1200)),
            *pair("alpha beta", "effect of {other} on {own}", (0, 2), Domain.ANY),
        ),
        invasion=(("K1", "alpha*K2"), ("K2", "beta*K1")),
        notation=_CLASSIC,
        presets=regimes(
            (0.9, 0.5, 500, 700), ((0.6, 0.7), (0.4, 1.8), (1.2, 0.7), (1.2, 1.8)), (600, 800), 90
        ),
    ),
    Model(
        id="competition-per-capita",
        family=Family.COMPETITION,
        variant="Per head: α₁₁, α₁₂",
        equations="N1' = r1*N1*(1 - a11*N1 - a12*N2); N2' = r2*N2*(1 - a21*N1 - a22*N2)",
        meanings=SPECIES,
        parameters=(
            *_RATES,
            Parameter("a11", "effect of species 1 on itself", 0, _OWN, Domain.RATE, "alpha11"),
            Parameter("a12", EFFECTS[0], 0, (0, 0.02), Domain.ANY, "alpha12"),
            Parameter("a21", EFFECTS[1], 1, (0, 0.02), Domain.ANY, "alpha21"),
            Parameter("a22", "effect of species 2 on itself", 1, _OWN, Domain.RATE, "alpha22"),
        ),
        invasion=(("a22", "a12"), ("a11", "a21")),
        notation=Notation(
            ("b1", "b2", "-A11/b1", "-A12/b1", "-A21/b2", "-A22/b2"), needs_crowding=False
        ),
        presets=regimes(
            (1, 1, 0.01),
            [
                (a12, a21, 0.01)
                for a12, a21 in ((0.005, 0.008), (0.005, 0.015), (0.015, 0.005), (0.015, 0.015))
            ],
            (100, 100),
            60,
        ),
    ),
    Model(
        id="competition-relative",
        family=Family.COMPETITION,
        variant="Relative to each K",
        equations="N1' = r1*N1*(1 - N1/K1 - a12*N2/K2); N2' = r2*N2*(1 - N2/K2 - a21*N1/K1)",
        meanings=SPECIES,
        parameters=(*_RATES, *_CAPACITIES, *_RELATIVE),
        invasion=_RELATIVE_INVASION,
        notation=Notation(("b1", "b2", "-b1/A11", "-b2/A22", *_RELATIVE_VALUES)),
        presets=regimes((1, 1, 100, 80), _RELATIVE_EFFECTS, (100, 80), 40),
    ),
    Model(
        id="competition-scaled",
        family=Family.COMPETITION,
        variant="Scaled: n = N/K, τ = r₁t",
        equations="n1' = n1*(1 - n1 - a12*n2); n2' = rho*n2*(1 - n2 - a21*n1)",
        meanings=SPECIES,
        parameters=(
            Parameter("rho", "ratio of growth rates, r₂/r₁", 1, (0.1, 3), Domain.RATE),
            *_RELATIVE,
        ),
        invasion=_RELATIVE_INVASION,
        notation=Notation(("b2/b1", *_RELATIVE_VALUES), units=("-b1/A11", "-b2/A22", "1/b1")),
        time="τ",
        presets=regimes((1,), _RELATIVE_EFFECTS, (1, 1), 40),
    ),
    Model(
        id="competition-absolute",
        family=Family.COMPETITION,
        variant="Absolute: k, a, b",
        equations=ABSOLUTE,
        meanings=SPECIES,
        parameters=absolute_parameters((0, 2)),
        invasion=ABSOLUTE_INVASION,
        notation=Notation(
            ("-A11", "-A22", "-b1/A11", "-b2/A22", "A12/A11", "A21/A22"), needs_growth=False
        ),
        presets=(
            Preset(
                "Coexistence", _COEXISTENCE, (1, 1, 10, 7.5, 1, 0.4), ((1, 1), (12, 2), (9, 9)), 6
            ),
            Preset("Founder control", _FOUNDER, (1, 1, 12, 15, 1.2, 1.8), ((3, 1), (1, 3)), 4),
        ),
    ),
    Model(
        id="general",
        family=Family.COMPETITION,
        variant="General: any signs",
        equations="N1' = N1*(r1 + a11*N1 + a12*N2); N2' = N2*(r2 + a21*N1 + a22*N2)",
        meanings=SPECIES,
        parameters=(
            *pair("r1 r2", "growth rate of {own} when rare", (-3, 4), Domain.ANY),
            Parameter("a11", "effect of species 1 on itself", 0, (-3, 1), Domain.ANY),
            *pair("a12 a21", "effect of {other} on {own}", (-3, 3), Domain.ANY),
            Parameter("a22", "effect of species 2 on itself", 1, (-3, 1), Domain.ANY),
        ),
        invasion=(("r1", "a12*r2/a22"), ("r2", "a21*r1/a11")),
        notation=Notation(
            ("b1", "b2", "A11", "A12", "A21", "A22"), needs_crowding=False, needs_growth=False
        ),
        presets=(
            Preset(
                "Coexistence",
                _COEXISTENCE,
                (3, 2, -2, -1, -1, -1),
                ((0.1, 0.2), (2, 0.3), (1, 3)),
                30,
            ),
            Preset(
                "No self-limitation",
                "Only the rival holds each species back, so the winner grows without limit.",
                (1, 2, 0, -1, -1, 0),
                ((1, 0.2), (0.5, 0.4)),
                4,
                (0, 5, 0, 3),
            ),
        ),
    ),
)
