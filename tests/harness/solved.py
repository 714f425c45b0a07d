"""Links whose trajectories have formulas, with the end of each. Exported solvers must find them."""

from math import acos, atan, cos, e, exp, factorial, log, pi, sin, sqrt

CHAIN = "x1'=-x1;" + ";".join(f"x{i}'=x{i - 1}-x{i}" for i in range(2, 9))

SOLVED = {
    "eight": (
        f"equations={CHAIN}&start=1,0,0,0,0,0,0,0&duration=3",
        [[3**i * exp(-3) / factorial(i) for i in range(8)]],
    ),
    "forced": (
        "equations=y'=sin(t)-y&start=1&duration=6",
        [[(sin(6) - cos(6)) / 2 + 1.5 * exp(-6)]],
    ),
    "fast wave": ("equations=y'=w cos(w t)&w=40&start=2&duration=3", [[2 + sin(120)]]),
    "slopes": (
        "equations=dy/dx=-2xy&start=1;2@1;3@-0.5&duration=1.5",
        [[exp(-2.25)], [2 * exp(-1.25)], [3 * exp(-2)]],
    ),
    "undefined at 0": ("equations=y'=2y/t&start=3@1&duration=4", [[48]]),
    "late without time": ("equations=y'=-y&start=1@2&duration=3", [[1 / e]]),
    "square pulse": (
        "equations=y'=1000(step(t-5)-step(t-5.001))&start=1&duration=10",
        [[2]],
    ),
    "bell": (
        "equations=y'=1000exp(-(1000(t-7))^2)&start=1&duration=10",
        [[1 + sqrt(pi)]],
    ),
    "peak": (
        "equations=y'=1000/(1+(1000(t-7))^2)&start=1&duration=10",
        [[1 + atan(3000) + atan(7000)]],
    ),
    "pulse train": (
        "equations=y'=100heav(sin(t)-0.99999)&start=1&duration=10",
        [[1 + 400 * acos(0.99999)]],
    ),
    "harvest in time": (
        "equations=N'=N/(1+t);P'=heav(a)&a=0&effort-1=0.5&start=2,0&duration=2",
        [[6 / e, 2]],
    ),
    "names": (
        "equations=N'=-r N+R-n;n'=log2(4+0*longgrowthrate)^2-step(0*N)*8&r=1&R=3"
        "&longgrowthrate=1&start=1,1&duration=1",
        [[2 - 1 / e, 1]],
    ),
    "events in time": (
        "equations=y'=1/(1+t)&run-events=1,1,*2&start=0;5@2&duration=3",
        [[3 * log(2)], [5 + log(4 / 3)]],
    ),
    "dies out in time": (
        "equations=x'=-t;y'=x&only-populations=1&start=2,0&duration=5",
        [[0, 8 / 3]],
    ),
}
