"""Baseline A: the callback of a textbook Dash app, with go.Figure, create_quiver and solve_ivp."""

import numpy as np
import plotly.graph_objects as go
from plotly.figure_factory import create_quiver
from plotly.io.json import to_json_plotly
from scipy.integrate import solve_ivp

from lvapp.link import read_link

ACCURACY = {"rtol": 1e-8, "atol": 1e-10}


def textbook_picture(link):
    scenario = read_link(link)
    r1, r2, k1, k2, a12, a21 = scenario.values

    def rates(_, n):
        x, y = n
        return [r1 * x * (1 - (x + a12 * y) / k1), r2 * y * (1 - (y + a21 * x) / k2)]

    x, y = np.meshgrid(np.linspace(1, 130, 20), np.linspace(1, 110, 20))
    u, v = rates(0, (x, y))
    plane = create_quiver(x, y, u / np.hypot(u, v), v / np.hypot(u, v), scale=3)
    plane.add_scatter(x=[0, k1], y=[k1 / a12, 0], mode="lines")
    plane.add_scatter(x=[0, k2 / a21], y=[k2, 0], mode="lines")
    plane.add_scatter(x=[0, k1, 0], y=[0, 0, k2], mode="markers")

    if a12 * k2 > k1 and a21 * k1 > k2:
        saddle = np.linalg.solve([[1, a12], [a21, 1]], [k1, k2])
        values, vectors = np.linalg.eig(
            -(saddle * (r1 / k1, r2 / k2))[:, None] * [[1, a12], [a21, 1]]
        )

        def leaves(_, n):
            return max(n) - 150

        leaves.terminal = True
        for step in (-0.01, 0.01):
            start = saddle + step * vectors[:, values.argmin()]
            path = solve_ivp(rates, (0, -30), start, events=leaves, **ACCURACY).y
            plane.add_scatter(x=path[0], y=path[1], mode="lines", fill="tozeroy")

    series, times = go.Figure(), np.linspace(0, scenario.duration, 400)
    for start in scenario.starts:
        path = solve_ivp(rates, (0, scenario.duration), start, t_eval=times, **ACCURACY).y
        plane.add_scatter(x=path[0], y=path[1], mode="lines")
        for row in path:
            series.add_scatter(x=times, y=row, mode="lines")
    return to_json_plotly([plane, series])
