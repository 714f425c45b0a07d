"""Random small systems through `lvapp.analyse`, against another solver and in other units."""

import math
import re
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lvapp

pytestmark = pytest.mark.slow

DURATION = 12


def number(random, low=0.2, high=2):
    return round(random.uniform(low, high), 2)


def polynomial(random, names):
    """Some terms of up to second degree, held in by a cubic one."""
    terms = ["*".join(c) or "1" for n in (0, 1, 2) for c in combinations_with_replacement(names, n)]
    return [
        "+".join(f"({number(random, -2)})*{term}" for term in random.choice(terms, 3, False))
        + f"-0.2*{name}^3"
        for name in names
    ]


def oscillator(random, names):
    """A spiral that repels, within a cubic term that holds it in."""
    x, y = f"y+{number(random, 0.1, 0.6)}*x-{number(random)}*x^3", f"-{number(random)}*x"
    return [x, f"{y}+({number(random, -0.1, 0.1)})*y^2", f"x*y-{number(random)}*z"][: len(names)]


def rational(random, names):
    """A food chain with saturating attacks."""
    rates = [f"{number(random)}*x*(1-x/{number(random, 1, 4)})"]
    for prey, eater in pairwise(names):
        eaten = f"{number(random, 1, 2)}*{prey}*{eater}/({number(random, 0.5)}+{prey})"
        rates[-1] += f"-{eaten}"
        rates.append(f"{eaten}-{number(random, 0.2, 0.6)}*{eater}")
    return rates


def conserved(random, names):
    """Flows round a ring of compartments, so that their sum never changes."""
    rates = [""] * len(names)
    for i, (source, sink) in enumerate(zip(names, names[1:] + names[:1], strict=True)):
        how = random.choice([f"*{sink}", f"*{sink}/(1+{source})"]) if i < len(names) - 1 else ""
        flow = f"{number(random)}*{source}{how}"
        rates[i] += f"-{flow}"
        rates[names.index(sink)] += f"+{flow}"
    return rates


def analysed(names, rates, start, units, pace):
    """The record with each variable in a unit of its own, and time `pace` times as fast."""
    unit = dict(zip(names, units, strict=True))
    lines = [
        f"{name}'={unit[name] * pace:g}*("
        + re.sub("[xyz]", lambda m: f"({m[0]}/{unit[m[0]]:g})", rate.removeprefix("+"))
        + ")"
        for name, rate in zip(names, rates, strict=True)
    ]
    point = ",".join(f"{n:.12g}" for n in start * units)
    link = f"equations={';'.join(lines)}&start={point}&duration={DURATION / pace:g}"
    return lvapp.analyse(link.replace("e+", "e"))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("family", [polynomial, oscillator, rational, conserved])
def test_what_is_reported_is_true_in_any_units(family, seed):
    random = np.random.RandomState(seed)
    names = "xyz"[: 3 if seed % 4 == 3 else 2]
    rates, start = family(random, names), np.array([number(random) for _ in names])
    code = compile(f"[{','.join(rates)}]".replace("^", "**"), "rates", "eval")

    def field(_, state):
        return np.array(eval(code, dict(zip(names, state, strict=True))))

    def solved(point, duration):
        return solve_ivp(
            field, (0, duration), point, "DOP853", dense_output=True, rtol=1e-12, atol=1e-14
        )

    record = analysed(names, rates, start, np.ones(len(names)), 1)
    for equilibrium in record["equilibria"]:
        point = np.array(equilibrium["point"])
        assert abs(field(0, point)).max() < 1e-8 * max(abs(point).max(), 1) ** 3
        slopes = [field(0, point + 1e-20j * row).imag * 1e20 for row in np.eye(len(names))]
        values = [complex(*pair) for pair in equilibrium["eigenvalues"]]
        assert np.poly(values) == pytest.approx(np.poly(np.linalg.eigvals(slopes)), 1e-6, 1e-8)
    for end in (end for continuum in record["continua"] for end in continuum["ends"]):
        assert abs(field(0, end)).max() < 1e-8
    assert family is not conserved or (record["continua"] and not record["equilibria"])

    (trajectory,) = record["trajectories"]
    assert trajectory["end"] == pytest.approx(solved(start, DURATION).y[:, -1], 1e-6, 1e-9)
    later = solved(start, 20 * DURATION).y[:, -1]
    assert trajectory["outcome"] != "settled" or later == pytest.approx(trajectory["end"], abs=2e-3)
    for cycle in (c for c in record["cycles"] if c["stable"] and family is oscillator):
        turn = solved(later, cycle["period"])
        assert turn.y[:, -1] == pytest.approx(later, abs=1e-5)
        peaks = turn.sol(np.linspace(0, cycle["period"], 5000)).max(axis=1)
        assert cycle["max"] == pytest.approx(peaks, 1e-4)
    assert family is not oscillator or record["cycles"]

    *units, pace = 10.0 ** random.randint(-4, 5, len(names) + 1)
    other = analysed(names, rates, start, np.array(units), pace)
    assert summary(other, units, pace) == summary(record, 1, 1, approximately=True)


def summary(record, units, pace, approximately=False):
    """All that a record says, in the first units."""

    def numbers(values):
        flat = np.ravel(values).tolist()
        return pytest.approx(flat, rel=1e-5, abs=1e-8) if approximately else flat

    (trajectory,) = record["trajectories"]
    periods = sorted(cycle["period"] * pace for cycle in record["cycles"])
    places = [np.divide(e["point"], units).round(7).tolist() for e in record["equilibria"]]
    kinds = [e["kind"] for e in record["equilibria"]]
    return (
        record["verdict"].split(".")[0],
        [kind for _, kind in sorted(zip(places, kinds, strict=True))],
        numbers(sorted(places)),
        numbers(periods),
        trajectory["outcome"],
        numbers([np.divide(trajectory[key], units) for key in ("end", "min", "max")]),
        math.isclose(trajectory["end_time"] * pace, DURATION),
    )
