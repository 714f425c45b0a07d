"""Baseline B: the product's own figures, through an ordinary Dash callback."""

from dataclasses import replace

from dash import Dash, Input, Output, dcc, html

from lvapp.link import read_link
from tests.harness.pictures import picture

PLANE, SERIES = (654, 600), (369, 222)

app = Dash(__name__, update_title=None, enable_mcp=False)
app.layout = html.Div(
    [dcc.Store("link")]
    + [
        dcc.Graph(name, style={"width": w, "height": h}, config={"doubleClick": False})
        for name, (w, h) in (("phase-plane", PLANE), ("time-series", SERIES))
    ],
    style={"display": "flex"},
)
server = app.server


@app.callback(
    Output("phase-plane", "figure"),
    Output("time-series", "figure"),
    Input("link", "data"),
    Input("phase-plane", "clickData"),
    prevent_initial_call=True,
)
def draw(link, click):
    scenario = read_link(link)
    if click:
        start = click["xvals"][0], click["yvals"][0]
        scenario = replace(scenario, starts=(*scenario.starts, start))
    drawn = picture(scenario, PLANE, SERIES)
    drawn["plane"]["layout"] |= {"clickanywhere": True, "hovermode": "closest"}
    return drawn["plane"], drawn["series"]
