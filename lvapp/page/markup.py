"""Converts between Dash's components and HTML, with all text escaped."""

from typing import Any

from dash import html, remount
from dash.development.base_component import Component
from markupsafe import Markup, escape

_INNER = "dangerouslySetInnerHTML"
_ATTRIBUTES = {"className": "class", "htmlFor": "for"}
_DASH_ONLY = ("children", "disable_n_clicks", _INNER)


class _Filled(html.Div):
    """An `html` component with React's own property for ready-made HTML, which Dash passes on."""

    def __init__(self, shell: Component, markup: Markup) -> None:
        super().__init__()
        self.shell, self.markup = shell, markup

    def to_plotly_json(self) -> dict[str, Any]:
        """Return the wrapped component's JSON, with the HTML in place of its children."""
        json: dict[str, Any] = self.shell.to_plotly_json()  # type: ignore[no-untyped-call]
        json["props"].pop("children", None)
        json["props"][_INNER] = {"__html": str(escape(self.markup))}
        return json


def filled(component: Component, markup: Markup) -> Component:
    """Return a component with HTML inside: a formula or an SVG drawing, which Dash has none for."""
    return _Filled(component, markup)


def live(name: str, children: Any) -> Component:
    """Return an element whose contents drafts write over during a drag.

    That leaves React's copy stale, so the element is mounted anew each time that it is sent.
    """
    return remount(html.Div(children, id=name, className="live-words", disable_n_clicks=True))


def markup_of(node: Any) -> str:
    """Return `dash.html` components as HTML, for a draft or a document."""
    if isinstance(node, list | tuple):
        return "".join(map(markup_of, node))
    if not isinstance(node, Component):
        return "" if node is None else str(escape(node))
    json = node.to_plotly_json()  # type: ignore[no-untyped-call]
    props, tag = json["props"], json["type"].lower()
    inner = markup_of(props.get("children")) + props.get(_INNER, {}).get("__html", "")
    attributes = "".join(
        f' {_ATTRIBUTES.get(name, name.lower())}="{escape(value)}"'
        for name, value in props.items()
        if name not in _DASH_ONLY and value is not None and value is not False
    )
    return f"<{tag}{attributes}>{inner}</{tag}>"
