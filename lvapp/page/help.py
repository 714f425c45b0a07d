"""The sheet of keyboard shortcuts."""

from dash import html
from dash.development.base_component import Component

from lvapp.page.widgets import dialog, toggle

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
    (("?",), "This sheet"),
)


def sheet() -> Component:
    """Return the dialog that lists the shortcuts, with a switch for those of a single key."""
    rows: list[Component] = []
    for keys, meaning in SHORTCUTS:
        rows += [html.Dt([key if key == "…" else html.Kbd(key) for key in keys]), html.Dd(meaning)]
    single = toggle("Use the letter and number keys", True, id="single-keys")
    return dialog("help", "Keyboard shortcuts", html.Dl(rows), single)
