"""A choice or a typed value → the next link.

A control names its action with `does`. The page sends what is entered one entry at a time, as Dash
would drop the first of two callbacks that overlap.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dash import Input, Output, State, dcc, no_update
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.link import read_link, read_pairs, salvage_link, write_link
from lvapp.page.callbacks import MALFORMED, callback, tell_scripts
from lvapp.page.scheduling import turn
from lvapp.page.widgets import Attributes, data
from lvapp.scenario import MAX_LINK_LENGTH, Scenario
from lvapp.sweeping.results import Sweep

ADDRESS = "address"
"""The action of the address bar. It alone is carried out in part, if a part is bad."""


@dataclass(frozen=True)
class Entry:
    action: str
    given: str = ""
    """What the control says of itself: which preset, parameter or start it is for."""
    texts: list[str] = field(default_factory=list)
    """What was typed or chosen, in each box of the control."""
    number: int = 0

    @property
    def text(self) -> str:
        return "".join(self.texts[:1])


Action = Callable[[Scenario, Entry], Scenario]
_actions: dict[str, Action] = {}


def action(function: Action) -> Action:
    """Lets controls call this function. It raises InputError to refuse."""
    assert function.__name__ not in _actions, f"two actions are called {function.__name__}"
    _actions[function.__name__] = function
    return function


def does(function: Action, given: object = "") -> Attributes:
    """For a button, a menu or a form, or for an element around some boxes."""
    return data(do=function.__name__, given=given)


@action
def put(scenario: Scenario, entry: Entry) -> Scenario:
    """The pairs that are given go into the link. One with no value leaves it."""
    return with_pairs(scenario, entry.given)


def with_pairs(scenario: Scenario, changes: str) -> Scenario:
    pairs = dict(
        pair.partition("=")[::2] for pair in f"{write_link(scenario)}&{changes}".split("&")
    )
    return read_link("&".join(f"{key}={text}" for key, text in pairs.items() if text))


def stores() -> list[Component]:
    return [dcc.Store(id="link", data=""), dcc.Store(id="entry"), dcc.Store(id="receipt")]


tell_scripts("receipt")


@callback(
    Output("link", "data"),
    Output("receipt", "data"),
    Input("entry", "data"),
    State("link", "data"),
    pace=turn,
)
def decide(entry: Entry, link: str) -> tuple[Any, dict[str, Any]]:
    receipt: dict[str, Any] = {"number": entry.number}
    if entry.action == ADDRESS:
        scenario, messages = salvage_link(entry.given, read_link(link) if link else None)
        if messages:
            receipt |= {"message": " ".join(messages), "unread": _unread(entry.given)}
    elif entry.action in _actions:
        scenario = _actions[entry.action](read_link(link), entry)
    else:
        raise InputError(MALFORMED)
    decided = write_link(_pinned(scenario))
    return no_update if decided == link else decided, receipt | {"link": decided}


def _unread(address: str) -> str | None:
    """The equations of a link that was not read whole. They go into the editor, to be mended."""
    readable = len(address) <= MAX_LINK_LENGTH and "=" in address.partition("#")[2]
    return read_pairs(address).get("equations") if readable else None


def _pinned(scenario: Scenario) -> Scenario:
    """With all axes stated, so that they hold still while a slider moves."""
    scenario = Analysis(scenario).pinned()
    if scenario.page == "sweep":
        with suppress(InputError):  # the view gives the reason
            sweep = Sweep(scenario)
            ranged = sweep.kind in ("branches", "loop")
            settings = sweep.pinned() if ranged else replace(scenario.sweep, kind=sweep.kind)
            scenario = replace(scenario, sweep=settings)
    return scenario
