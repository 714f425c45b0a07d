"""The Help dialog: the tour, the manual, the theme, the version with its citation, and the keys.

assets/later/help.js writes the citation, as only the browser knows the page's address.
"""

from dash import html
from dash.development.base_component import Component

from lvapp.page.widgets import aria, button, data, dialog, toggle
from lvapp.version import __version__

SHORTCUTS = (
    (("P",), "Projector mode, on and off"),
    (("1", "…", "9"), "Choose a preset"),
    (("Space",), "Play and pause"),
    (("C",), "Clear the trajectories"),
    (("S",), "Build the picture step by step"),
    (("→", "Page Down"), "Next step, answer or problem. On a projector, begins the build"),
    (("←", "Page Up"), "Previous step, or hide the answer again"),
    (("→", "←"), "On a cobweb, one generation on or back"),
    (("B", "."), "Blank the screen, until the next key"),
    (("F",), "Full screen"),
    (("Esc",), "Close the activity, or leave projector mode"),
    (("Delete",), "Remove the selected trajectory"),
    (("Ctrl+Z",), "Undo. With Shift, redo"),
    (
        ("Tab",),
        "Reach the plane. There the arrows move a cursor, Enter clicks, and Shift+arrows pan",
    ),
    (("?",), "Help"),
)


def opener() -> Component:
    """Return the header's button. Where room is short, a style sheet makes it a question mark."""
    return button(html.Span("Help"), id="open-help", **aria(label="Help"), **data(dialog="help"))


def sheet() -> Component:
    """Return the Help dialog."""
    ways_in = [
        button("Take the one-minute tour", id="take-tour", className="main"),
        html.A("Read the manual", href="manual/", target="_blank"),
        button("Dark theme", id="theme"),
    ]
    about = [
        html.Div(ways_in, id="ways-in"),
        html.H3(f"How to cite version {__version__}", id="version", **data(version=__version__)),
        *_citation("citation", "text", 4),
        *_citation("bibtex", "BibTeX", 9),
    ]
    return dialog("help", "Help", html.Div([html.Div(about), _shortcuts()], className="columns"))


def _citation(name: str, form: str, rows: int) -> list[Component]:
    return [
        html.Textarea(id=name, readOnly="readOnly", rows=rows, **aria(label=f"Citation as {form}")),
        button(f"Copy as {form}", **data(copy=name)),
    ]


def _shortcuts() -> Component:
    """Return the list of shortcuts, with a switch for those of a single key."""
    rows: list[Component] = []
    for keys, meaning in SHORTCUTS:
        rows += [html.Dt([key if key == "…" else html.Kbd(key) for key in keys]), html.Dd(meaning)]
    single = toggle("Use the letter and number keys", True, id="single-keys")
    return html.Div([html.H3("Keyboard shortcuts"), html.Dl(rows), single])
