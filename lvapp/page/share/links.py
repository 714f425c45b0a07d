"""The Share menu, the link with its QR code and embedding snippet, and the names of the species."""

import re
from dataclasses import replace

from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.exports.sharing import embed_snippet, qr_code
from lvapp.link import read_link, write_link
from lvapp.models.naming import with_name
from lvapp.page.actions import Entry, action, does
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import box, button, data, dialog, menu, quiet
from lvapp.scenario import Scenario

LONGEST_HOME = 1000
LOCAL = "This address works on this computer only. To share it with a class, use a public server."
DENSE = "This link is too long for a QR code. Remove some trajectories to get one."
_LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")


def share_menu() -> Component:
    """Return the Share menu."""
    items = [
        button("Link, QR code and embedding", id="open-sharing", **data(dialog="sharing")),
        button("Export plots, data and code", **data(dialog="exports")),
        button("Printable report", id="open-report", **data(dialog="handout")),
        button("Blank worksheet", id="open-worksheet", **data(dialog="handout")),
        html.Hr(),
        button("Name the species", **data(dialog="naming")),
    ]
    return menu("share", "Share", items)


def dialogs() -> list[Component]:
    """Return the dialogs for sharing the link and for naming the species, and their stores."""
    return [
        dialog("sharing", "Share this picture", html.Div(id="shared", className="columns")),
        dialog("naming", "Name the species", html.Form(id="names", **does(name_species))),
        dcc.Store(id="home"),
        dcc.Store(id="shared-address"),
    ]


def address_of(scenario: Scenario, home: str) -> str:
    """Return a scenario's full URL. `home` is the page's address, which only the browser knows."""
    if not home.startswith(("http://", "https://")) or len(home) > LONGEST_HOME:
        raise InputError("The address of the page must begin with http:// or https://.")
    return f"{home}#{write_link(scenario)}"


tell_scripts("shared-address")


@callback(
    Output("shared", "children"),
    Output("shared-address", "data"),
    Input("open-sharing", "n_clicks"),
    State("link", "data"),
    State("home", "data"),
)
def share(_: int, link: str, home: str) -> tuple[list[Component | None], str]:
    """Return the sharing dialog's QR code, link and snippet, and the full URL for the scripts."""
    address = address_of(read_link(link), home)
    code = qr_code(address)
    local = re.sub(r":\d+$", "", home.split("/")[2]).strip("[]") in _LOCAL_HOSTS
    parts = [
        *_to_copy("address", "Link", address, "Copy the link", className="main"),
        *_to_copy(
            "embed", "To embed it in a course page", embed_snippet(address), "Copy the snippet"
        ),
        html.P(" ".join([DENSE] * (not code) + [LOCAL] * local), id="reach", className="quiet"),
    ]
    image = html.Img(id="qr", src=code, alt="The link as a QR code") if code else None
    return [image, html.Div(parts)], address


def _to_copy(name: str, label: str, text: str, offer: str, **look: str) -> list[Component]:
    """Return a label, a read-only text, and a button that copies the text."""
    return [
        html.Label(label, htmlFor=name),
        html.Textarea(text, id=name, rows=4, readOnly="readOnly", **data(shown=text)),
        button(offer, **look, **data(copy=name)),
    ]


@region("names", lambda picture: picture.model)
def _names(picture: Picture) -> list[Component]:
    states = zip(picture.model.states, picture.model.unnamed.meanings, strict=True)
    rows = [
        html.Label(
            [html.B(state.label), box(state.meaning * state.named, placeholder=usual)],
            className=f"group-{number}",
        )
        for number, (state, usual) in enumerate(states, 1)
    ]
    note = quiet("The names travel in the link. Leave a box empty for the usual name.")
    return [*rows, note, button("Use these names", type="submit", className="main")]


@action
def name_species(scenario: Scenario, entry: Entry) -> Scenario:
    """Give each species the name typed for it. An empty box restores the usual name."""
    model = scenario.model
    for species, text in enumerate(entry.texts):
        model = with_name(model, species, text)
    return replace(scenario, model=model)
