"""A link → the page: the figures, and each region whose contents have changed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import uuid4
from zlib import crc32

from dash import Input, Output, State, dcc, no_update
from dash.development.base_component import Component

from lvapp.figures.viewport import Json
from lvapp.link import read_link
from lvapp.page import pointing
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.markup import live, markup_of
from lvapp.page.picture import Picture, Screen, Spans
from lvapp.page.scheduling import turn

Render = Callable[[Picture], Any]
KEEP = object()
"""In place of a region's contents: it stays as it is, and so does its key."""


@dataclass(frozen=True)
class Region:
    name: str
    prop: str
    render: Render
    needs: Callable[[Picture], object] | None
    """All that its contents depend on. With None, it is sent with every picture."""


_regions: list[Region] = []
_drafted: dict[str, Render] = {}


def region(
    name: str, needs: Callable[[Picture], object] | None = None, prop: str = "children"
) -> Callable[[Render], Render]:
    """The function gives the contents of the component with this id."""

    def declare(render: Render) -> Render:
        _regions.append(Region(name, prop, render, needs))
        return render

    return declare


def label(name: str, prop: str = "children") -> Callable[[Render], Render]:
    """A region of a plain value, which is sent when it differs."""
    return lambda render: region(name, render, prop)(render)


def whenever(wanted: Callable[[Picture], object]) -> Callable[[Picture], object]:
    """As what a region needs: it is sent with every picture in which it is wanted."""
    return lambda picture: bool(wanted(picture)) and uuid4()


def drafted(name: str) -> Callable[[Render], Render]:
    """Words that follow a drag. Their region must be sent with every picture that has them."""

    def declare(render: Render) -> Render:
        _drafted[name] = render
        return lambda picture: live(name, render(picture))

    return declare


def draft_words(picture: Picture) -> dict[str, str]:
    """The markup of the words that follow a drag, by id."""
    return {name: markup_of(render(picture)) for name, render in _drafted.items()}


def furnished(page: Component, picture: Picture) -> list[Component]:
    """Fills in the controls of a first picture, and gives the stores that `show` needs."""
    keys = {}
    for one in _regions:
        if one.needs and (content := one.render(picture)) is not KEEP:
            setattr(page[one.name], one.prop, content)
            keys[one.name] = digest(one.needs(picture))
    return [
        *(dcc.Store(id=name) for name in ("screen", "drawn")),
        dcc.Store(id="spans", data={}),
        dcc.Store(id="region-keys", data=keys),
    ]


def show(link: str, screen: Screen, spans: Spans, keys: dict[str, str]) -> list[Any]:
    picture = Picture(read_link(link), screen, spans=spans)
    plots, stamp = picture.plots(), digest((link, screen))
    contents, new = [], {}
    for one in _regions:
        old, key = keys.get(one.name, ""), one.needs and digest(one.needs(picture))
        content = KEEP if key == old else one.render(picture)
        contents.append(no_update if content is KEEP else content)
        if key:
            new[one.name] = old if content is KEEP else key
    featured = picture.scenario.featured
    drawn = {"link": link, "screen": screen, "stamp": stamp, "tracks": plots["tracks"]}
    return [
        _stamped(plots["plane"], stamp),
        _stamped(plots["series"], stamp),
        drawn
        | {"fates": picture.fates, "click": picture.click, "strongest": featured}
        | pointing.targets(picture),
        no_update if new == keys else new,
        *contents,
    ]


def declare_show() -> None:
    """Once every view has declared its regions."""
    tell_scripts("drawn")
    callback(
        Output("phase-plane", "figure"),
        Output("time-series", "figure"),
        Output("drawn", "data"),
        Output("region-keys", "data"),
        *(Output(one.name, one.prop) for one in _regions),
        Input("link", "data"),
        Input("screen", "data"),
        State("spans", "data"),
        State("region-keys", "data"),
        pace=turn,
    )(show)


def _stamped(figure: Json, stamp: str) -> Json:
    """So that the page can tell when plotly has drawn it."""
    return figure | {"layout": figure["layout"] | {"meta": stamp}}


def digest(value: object) -> str:
    """Short text that differs where values do. Most regions need no more than a yes or a no."""
    if value is True or value is False:
        return "01"[value]
    return f"{crc32(repr(value).encode(errors='replace')):x}"
