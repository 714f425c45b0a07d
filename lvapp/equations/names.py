"""The names in equations: how they are spelt, told apart and shown."""

import re
from collections.abc import Collection

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΣΦΨΩ", strict=True))
TAKEN = ("exp", "ln", "log", "sqrt", "sin", "cos", "tanh", "tan", "abs")
"""Function names that no variable or parameter may have.

The list cannot grow, as an old link may have a parameter named after any other function.
"""
RESERVED = (
    *("model", "format", "equations", "start", "duration", "window", "ceiling", "floor"),
    *("view", "show", "scale", "selected", "projector"),
)
"""The link keys that no parameter may be named after. This list cannot grow either."""
LAG = "`"
"""Marks a variable of a map that holds another's earlier value: N` is N one step back."""
MOST_RUN_TOGETHER = 2
"""The most unknown names in a word that is a product. With more, as in Kmax, it is one name."""

_DIGITS, _SUBSCRIPTS = "0123456789", "₀₁₂₃₄₅₆₇₈₉"
_SPELLING = str.maketrans(
    {letter: name for name, letter in GREEK.items()}
    | {"µ": "mu", "ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "{": "", "}": ""}
    | dict(zip(_SUBSCRIPTS, _DIGITS, strict=True))
)
_GREEK_LETTER = f"[{''.join(GREEK.values())}µϵϕϑ]"
_INDEX = r"(?:_\{[A-Za-z0-9]+\}|_?[0-9]+|[₀-₉]+|_[A-Za-z][A-Za-z0-9]*)"
LETTER = f"[A-Za-z{_GREEK_LETTER[1:]}"
NAME = f"(?>(?:{LETTER}{_INDEX}?)+)"
"""A pattern for letters and indices with no space: one name, or several run together."""
WORD = re.compile(NAME)
_UNIT = re.compile(f"(?:{_GREEK_LETTER}|[A-Za-z]+){_INDEX}?")
_ATOM = re.compile(f"(?:{'|'.join(GREEK)}|[A-Za-z])(?:[0-9]+|_.+)?")


def canonical(name: str) -> str:
    """Return the one spelling of α₁₂, alpha_12 and alpha12, which is its key in links."""
    return re.sub(r"_(?=[0-9])", "", name.translate(_SPELLING))


def letters(name: str) -> list[str]:
    """Return each letter of a word with its index. A Greek name such as beta is one letter."""
    return _ATOM.findall(canonical(name))


def split(
    word: str, variables: Collection[str], values: Collection[str] = (), calls: bool = True
) -> list[str]:
    """Return the canonical names in a word: xy is x and y, and βSI is beta, S and I.

    `values` holds other names that are known. With `calls`, the last name may be a function.
    """
    if canonical(word) in (*variables, *values):
        return [canonical(word)]
    units = map(canonical, _UNIT.findall(word))
    return [name for unit in units for name in _split(unit, variables, values, TAKEN * calls)]


def _split(
    unit: str, variables: Collection[str], values: Collection[str], functions: Collection[str]
) -> list[str]:
    """Return the factors of a run of letters, or the run alone if it is likelier to be one name."""
    if unit in (*functions, *values) or _ATOM.fullmatch(unit):
        return [unit]
    parts, rest = [], unit
    while rest:
        options = [
            name
            for name in (*variables, *values)
            if rest.startswith(name) and not re.match("[0-9_]", rest[len(name) :])
        ]
        options += [rest] if rest in functions else []
        options += [atom[0]] if (atom := _ATOM.match(rest)) else []
        if not options:
            return [unit]
        parts.append(max(options, key=len))
        rest = rest.removeprefix(parts[-1])
    others = [part for part in parts if part not in (*variables, *values, *functions)]
    anchored = any(part in (*variables, *functions) for part in parts)
    greek = all(parts_of(part)[0] in GREEK.values() for part in parts)
    product = not others or ((anchored or greek) and len(others) <= MOST_RUN_TOGETHER)
    return parts if product else [unit]


def parts_of(name: str) -> tuple[str, str]:
    """Return the stem and the index of a canonical name: α and 12 for alpha12."""
    name = name.rstrip(f"'{LAG}")
    stem = name.partition("_")[0].rstrip(_DIGITS)
    return GREEK.get(stem, stem), name.removeprefix(stem).lstrip("_")


def negative_index_note(stem: str, digit: str) -> str:
    """Return the note that tells what k_{-1} is called."""
    return f"{stem} with the index −{digit} is called {stem}_m{digit} here."


def step_text(ahead: int, index: str = "t") -> str:
    """Return a step of a map as it is shown: t, t+1 or t−2."""
    return index + f"{ahead:+d}".replace("-", "−") * bool(ahead)


def as_typed(name: str, index: str = "t") -> str:
    """Return a canonical name as a user would type it. That differs for a lag: N[t-1]."""
    return f"{name.rstrip(LAG)}[{index}-{name.count(LAG)}]" if LAG in name else name


def primes_of(name: str) -> str:
    """Return a name's primes or lag, for display. A second-order equation has x′ as a variable."""
    return f"[{step_text(-name.count(LAG))}]" if LAG in name else "′" * name.count("'")


def label(name: str) -> str:
    """Return a canonical name as it is shown: α₁₂ for alpha12."""
    stem, index = parts_of(name)
    if index.isdigit():
        return stem + index.translate(str.maketrans(_DIGITS, _SUBSCRIPTS)) + primes_of(name)
    return (f"{stem}_{index}" if index else stem) + primes_of(name)
