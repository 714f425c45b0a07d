"""The functions that a rate may hold. Their derivatives are in `algebra`."""

from collections.abc import Callable
from typing import Any

import numpy as np

ROUGH = {"abs": "corner", "min": "corner", "max": "corner", "sign": "jump", "step": "jump"}
"""Those that are not smooth, and what each has."""
FLATTENING = frozenset((*ROUGH, "exp", "tanh", "cosh", "atan"))
"""Those from which a pulse can be made: a rate that gives no sign of it to either side."""
OF_TWO = ("min", "max")
INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
ARC_NAMES = {inverse: f"arc{name}" for name, inverse in INVERSES.items()}


def _step(x: Any) -> Any:
    return (1 + np.sign(x)) / 2


_NUMPY_NAMES = {"ln": "log", "min": "minimum", "max": "maximum"} | ARC_NAMES
_SAME = ("exp", "log", "log10", "log2", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, str] = {name: name for name in (*_SAME, "abs", "sign")} | _NUMPY_NAMES
"""With the name that NumPy and PyTorch have for each. They have no step of one argument."""

IN_ARRAYS: dict[str, Callable[..., Any]] = {"step": _step} | {
    name: getattr(np, theirs) for name, theirs in FUNCTIONS.items()
}


def numeric(function: str, *arguments: Any) -> Any:
    """Of NumPy's floats."""
    return IN_ARRAYS[function](*arguments)
