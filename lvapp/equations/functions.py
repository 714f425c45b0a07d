"""The functions that a rate may hold. Their derivatives are in `algebra`."""

from collections.abc import Callable
from typing import Any

import numpy as np

JUMPS = ("sign", "step", "heav")
"""The functions that are constant on each side of 0. There, step is ½ and XPPAUT's heav is 1."""
ROUGH = dict.fromkeys(("abs", "min", "max"), "corner") | dict.fromkeys(JUMPS, "jump")
"""The functions that are not smooth, and whether each has a corner or a jump."""
FLATTENING = frozenset((*ROUGH, "exp", "tanh", "cosh", "atan"))
"""The functions that level off, so they can make a pulse that a solver might step over."""
OF_TWO = ("min", "max")
"""The functions that take two arguments."""
INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
ARC_NAMES = {inverse: f"arc{name}" for name, inverse in INVERSES.items()}


def _step(x: Any) -> Any:
    return (1 + np.sign(x)) / 2


def _heav(x: Any) -> Any:
    return _step(2 * np.sign(x) + 1)


_NUMPY_NAMES = {"ln": "log", "min": "minimum", "max": "maximum"} | ARC_NAMES
_SAME = ("exp", "log", "log10", "log2", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, str] = {name: name for name in (*_SAME, "abs", "sign")} | _NUMPY_NAMES
"""Each function's name in NumPy and PyTorch. Neither has a step of one argument."""

IN_ARRAYS: dict[str, Callable[..., Any]] = {"step": _step, "heav": _heav} | {
    name: getattr(np, theirs) for name, theirs in FUNCTIONS.items()
}


def numeric(function: str, *arguments: Any) -> Any:
    """Return the value of a named function, for NumPy floats or arrays."""
    return IN_ARRAYS[function](*arguments)
