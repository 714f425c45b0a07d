"""Shorthand for making scenarios, and an independent solver to check them against."""

import numpy as np
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.equations.functions import IN_ARRAYS, OF_TWO
from lvapp.link import read_link
from lvapp.sweeping.results import Sweep

OF_ONE = [name for name in IN_ARRAYS if name not in OF_TWO]
DEFAULT = {"r1": 1, "r2": 1, "K1": 100, "K2": 80, "a12": 0.5, "a21": 0.3}
FOUNDER = "a12=1.6&a21=1.2"
RATES = st.recursive(
    st.sampled_from(["x", "y", "x", "y", "1", "0", "3", "1e15"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(OF_ONE), inner)
        | st.builds("{}({},{})".format, st.sampled_from(OF_TWO), inner, inner)
        | st.builds("({})^{}".format, inner, st.sampled_from(["2", "0.5", "-1"]))
    ),
    max_leaves=4,
).filter(lambda text: text.count("^") < 4 and text.count("(") < 9)


def analyse(link):
    return Analysis(read_link(f"model=competition&{link}"))


def typed(equations, window, more=""):
    return analyse(f"model=custom&equations={equations}&window={window}&{more}")


def swept(link, parameter, low, high):
    return Sweep(read_link(f"{link}&sweep-parameter={parameter}&sweep-range={low},{high}"))


def powers(low, high):
    """Numbers of three digits, spread evenly over these powers of ten."""
    return st.floats(low, high).map(lambda exponent: float(f"{10**exponent:.3g}"))


@st.composite
def competitions(draw, pressure=(-1, 0.6), rates=(-1, 1)):
    """Parameters at any scale. `pressure` bounds log₁₀ of α₁₂K₂/K₁, so 0 is a border."""
    k1, k2 = draw(powers(-2, 9)), draw(powers(-2, 9))
    return {
        "r1": draw(powers(*rates)),
        "r2": draw(powers(*rates)),
        "K1": k1,
        "K2": k2,
        "a12": float(f"{draw(powers(*pressure)) * k1 / k2:.4g}"),
        "a21": float(f"{draw(powers(*pressure)) * k2 / k1:.4g}"),
    }


def as_link(values, starts=(), **more):
    points = ";".join(",".join(repr(float(n)) for n in start) for start in starts)
    return "&".join(f"{key}={value}" for key, value in {**values, "start": points, **more}.items())


def per_capita(p, n1, n2):
    return np.array(
        [
            p["r1"] * (1 - (n1 + p["a12"] * n2) / p["K1"]),
            p["r2"] * (1 - (n2 + p["a21"] * n1) / p["K2"]),
        ]
    )


def reference(p, start, duration, method="DOP853"):
    """The true solution, as a function of time, by another method than the app's."""

    def rates(_, logs):
        return per_capita(p, *np.exp(np.minimum(logs, 60)))

    solved = solve_ivp(
        rates, (0, duration), np.log(start), method, dense_output=True, rtol=1e-13, atol=1e-12
    )
    return lambda time: np.exp(solved.sol(time))
