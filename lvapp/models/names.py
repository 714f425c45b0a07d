"""The names in equations: how they are spelt, told apart and shown."""

import re
from collections.abc import Collection

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΣΦΨΩ", strict=True))
FUNCTIONS = ("exp", "ln", "log", "sqrt", "sin", "cos", "tanh", "tan", "abs")
MOST_RUN_TOGETHER = 2
"""With more parameters than this beside its variables, a word such as Kmax is one name."""

_LOOK_LIKE_PRODUCTS = ("asin", "acos", "atan", "atanh", "max", "min", "sec", "sgn", "pow", "cot")
_DIGITS, _SUBSCRIPTS = "0123456789", "₀₁₂₃₄₅₆₇₈₉"
_SPELLING = str.maketrans(
    {letter: name for name, letter in GREEK.items()}
    | {"µ": "mu", "ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "{": "", "}": ""}
    | dict(zip(_SUBSCRIPTS, _DIGITS, strict=True))
)
_GREEK_LETTER = f"[{''.join(GREEK.values())}µϵϕϑ]"
_INDEX = r"(?:_\{[A-Za-z0-9]+\}|_?[0-9]+|[₀-₉]+|_[A-Za-z][A-Za-z0-9]*)"
WORD = re.compile(f"(?:(?:[A-Za-z]|{_GREEK_LETTER}){_INDEX}?)+")
"""Letters and indices with nothing between them: one name, or several run together."""
_UNIT = re.compile(f"(?:{_GREEK_LETTER}|[A-Za-z]+){_INDEX}?")
_ATOM = re.compile(f"(?:{'|'.join(GREEK)}|[A-Za-z])(?:[0-9]+|_.+)?")


def canonical(name: str) -> str:
    """One spelling for α₁₂, alpha_12 and alpha12. It is the parameter's key in links."""
    return re.sub(r"_(?=[0-9])", "", name.translate(_SPELLING))


def split(word: str, states: Collection[str]) -> list[str]:
    """The canonical names in a word: xy is x and y, and βSI is beta, S and I."""
    if canonical(word) in states:
        return [canonical(word)]
    return [name for unit in _UNIT.findall(word) for name in _split_unit(canonical(unit), states)]


def _split_unit(unit: str, states: Collection[str]) -> list[str]:
    if unit in FUNCTIONS or _ATOM.fullmatch(unit):
        return [unit]
    parts, rest = [], unit
    while rest:
        options = [s for s in states if re.match(f"{re.escape(s)}(?![0-9_])", rest)]
        options += [rest] if rest in FUNCTIONS else []
        options += [atom[0]] if (atom := _ATOM.match(rest)) else []
        if not options:
            return [unit]
        parts.append(max(options, key=len))
        rest = rest.removeprefix(parts[-1])
    others = [part for part in parts if part not in states and part not in FUNCTIONS]
    known = len(others) < len(parts) or all(parts_of(part)[0] in GREEK.values() for part in parts)
    return parts if known and len(others) <= MOST_RUN_TOGETHER else [unit]


def is_unknown_function(word: str, last: str, states: Collection[str]) -> bool:
    """Whether a word before a bracket, which ends in the name `last`, is meant as a call."""
    if word in FUNCTIONS or canonical(word) in states:
        return False
    if word.lower() in (*FUNCTIONS, *_LOOK_LIKE_PRODUCTS):
        return True
    return last not in (*states, *FUNCTIONS) and len(parts_of(last)[0]) > 2


def parts_of(name: str) -> tuple[str, str]:
    """The letter or word of a canonical name, and its index."""
    stem = name.partition("_")[0].rstrip(_DIGITS)
    return GREEK.get(stem, stem), name.removeprefix(stem).lstrip("_")


def label(name: str) -> str:
    """α₁₂ for alpha12."""
    stem, index = parts_of(name)
    if index.isdigit():
        return stem + index.translate(str.maketrans(_DIGITS, _SUBSCRIPTS))
    return f"{stem}_{index}" if index else stem
