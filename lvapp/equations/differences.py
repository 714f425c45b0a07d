"""Rewrites a map's notations, such as N[t+1] = … N[t] … N[t-1], with primes and backticks.

N' is then the next value of N, and N` is its value one step back, which is a further variable.
"""

import re
from dataclasses import replace

from lvapp.equations.names import LAG, LETTER, NAME
from lvapp.equations.source import Source, Span

MOST_LAGS = 7

_LINE = r"(?:^|(?<=[;,]))"
_STEM = rf"(?:{LETTER}(?:_\{{[0-9]+\}}|_?[0-9]+|[₀-₉]+)?)+?"
"""A name without any letter for an index, as that may be the t of N_t."""
_SHIFT = r"(?: *(?P<shift>[-+] *(?:[0-9]{1,3}|Δt|dt|h)))?"
_CHANGE = rf"{_LINE} *Δ({NAME})(?:[(\[_]\{{?[tnki][)\]}}]?)?(?: */ *Δt)? *="
_NEXT = rf"{_LINE} *({NAME}?)_?(?:new|next) *="


def _indexed(index: str, bare_shift: bool = False) -> str:
    """Return a pattern for a name with an index in brackets or below it, as in N[t+1] and N_t.

    With `bare_shift`, the shift needs no brackets, which is only safe on a left side.
    """
    bare = "" if bare_shift else r"(?(open)|(?!))"
    return (
        rf"(?P<name>{_STEM})(?:(?P<open> *\[|\(|_[{{(])|_) *(?P<index>{index})"
        rf"(?:{bare}{_SHIFT})?(?(open) *[)\]}}]|(?![0-9a-z_]))"
    )


_LEFT = rf"{_LINE} *{_indexed('[tnki]', bare_shift=True)} *=(?!=)"


def with_steps(source: Source) -> Source:
    """Return the text of a map in one notation, marked `discrete`. Any other is left as it is."""
    lefts = list(re.finditer(_LEFT, source.text, re.MULTILINE))
    if not (first := _first_step(source, lefts)):
        return source
    if rate := source.has(rf"{NAME}'|d *{NAME} */ *d *t\b"):
        if not any(left["shift"] for left in lefts):
            return source  # ΔN or N_new is then only a name
        source.refuse(
            rate.span(),
            f"this is a rate in continuous time, but {source.as_typed(first).strip(' =')} moves "
            "in steps. Use one kind of time",
        )
    index = lefts[0]["index"] if lefts else "t"
    for left in [left for left in lefts if left["index"] != index]:
        source.refuse(left.span("index"), f"another line counts its steps with {index}. Use one")
    edits = _edits(source, lefts, index)
    source = source.edited(sorted(edits)).sub(_NEXT, r"\1' =").sub(_CHANGE, r"\1' = \1 +")
    return replace(source, discrete=True, time=index)


def _first_step(source: Source, lefts: list[re.Match[str]]) -> Span | None:
    """Return the first left side that shows the text to be a map, or None if it is none."""
    for left in lefts:
        own = rf"{re.escape(left['name'])}(?: *\[|\(|_[{{(]) *{left['index']} *- *[0-9]"
        if left["shift"] or ("'" not in source.text and source.has(own)):
            return left.span()
    found = source.has(_CHANGE) or source.has(_NEXT)
    return found.span() if found else None


def _edits(
    source: Source, lefts: list[re.Match[str]], index: str
) -> list[tuple[Span, list[str | Span]]]:
    """Return an edit for each index of a variable, by its distance from its line's left side."""
    text, edits = source.text, list[tuple[Span, list[str | Span]]]()
    ahead = any(left["shift"] for left in lefts) or source.has(_CHANGE)
    # Beside N[t+1] = …, a line such as T[t] = … only names a part.
    steps = [left for left in lefts if left["shift"] or not ahead]
    others = re.findall(_CHANGE, text, re.MULTILINE) + re.findall(_NEXT, text, re.MULTILINE)
    known = tuple(_plain(name) for name in [*(left["name"] for left in lefts), *others])
    for left in lefts:
        edits.append(((left.end("name"), left.end()), ["' =" if left in steps else " ="]))
    for use in re.finditer(_indexed(index), text):
        inside = any(left.start() <= use.start() < left.end() for left in lefts)
        if inside or not _plain(use["name"]).endswith(known):
            continue
        begun = [left for left in lefts if left.end() <= use.start()]
        own = begun and not re.search("[;\n]", text[begun[-1].end() : use.start()])
        next_step = _shift(begun[-1]) if own and begun[-1] in steps else int(bool(ahead))
        if not -1 <= (lag := next_step - 1 - _shift(use)) <= MOST_LAGS:
            trouble = "is later than the step that is being found" if lag < 0 else "is too far back"
            source.refuse(use.span(), f"this {trouble}")
        edits.append(((use.end("name"), use.end()), ["' " if lag < 0 else f"{LAG * lag} "]))
    return edits


def _plain(name: str) -> str:
    return re.sub("[_{}]", "", name)


def _shift(found: re.Match[str]) -> int:
    """Return the 1 of t + 1, or 0 for t alone."""
    shift = (found["shift"] or "0").replace(" ", "")
    return int(shift if shift[-1].isdigit() else f"{shift[0]}1")
