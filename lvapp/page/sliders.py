"""Each equation, and under it a slider and a box for each of its parameters."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.explain.typeset import stated
from lvapp.link import with_pair
from lvapp.models.model import SHARED, Parameter
from lvapp.numbers import write_number
from lvapp.page.actions import Entry, action, does
from lvapp.page.following import following
from lvapp.page.named_parts import equations_with_parts
from lvapp.page.picture import Picture
from lvapp.page.presets import chosen_preset
from lvapp.page.regions import region
from lvapp.page.widgets import box, classes, data, group, quiet, track
from lvapp.scenario import MAX_KEPT, Scenario, parameter_limits
from lvapp.scenario.reveal import unlabelled
from lvapp.view.harvest_sliders import ranged

MOST_UNFOLDED = 14
"""With more parameters than this, the sliders are folded in groups."""
_SHARING = "In several equations"
_SEVERAL = re.compile(r"\s*;\s*|,\s+")
"""Separates values: a semicolon, or a comma and a space. A comma alone is a decimal mark."""


@action
def type_number(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the link key `entry.given` to the typed number, or compare several values of a parameter.

    If a parameter changes, the axes and the duration adapt, unless the user has set them.
    """
    if len(_SEVERAL.split(entry.text.strip())) > 1 and entry.given in scenario.model.symbols:
        after = with_several(scenario, entry.given, entry.text)
    else:
        after = with_pair(scenario, entry.given, entry.text.strip())
    if entry.given == "duration":
        return after.set_by_user("duration")
    return following(scenario, after) if after.values != scenario.values else after


def with_several(scenario: Scenario, key: str, text: str) -> Scenario:
    """Set a parameter to the last value in `text`, and keep a run at each other for comparison."""
    *others, last = (with_pair(scenario, key, part) for part in _SEVERAL.split(text.strip(" ;,")))
    return keeping(last, others)


def keeping(scenario: Scenario, runs: Sequence[Scenario]) -> Scenario:
    """Add runs to those kept for comparison, without repeats. Raise InputError if too many."""
    kept = tuple(dict.fromkeys((*scenario.kept, *(run.as_kept() for run in runs))))
    if len(kept) > MAX_KEPT:
        raise InputError(f"That would make {len(kept)} kept runs: the limit is {MAX_KEPT}.")
    return replace(scenario, kept=kept)


def track_ends(parameter: Parameter, value: float, of_preset: bool) -> tuple[float, float]:
    """Return the two ends of a slider's track, adapted to the parameter's value.

    The usual range shrinks by powers of ten if the value is too small to see on it, and grows if
    the value lies outside it. A preset's value is known to be of the right size, so a positive
    range shrinks sooner for it.
    """
    low, high = parameter.slider
    share = abs(value) / max(abs(low), abs(high))
    least = 1 / 12 if of_preset and low > 0 else 1 / 40 if low * high < 0 else 1 / 400
    factor = 10.0 ** math.ceil(math.log10(share)) if 0 < share < least else 1
    low, high = (float(f"{end * factor:.3g}") for end in (low, high))
    roomy = math.copysign(
        min(abs(float(f"{2 * value:.1g}")), parameter_limits(parameter).largest), value
    )
    return min(roomy, value) if value < low else low, roomy if value > high else high


@region("sliders", lambda p: (p.model, p.scenario.values, unlabelled(p.scenario)))
def sliders(picture: Picture) -> list[Component]:
    """Return each variable's equation with its sliders, and the sliders that they share.

    A model of no family has the shared ones first, or a column of equations would push them out of
    sight. If there are many, each group but the first is folded. Those of harvests never are.
    """
    model, of_preset = picture.model, chosen_preset(picture.scenario) is not None
    rows = {
        parameter: slider(picture, parameter, value, of_preset)
        for parameter, value in zip(model.parameters, picture.scenario.values, strict=True)
    }
    own = [parameter for parameter in rows if parameter.name not in model.harvests]
    crowded = len(own) > MOST_UNFOLDED
    opened = min((parameter.species for parameter in own), default=SHARED)

    def those_of(species: int) -> list[Component]:
        members = [parameter for parameter in own if parameter.species == species]
        if not crowded or len(members) < 2:
            return [rows[parameter] for parameter in members]
        summary = html.Summary(", ".join(parameter.label for parameter in members))
        return [
            html.Details(
                [summary, *map(rows.get, members)], open=species == opened, className="fold"
            )
        ]

    equations = equations_with_parts(model)
    groups = [
        group(
            state.meaning or state.label,
            [*equations[i], *those_of(i)],
            className=f"species group-{i + 1}",
        )
        for i, state in enumerate(stated(model))
    ]
    if (shared := those_of(SHARED)) and not model.family:
        groups.insert(0, group(_SHARING, [quiet(_SHARING), *shared], className="species shared"))
    else:
        groups += shared
    return groups + [row for parameter, row in rows.items() if parameter not in own]


def slider(
    picture: Picture, parameter: Parameter, value: float, of_preset: bool = False
) -> Component:
    """Return a parameter's row: its label, its text box and its slider.

    The track keeps its ends for as long as the value comes from the slider itself.
    """
    scenario, span = picture.scenario, f"{picture.model.id} {parameter.name}"
    held, low, high = picture.spans.get(span, (math.nan, 0, 0))
    if not low <= held == value <= high:
        sized = ranged(parameter, scenario.model, scenario.values, scenario.starts)
        low, high = track_ends(sized, value, of_preset)
    if parameter.name in unlabelled(scenario):
        parameter = replace(parameter, meaning="")
    return _row(parameter, span, value, low, high)


def _row(parameter: Parameter, span: str, value: float, low: float, high: float) -> Component:
    name = parameter.name
    words: list[Any] = [html.B(parameter.label), " ", html.Span(parameter.meaning)]
    return html.Div(
        [
            html.Label(words, htmlFor=f"box-{name}"),
            box(write_number(value), digits=not parameter.domain.admits(-1), id=f"box-{name}"),
            track(f"{parameter.label} {parameter.meaning}", value, low, high),
        ],
        className=classes(parameter=True, bare=not parameter.meaning),
        **does(type_number, name),
        **data(parameter=name, span=span, value=write_number(value)),
    )
