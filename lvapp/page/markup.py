"""Between components and markup, with all text escaped."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, TypeVar

import orjson
from dash import html, remount
from dash.development.base_component import Component
from markupsafe import Markup, escape

Tag = TypeVar("Tag", bound=Component)

_INNER = "dangerouslySetInnerHTML"
_REMOUNT = "_dashprivate_remount"
_NOT_PROPS = frozenset(("available_properties", "available_wildcard_properties"))
_ATTRIBUTES = {"className": "class", "htmlFor": "for"}


def made(kind: type[Tag], children: Any = None, **props: Any) -> Tag:
    """As `kind(children, **props)`, for what every picture makes anew.

    Dash's checks of the arguments would take a tenth of a picture's time.
    """
    component = object.__new__(kind)
    vars(component).update(_blank(kind), children=children, **props)
    return component


@cache
def _blank(kind: Callable[[], Component]) -> dict[str, Any]:
    return {name: value for name, value in vars(kind()).items() if name[0] == "_"}


def filled(component: Tag, markup: Markup) -> Tag:
    """With formulas, a drawing or a document inside, for which Dash has no components."""
    setattr(component, _INNER, {"__html": escape(markup)})
    return component


def live(name: str, children: Any) -> Component:
    """A part that drafts write over. React's own copy is then of no use, so it is mounted anew."""
    return remount(made(html.Div, children, id=name, className="live-words"))


def remembered(most: int) -> Callable[[Callable[..., Component]], Callable[..., Any]]:
    """For the rows of a list, of which a change alters one. So many are held, as JSON."""

    def kept(component: Component) -> orjson.Fragment:
        return orjson.Fragment(bytes(memoryview(json_of(component))))  # without orjson's spare room

    return lambda make: lru_cache(most)(lambda *needs: kept(make(*needs)))


def json_of(value: Any) -> bytes:
    """Dash's own way with components is several times slower."""
    return orjson.dumps(value, _component_json, orjson.OPT_SERIALIZE_NUMPY)


def _component_json(component: Component) -> dict[str, Any]:
    props = _props(component)
    if "id" in props and component._type != "Button" and "n_clicks" in component._prop_names:
        props["disable_n_clicks"] = True  # or each click on the page would go through Dash
    json = {"type": component._type, "namespace": component._namespace, "props": props}
    return json | {_REMOUNT: True} if _REMOUNT in vars(component) else json


def markup_of(node: Any) -> str:
    """Of `dash.html` components, for a draft or a document."""
    if isinstance(node, str):
        return str(escape(node))
    if isinstance(node, list | tuple):
        return "".join(map(markup_of, node))
    if not isinstance(node, Component):
        return "" if node is None else str(escape(node))
    props, tag = _props(node), node._type.lower()
    inner = markup_of(props.pop("children", None)) + str(props.pop(_INNER, {}).get("__html", ""))
    attributes = "".join(
        f' {_ATTRIBUTES.get(name, name.lower())}="{escape(value)}"'
        for name, value in props.items()
        if value is not False
    )
    return f"<{tag}{attributes}>{inner}</{tag}>"


def _props(component: Component) -> dict[str, Any]:
    return {
        name: value
        for name, value in vars(component).items()
        if value is not None and name[0] != "_" and name not in _NOT_PROPS
    }
