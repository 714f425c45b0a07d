"""Data for the browser's scripts on what the pointer can drag or ask about on the plane."""

import ast
from collections.abc import Sequence
from typing import Any

from lvapp.explain.reasons import reason
from lvapp.explain.typeset import called
from lvapp.figures.layers import resting_places
from lvapp.figures.projection import GUTTER, plane_of
from lvapp.figures.viewport import Json
from lvapp.models.model import Model
from lvapp.page.picture import Picture
from lvapp.scenario import parameter_limits
from lvapp.scenario.reveal import Part, shown
from lvapp.view.handles import handles_of

MOST_EXPLAINED = 30
"""The most equilibria whose explanations are sent."""
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


def targets(picture: Picture) -> Json:
    """Return the model's rates and names, the drag handles, and each equilibrium's explanation."""
    model = _facts(picture.model.unnamed)
    return {"model": model, "handles": handles(picture), "reasons": _explanations(picture)}


def handles(picture: Picture) -> list[Json]:
    """Return the draggable intercepts of the nullclines that are shown.

    Each names the parameter that it sets, with that parameter's limits. Its "law" is the numbers a
    to d: an intercept at p means that the parameter is (a·p + b)/(c·p + d).
    """
    model, values, parts = picture.model, picture.scenario.values, shown(picture.scenario)
    window, found = picture.analysis.window, []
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
    plane = plane_of(
        analysis.window, analysis.system.dimension, picture.scenario.view, picture.screen.plane
    )
    places = resting_places(analysis.visible, plane)[: MOST_EXPLAINED * picture.decided]
    return [
        (place, reason(e)) for place, e in zip(places, analysis.visible.equilibria, strict=False)
    ]


def _facts(model: Model) -> Json:
    """Return what the browser needs to evaluate and label the rates under the pointer."""
    return {
        "names": [state.name for state in model.states],
        "labels": [state.label for state in model.states],
        "rates": [_nested(state.rate) for state in model.states],
        "time": model.time,
        "elapsed": model.elapsed,
        "signed": model.signed,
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
