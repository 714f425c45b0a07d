"""Data for the browser's scripts on what the pointer can drag or ask about on the plane."""

import ast
import math
from collections.abc import Sequence
from typing import Any

from lvapp.explain.reasons import reason
from lvapp.explain.typeset import called
from lvapp.figures.layers import resting_places
from lvapp.figures.projection import GUTTER, plane_of
from lvapp.figures.viewport import Json
from lvapp.models.model import Model
from lvapp.numbers import write_point
from lvapp.page.picture import Picture
from lvapp.scenario import parameter_limits
from lvapp.scenario.reveal import Part, shown
from lvapp.view.axes import Plot
from lvapp.view.handles import handles_of

MOST_EXPLAINED = 30
"""The most equilibria whose explanations are sent."""
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


def targets(picture: Picture) -> Json:
    """Return the model's rates and names, the drag handles, and each equilibrium's explanation."""
    model = _facts(picture.model.unnamed)
    found = {"model": model, "plot": _plot(picture), "handles": handles(picture)}
    return found | {"reasons": _explanations(picture)}


def _plot(picture: Picture) -> Json:
    """Return what the browser needs to turn a place on the plot into a state, and back.

    "axes" has each axis's variable, or None. "base" gives a new start the other variables, and
    "through" gives them to the rates under the pointer, if a field is drawn.
    """
    phase, axes, signed = picture.analysis.phase_view, picture.analysis.axes, picture.model.signed
    cut = phase.slice_at(phase.settings.moment) if phase.has_field else None
    return {
        "kind": axes.kind.value,
        "axes": axes.variables,
        "floored": [i is not None and not signed for i in axes.variables],
        "base": write_point(phase.base),
        "through": cut.through if cut else phase.base if axes.graphed else None,
        "moment": phase.settings.moment,
        "moves": phase.moves,
    }


def handles(picture: Picture) -> list[Json]:
    """Return the draggable intercepts of the nullclines that are shown.

    Each names the parameter that it sets, with that parameter's limits. Its "law" is the numbers a
    to d: an intercept at p means that the parameter is (a·p + b)/(c·p + d).
    """
    model, values, parts = picture.model, picture.scenario.values, shown(picture.scenario)
    window, axes, found = picture.analysis.window, picture.analysis.axes, list[Json]()
    if not axes.whole and axes.kind is not Plot.LINE:
        return found
    sizes = tuple(max(-low, high) for low, high in zip(window[::2], window[1::2], strict=True))
    for handle in handles_of(model, values, sizes):
        parameter, place = model.parameters[handle.parameter], handle.place(values)
        if (Part.FIRST, Part.SECOND)[handle.species] in parts and (model.signed or place > 0):
            who, axis = called(model.states[handle.species]), model.states[handle.axis].label
            limits = parameter_limits(parameter)
            found.append(
                {
                    "name": f"{axis} intercept of {who}. It sets {parameter.label}",
                    "key": parameter.name,
                    "species": handle.species,
                    "axis": handle.axis,
                    "law": handle.law,
                    "limits": (
                        -limits.largest if limits.domain.admits(-1) else limits.smallest,
                        limits.largest,
                    ),
                }
            )
    return found


def _explanations(picture: Picture) -> list[tuple[Sequence[float], str]]:
    """Return each equilibrium's place on the plot, and the reason for its kind of stability."""
    analysis = picture.analysis
    plane = plane_of(analysis, picture.screen.plane)
    places = resting_places(analysis.marked, plane)[: MOST_EXPLAINED * picture.decided]
    placed = zip(places, analysis.marked.equilibria, strict=False)
    return [(place, reason(e)) for place, e in placed if not math.isnan(place[0])]


def _facts(model: Model) -> Json:
    """Return what the browser needs to evaluate and label the rates under the pointer."""
    return {
        "names": [state.name for state in model.states],
        "labels": [state.label for state in model.states],
        "rates": [_nested(state.rate) for state in model.states],
        "time": model.time,
        "elapsed": model.elapsed,
        "signed": model.signed,
        "discrete": model.discrete,
        "gutter": GUTTER,
    }


def _nested(tree: ast.expr) -> Any:
    """Return an expression as JSON: a number, a name, or a list [operation, *operands]."""
    match tree:
        case ast.BinOp(left, operation, right):
            return [_SIGNS[type(operation)], _nested(left), _nested(right)]
        case ast.UnaryOp(_, operand):
            return ["-", 0, _nested(operand)]
        case ast.Call(ast.Name(function), arguments):
            return [function, *map(_nested, arguments)]
        case ast.Name(name):
            return name
    return ast.literal_eval(tree)
