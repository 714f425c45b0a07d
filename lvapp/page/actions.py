"""Actions: functions that turn a click or a typed value into the next scenario.

The page's state is a link, which is a scenario written as `key=value&…`. A control names its action
with `does`, and using the control sends an `Entry`. The browser sends one entry at a time, as Dash
would drop the first of two callbacks that overlap.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dash import Input, Output, State, dcc, no_update
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.equations import read
from lvapp.equations.xpp import is_xpp
from lvapp.errors import InputError
from lvapp.figures.series_axes import pinned
from lvapp.link import read_link, read_pairs, salvage_link, write_link
from lvapp.page.callbacks import MALFORMED, callback, tell_scripts
from lvapp.page.scheduling import turn
from lvapp.page.widgets import Attributes, data
from lvapp.scenario import Scenario
from lvapp.sweeping.results import Sweep

ADDRESS = "address"
"""The action for a link from the address bar. Only it applies the good parts of bad input."""


@dataclass(frozen=True)
class Entry:
    """One use of a control: the name of its action, and what was entered."""

    action: str
    given: str = ""
    """The control's fixed argument, such as which preset, parameter or start it is for."""
    texts: list[str] = field(default_factory=list)
    """What was typed or chosen, in each box of the control."""
    number: int = 0
    """A serial number, which the receipt repeats."""

    @property
    def text(self) -> str:
        """The text of the first box, or "" if there is none."""
        return "".join(self.texts[:1])


Action = Callable[[Scenario, Entry], Scenario]
_actions: dict[str, Action] = {}


def action(function: Action) -> Action:
    """Register a function so that controls can call it. It raises InputError to refuse an entry."""
    assert function.__name__ not in _actions, f"two actions are called {function.__name__}"
    _actions[function.__name__] = function
    return function


def does(function: Action, given: object = "") -> Attributes:
    """Return the HTML attributes that make a control call an action, with `given` as its argument.

    They go on a button, a menu, a form, or an element around some text boxes.
    """
    return data(do=function.__name__, given=given)


@action
def put(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the link's keys from the `key=value&…` in `entry.given`. An empty value removes a key."""
    return with_pairs(scenario, entry.given)


def with_pairs(scenario: Scenario, changes: str) -> Scenario:
    """Return the scenario with `key=value&…` applied to its link. An empty value removes a key."""
    pairs = dict(
        pair.partition("=")[::2] for pair in f"{write_link(scenario)}&{changes}".split("&")
    )
    return read_link("&".join(f"{key}={text}" for key, text in pairs.items() if text))


def stores() -> list[Component]:
    """Return the stores for the current link, the latest entry, and the server's receipt for it."""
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
    """Run an entry's action, and return the new link and a receipt for the browser.

    The receipt has the entry's number and the link. After a partly bad address it also has a
    message, and any equations that the address held. After an XPPAUT file, the message has the
    notes on how it was read, as the link holds only its translation.
    """
    receipt: dict[str, Any] = {"number": entry.number}
    if entry.action == ADDRESS:
        scenario, messages = salvage_link(entry.given, read_link(link) if link else None)
        if messages:
            receipt |= {"message": " ".join(messages), "unread": _equations_in(entry.given)}
    elif entry.action in _actions:
        scenario = _actions[entry.action](read_link(link), entry)
    else:
        raise InputError(MALFORMED)
    text = _equations_in(entry.given) if entry.action == ADDRESS else entry.text
    if text and is_xpp(text) and "message" not in receipt:
        with suppress(InputError):  # the text of another box
            receipt["message"] = " ".join(read(text).notes)
    decided = write_link(with_axes_stated(scenario))
    return no_update if decided == link else decided, receipt | {"link": decided}


def _equations_in(address: str) -> str | None:
    """Return the equations of an address as it has them, even if it is partly bad."""
    try:
        return read_pairs(address).get("equations")
    except InputError:
        return None


def with_axes_stated(scenario: Scenario) -> Scenario:
    """Return the scenario with its axes and sweep range stated, so a slider cannot move them."""
    scenario = pinned(Analysis(scenario))
    if scenario.page == "sweep":
        with suppress(InputError):  # the Sweep view will say why there is no sweep
            scenario = replace(scenario, sweep=Sweep(scenario).pinned())
    return scenario
