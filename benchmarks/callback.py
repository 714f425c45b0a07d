"""The baseline of a drag: the product's own figures, through an ordinary Dash callback."""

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
    prevent_initial_call=True,
)
def draw(link):
    drawn = picture(read_link(link), PLANE, SERIES)
    return drawn["plane"], drawn["series"]
