"""The Share menu, the link with its QR code and embedding snippet, and the names of the species."""

import re
from collections.abc import Sequence
from dataclasses import replace

from dash import Input, Output, State, dcc, html, set_props
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.exports.sharing import embed_snippet, qr_code
from lvapp.link import read_link, write_link
from lvapp.link.lesson_keys import for_students, link_to
from lvapp.models.naming import with_name
from lvapp.page.actions import Entry, action, does, with_axes_stated
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.turning import visited
from lvapp.page.widgets import box, button, data, dialog, menu, quiet
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Reading

LONGEST_HOME = 1000
LOCAL = "This address works on this computer only. To share it with a class, use a public server."
DENSE = "This link is too long for a QR code. Remove some trajectories to get one."
DENSE_LESSON = "This lesson is too long for a QR code. Put its link on your course page."
_TITLE, _LESSON_TITLE = "Share this picture", "Share this lesson"
_LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")


def share_menu() -> Component:
    """Return the Share menu."""
    items = [
        button("Link, QR code and embedding", id="open-sharing", **data(dialog="sharing")),
        button("Export plots, data and code", **data(dialog="exports")),
        button("Printable report", id="open-report", **data(dialog="handout")),
        button("Blank worksheet", id="open-worksheet", **data(dialog="handout")),
        button("The lesson’s worksheet and key", **data(lesson="print")),
        html.Hr(),
        button("Name the species", **data(dialog="naming")),
    ]
    return menu("share", "Share", items)


def dialogs() -> list[Component]:
    """Return the dialogs for sharing the link and for naming the species, and their stores."""
    return [
        dialog("sharing", _TITLE, html.Div(id="shared", className="columns")),
        dialog("naming", "Name the species", html.Form(id="names", **does(name_species))),
        dcc.Store(id="home"),
        dcc.Store(id="shared-address"),
    ]


def address_of(scenario: Scenario, home: str) -> str:
    """Return a scenario's full URL, without the answers of any lesson.

    `home` is the page's address, which only the browser knows.
    """
    if isinstance(reading := scenario.activity, Reading):
        scenario = replace(scenario, activity=for_students(reading))
    return _address(write_link(scenario), home)


def lesson_address(reading: Reading, home: str) -> str:
    """Return the URL that opens a lesson for students, at this step."""
    return _address(link_to(for_students(reading)), home)


def is_local(home: str) -> bool:
    """Return whether an address works on this computer only."""
    return re.sub(r":\d+$", "", home.split("/")[2]).strip("[]") in _LOCAL_HOSTS


def _address(link: str, home: str) -> str:
    if not home.startswith(("http://", "https://")) or len(home) > LONGEST_HOME:
        raise InputError("The address of the page must begin with http:// or https://.")
    return f"{home}#{link}"


tell_scripts("shared-address")


@callback(
    Output("shared", "children"),
    Output("shared-address", "data"),
    Output("sharing-title", "children"),
    Input("open-sharing", "n_clicks"),
    State("link", "data"),
    State("home", "data"),
)
def share(_: int, link: str, home: str) -> tuple[list[Component | None], str, str]:
    """Return the sharing dialog's contents, the full URL for the scripts, and the dialog's title.

    A lesson's step that is as it was written gets the lesson's own link, which is shorter.
    """
    scenario = read_link(link)
    if isinstance(reading := scenario.activity, Reading) and reading.packed:
        written = with_axes_stated(visited(scenario, link_to(reading)))
        if write_link(written) == write_link(scenario):
            return _lesson_offer(reading, home), lesson_address(reading, home), _LESSON_TITLE
    address = address_of(scenario, home)
    return _offer(address, home, "Link", DENSE), address, _TITLE


def offer_lesson(reading: Reading, home: str) -> None:
    """Fill the sharing dialog with a lesson's links, from within another callback."""
    set_props("shared", {"children": _lesson_offer(reading, home)})
    set_props("sharing-title", {"children": _LESSON_TITLE})


def _lesson_offer(reading: Reading, home: str) -> list[Component | None]:
    """Return the link for students, and if the lesson has answers, another that holds them too."""
    address, whole = lesson_address(reading, home), _address(link_to(reading), home)
    if address == whole:
        return _offer(address, home, "Link, which holds the whole lesson", DENSE_LESSON)
    more = _to_copy("with-answers", "For a colleague, with the answers", whole, "Copy that link")
    return _offer(address, home, "For students, without the answers", DENSE_LESSON, more)


def _offer(
    address: str, home: str, label: str, dense: str, more: Sequence[Component] = ()
) -> list[Component | None]:
    """Return an address's QR code, and beside it the address, its snippet and any warning."""
    code, snippet = qr_code(address), embed_snippet(address)
    warnings = [dense] * (not code) + [LOCAL] * is_local(home)
    parts = [
        *_to_copy("address", label, address, "Copy the link", className="main"),
        *more,
        *_to_copy("embed", "To embed it in a course page", snippet, "Copy the snippet"),
        html.P(" ".join(warnings), id="reach", className="quiet"),
    ]
    image = html.Img(id="qr", src=code, alt="The link as a QR code") if code else None
    return [image, html.Div(parts)]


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
