"""Tells a map from differential equations, and gives each of its indices brackets.

So ΔN = …, N_new = …, Nt+1 = … and N(t + Δt) = … all come to have N[t+1] on the left.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from lvapp.equations import names
from lvapp.equations.indices import OPENING, USUAL
from lvapp.equations.names import LETTER, NAME
from lvapp.equations.source import Source, Span, split_outside, trimmed

_LINE = r"(?:^|(?<=[;,]))"
_RATE = rf"(?:{NAME}|[)\]])'|[d∂] *(?:\^\S+ *)?(?:{NAME}(?:\(t\))?)?[ )]*/[ (]*[d∂] *t\b"
_RATE_NAME = r"d_?\w+?[_.]?dt|\w+?[_.]?dot"
_PROGRAM = (
    (r"<-|==|:=", "="),
    (rf"[,;]? *(?:for +)?\b{USUAL} *= *\d, *\d[\d, ]*(?:\.\.\.|…)", ""),
    (r"(?:^|(?<=;)) *for *\(.*?\b(?:in|=)\b(?:[^()]|\((?:[^()]|\([^()]*\))*\))*\) *\{?", ""),
    (r"(?:^|(?<=;)) *for +\w+ +in +\w[\w.]*\(.*?\) *:", ""),
    (r"(?:^|(?<=;)) *for +\w+ *(?:=|in) *[^\n;,=]*:[^\n;,=]*,?", ""),
    (r"(?:^|(?<=;)) *(?:end(?:for)?|\}|(?:print|plot|lines|disp|plt\.\w+)\(.*\)) *(?=;|$)", ""),
    (r"(?:^|(?<=;)) *\w+ *= *(?:np\.)?(?:zeros|empty|numeric|rep|vector|nan|NaN|matrix)\(.*\)", ""),
    (r"^([^{\n]*)\} *$", r"\1"),
    (r"(?:Δ|\bDelta(?= ))[ _]*(?=[A-Za-zα-ω])", "Δ"),
)
"""Rewritings that leave the body of a loop, and join each Δ to its name."""
_SHIFTED = (
    rf"(?<=[\w}}])(?:(?: ?\[|,?_\{{) *(?:\w+ *, *|\d+)?([A-Za-z]+)|_?\( *(?:\w+ *, *)?({USUAL}))"
    r" *[-+] *(?:\d+|Δt|dt|h) *(?:, *\w+ *)?[)\]}]"
)
_UNBRACKETED = rf"{_LINE} *({LETTER}\w*?)(_?)({USUAL}) *\+ *(\d) *="
_AT_A_STEP = rf"(?:(?:\[|\(|_\{{)({USUAL})[)\]}}]|_({USUAL})(?![a-z]))?"


@dataclass(frozen=True)
class Sides:
    """The spans of the two sides of an = sign."""

    left: Span
    right: Span


def sides_of(text: str) -> list[Sides]:
    """Return the sides of each = sign. A right side goes on until the next left side begins."""
    signs, begins = [sign.start() for sign in re.finditer("(?<![<>!])=", text)], list[int]()
    for before, sign in zip([-1, *signs], signs, strict=False):
        ends = [m.end() for m in re.compile(r"[;\n](?! *=)").finditer(text, before + 1, sign + 1)]
        if ends or before < 0:
            begins.append(max([0, *ends]))
            continue
        parts = split_outside(text, (before + 1, sign), r",|\b(?:and|where|with)\b")
        begins.append((parts if parts[1:] else split_outside(text, parts[0], " +"))[-1][0])
    return [
        Sides(trimmed(text, (begin, sign)), (sign + 1, end))
        for begin, sign, end in zip(begins, signs, [*begins[1:], len(text)], strict=False)
    ]


def as_recurrences(source: Source, has_rates: Callable[[], bool]) -> tuple[Source, str] | None:
    """Return a map's text and the word that counts its steps, or None if the text is no map.

    `has_rates` tells whether it can be read as differential equations. There, ΔT is only a name.
    """
    for pattern, new in _PROGRAM:
        source = source.sub(pattern, new)
    source = _with_brackets(source)
    first = _first_step(source)
    changes, nexts = _changes(source), _nexts(source)
    if not first and (changes or nexts) and has_rates():
        for name, left in changes.items():
            lone = len(re.findall(f"Δ{name}", source.text)) == 1
            own = re.match(rf"[^\n;]*=[^\n;]*{name}", source.text[left[0] :])
            if lone and own and not source.has(rf"{name}(?:\(t\))?'|d *{name}|{name}_?dot"):
                _refuse_rates(source, left)
        return None
    if not (first or changes or nexts):
        return None
    _refuse_rates(source, first[0] if first else [*changes.values(), *nexts.values()][0])
    index = first[1] if first else _index_of(source, [*changes, *nexts])
    source = _with_step_length(_without_nexts(source, index), index)
    return _without_changes(source, index), index


def _with_brackets(source: Source) -> Source:
    """Rewrite N_t+1 = … and Nt+1 = …, which is what is copied from a page, and ask about N_t-1."""
    lefts = list(re.finditer(_UNBRACKETED, source.text, re.MULTILINE))
    backward = source.has(rf"{_LINE} *(\w+?)(_)({USUAL}) *=[^\n;]*\1_\3-\d")
    if backward and not source.has(f"{_RATE}|{_SHIFTED}|dt *="):
        lefts.append(backward)
    if not lefts:
        return source
    stems, joint, index = "|".join(left[1] for left in lefts), lefts[0][2], lefts[0][3]
    source = source.sub(_UNBRACKETED, r"\1[\3+\4] =")
    if use := source.has(rf"({stems}){joint}{index}([-+]\d+)(?![\d.])"):
        step, term = f"{use[1]}[{index}{use[2]}]", f"{use[1]}[{index}] {use[2][0]} {use[2][1:]}"
        source.refuse(
            use.span(),
            f"this may be {step} or {term}. Write one of those",
            *((text, source.rewritten(use.span(), text)) for text in (step, term)),
        )
    ends = rf"(?![a-z0-9_])|(?=e *\^|exp|(?:{stems}){index})"
    return source if joint else source.sub(rf"({stems}){index}(?:{ends})", rf"\1[{index}]")


def _first_step(source: Source) -> tuple[Span, str] | None:
    """Return the first left side that has a step as its index, with the word that counts them."""
    text, found = source.text, list[tuple[Span, str]]()
    for sides in sides_of(text):
        left, right = text[slice(*sides.left)], text[slice(*sides.right)]
        if re.search(_RATE, left + "=" + re.split("[;\n]", right)[0]):
            continue
        if step := re.search(_SHIFTED, left):
            found.append((sides.left, step[1] or step[2]))
        elif own := re.fullmatch(
            r"(.*\w\}?)(?: ?\[|\(|_\{?)(?:\w+,)?([A-Za-z]+)(?:,\w+)?[)\]}]?", left
        ):
            lags = [m[1] or m[2] for m in re.finditer(_SHIFTED, right)]
            itself = re.search(rf"{re.escape(own[1])}{OPENING} *{own[2]} *-", right)
            if own[2] in lags and (itself or not source.has(f"{_RATE}|(?:{_RATE_NAME}) *=")):
                found.append((sides.left, own[2]))
    for place in [place for place, index in found if index != found[0][1]]:
        source.refuse(place, f"another line counts its steps with {found[0][1]}. Use one letter")
    return found[0] if found else None


def _refuse_rates(source: Source, step: Span) -> None:
    """Raise a Doubt if a text that has a step also has a rate in continuous time."""
    rate = source.has(_RATE) or source.has(rf"\b({_RATE_NAME}) *=")
    if rate and not (rate.lastindex and source.text.count(rate[1]) > 1):  # as in Euler's method
        source.refuse(
            rate.span(rate.lastindex or 0),
            f"this is a rate in continuous time, but {source.as_typed(step).strip()} moves in "
            "steps. Use one kind of time",
        )


def _changes(source: Source) -> dict[str, Span]:
    """Return each left side such as ΔN or ΔN/N by its variable, unless that has a next value."""
    found = {}
    for sides in sides_of(source.text):
        left = re.compile(rf"[ (]*Δ({LETTER}+(?:_?\d+|_\{{\d+\}}|[₀-₉]+)?)").match(
            source.text, *sides.left
        )
        if (
            left
            and left[1] != "t"
            and not source.has(rf"{_LINE} *{left[1]}(?:{_SHIFTED}|_?ne[wx])")
        ):
            found[left[1]] = sides.left
    return found


def _nexts(source: Source) -> dict[str, Span]:
    """Return each left side such as N_new or Nnext by its variable, which the text must use."""
    lefts = re.finditer(rf"{_LINE} *(({LETTER}\w*?)[_.]?(?:new|next)) *=", source.text, re.M)
    return {left[2]: left.span(1) for left in lefts if source.has(rf"{left[2]}(?![_.]?ne[wx])")}


def _index_of(source: Source, variables: list[str]) -> str:
    """Return the letter that the variables have as an index, or t."""
    use = source.has(rf"(?:{'|'.join(variables)})(?:(?:\[|_\{{?)({USUAL})(?![a-z])|\(({USUAL})\))")
    return (use[1] or use[2]) if use else "t"


def _without_nexts(source: Source, index: str) -> Source:
    """Rewrite N_new as N[t+1], and drop the N = N_new that ends a loop."""
    if not (nexts := _nexts(source)) or _first_step(source):
        return source
    stems, last = "|".join(nexts), max(end for _, end in nexts.values())
    return source.sub(
        rf"{_LINE} *({stems}) *= *\1[_.]?(?:new|next) *(?=;|$)",
        lambda line: "" if line.start() > last else r"\0",
    ).sub(rf"({stems})[_.]?(?:new|next)\b", rf"\1[{index}+1]")


def _with_step_length(source: Source, index: str) -> Source:
    """Count N(t + Δt) as one step on. Where Δt is also a factor, it becomes a parameter."""
    source = source.sub(rf"(?<=\w)({OPENING} *{index} *[-+]) *(?:Δt|dt|h)(?= *[)\]}}])", r"\1 1")
    if not source.has("Δt"):
        return source
    if not re.search("Δt", re.sub(r"/[ (]*Δt(?=[^=\n;]*=)", "", source.text)):
        return source.sub("Δt", "1")
    words = {*re.findall(LETTER, re.sub("|".join([*names.GREEK, "tanh"]), "", source.text))}
    name = next((letter for letter in "hτδ" if letter not in words), "h_step")
    source.note(f"Δt is called {name} here, and the run counts steps of that length.")
    return source.sub("Δt", f" {name} ")


def _without_changes(source: Source, index: str) -> Source:
    """Rewrite ΔN as N[t+1] − N[t]."""
    for name, left in _changes(source).items():
        line = re.split("[;\n]", source.text[left[1] :])[0]
        lagged, present = (rf"{name}(?:{OPENING}|_) *{index}{end}" for end in (" *-", "(?! *-)"))
        if re.search(lagged, line) and not re.search(present, line):
            ahead, back = (
                f"{name}[{index}{a}] - {name}[{index}{b}]" for a, b in (("+1", ""), ("", "-1"))
            )
            source.refuse(
                left,
                f"this may be {ahead} or {back}. Write one of those",
                *((text, source.rewritten(left, text)) for text in (ahead, back)),
            )
    if not (stems := "|".join(sorted(_changes(source), key=len, reverse=True))):
        return source
    return source.sub(rf"Δ({stems}){_AT_A_STEP}", rf" (\1[{index}+1] - \1[{index}]) ")
