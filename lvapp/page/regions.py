"""The callback `show`, which turns a link into the two figures and the page's regions.

A region is a property of one component that is computed from the `Picture`. It declares what it
depends on. The browser holds a digest of that, the region's key, and the region is sent again only
when its key changes.
"""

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
"""A region's function returns this to leave its contents and its key as they are."""


@dataclass(frozen=True)
class Region:
    """The property `prop` of the component with the id `name`, and the function that fills it."""

    name: str
    prop: str
    render: Render
    needs: Callable[[Picture], object] | None
    """Returns all that the contents depend on. If None, they are sent with every picture."""

    @property
    def address(self) -> str:
        """What its key is stored under. One component may have several regions."""
        return self.name if self.prop == "children" else f"{self.name}.{self.prop}"


_regions: list[Region] = []
_drafted: dict[str, Render] = {}


def region(
    name: str, needs: Callable[[Picture], object] | None = None, prop: str = "children"
) -> Callable[[Render], Render]:
    """Register a function as the source of the property `prop` of the component with this id.

    `needs` returns all that it depends on. Without `needs`, it is sent with every picture.
    """

    def declare(render: Render) -> Render:
        _regions.append(Region(name, prop, render, needs))
        return render

    return declare


def label(name: str, prop: str = "children") -> Callable[[Render], Render]:
    """Register a region that is a plain value, and is sent whenever that value changes."""
    return lambda render: region(name, render, prop)(render)


def whenever(wanted: Callable[[Picture], object]) -> Callable[[Picture], object]:
    """Return a `needs` function that has a region sent with every picture while `wanted` holds.

    The region is sent once more when `wanted` stops holding, so that it can be emptied.
    """
    return lambda picture: bool(wanted(picture)) and uuid4()


def drafted(name: str) -> Callable[[Render], Render]:
    """Register a function's result as words that drafts update during a drag.

    They are wrapped in an element with this id. Drafts write over it without Dash knowing, so the
    region around it must be sent with every picture that has these words.
    """

    def declare(render: Render) -> Render:
        _drafted[name] = render
        return lambda picture: live(name, render(picture))

    return declare


def draft_words(picture: Picture) -> dict[str, str]:
    """Return the HTML of all the words that drafts update, by the id of their element."""
    return {name: markup_of(render(picture)) for name, render in _drafted.items()}


def furnished(page: Component, picture: Picture) -> list[Component]:
    """Fill the layout's regions from a first picture, and return the stores that `show` needs.

    Regions that are sent with every picture stay empty.
    """
    keys = {}
    for one in _regions:
        if one.needs and (content := one.render(picture)) is not KEEP:
            setattr(page[one.name], one.prop, content)
            keys[one.address] = digest(one.needs(picture))
    return [
        *(dcc.Store(id=name) for name in ("screen", "drawn")),
        dcc.Store(id="spans", data={}),
        dcc.Store(id="region-keys", data=keys),
    ]


def show(link: str, screen: Screen, spans: Spans, keys: dict[str, str]) -> list[Any]:
    """Return the two figures, the store `drawn`, the regions' new keys, and each region.

    `drawn` tells the browser's scripts about the picture. A region whose key is as in `keys` gets
    `no_update`.
    """
    picture = Picture(read_link(link), screen, spans=spans)
    plots, stamp = picture.plots(), digest((link, screen))
    contents, new = [], {}
    for one in _regions:
        old, key = keys.get(one.address, ""), one.needs and digest(one.needs(picture))
        content = KEEP if key == old else one.render(picture)
        contents.append(no_update if content is KEEP else content)
        if key:
            new[one.address] = old if content is KEEP else key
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
    """Register `show` as a callback. Call this after every view has declared its regions."""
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
    """Return the figure with a stamp, by which the browser can tell when plotly has drawn it."""
    return figure | {"layout": figure["layout"] | {"meta": stamp}}


def digest(value: object) -> str:
    """Return a short checksum of a value's repr. A bool, which most regions use, gives 0 or 1."""
    if value is True or value is False:
        return "01"[value]
    return f"{crc32(repr(value).encode(errors='replace')):x}"
