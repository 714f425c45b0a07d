"""Rewrites LaTeX, and the Unicode that is copied from a PDF, as plain text."""

import re
import unicodedata

from lvapp.equations.names import GREEK, LETTER, negative_index_note
from lvapp.equations.source import Source, Span, closing
from lvapp.equations.words import SPELLINGS

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸᶻᵃᵇᶜᵈᵉᵏᵐᵖʳˢᵗᵘᵛʷᵅᵝᵞᵟᶿᴺ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("·⋅∙•×∗", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("′’‘`´ʹ", "'")
    | dict.fromkeys("\r\v\f\x85\u2028\u2029", "\n")
    | dict.fromkeys("\u200b\u2060\u2061\u2062\ufeff", " ")
    | dict.fromkeys("≔←", "=")
    | {"\t": "  ", "″": "''", "”": "''", "‴": "'''", "∣": "|", "ˆ": "^", "˙": "\u0307"}
    | {"∆": "Δ", "¨": "\u0308", "√": "√", "∂": "∂"}
)
_INDEX = r"(?:_\{\w+\}|_?[0-9]+|[₀-₉]+|_[A-Za-z]\w*+)"

_COMMANDS = (
    GREEK
    | {f"var{name}": GREEK[name] for name in ("epsilon", "theta", "phi", "rho")}
    | dict.fromkeys(("cdot", "times", "ast"), "*")
    | dict.fromkeys(("lvert", "rvert", "vert", "mid"), "|")
    | dict.fromkeys(("quad", "qquad"), "  ")
    | dict.fromkeys(("cr", "newline"), "\n")
    | dict.fromkeys(("displaystyle", "nonumber", "notag", "left", "right", "rm"), "")
    | {"div": "/", "prime": "'", "partial": "∂", "nabla": "∇", "ell": "l", "equiv": "="}
    | {"ge": "≥", "geq": "≥", "le": "≤", "leq": "≤", "gt": ">", "lt": "<", "dd": "d"}
)
_WRAPPERS = "mathrm|mathit|mathbf|boldsymbol|bm|textrm|textit|text|operatorname|mbox"


def from_print(source: Source) -> Source:
    """Return the text with plain letters and signs, and with a prime for each dot, as in ẋ."""
    source = source.sub(f"[{_SUPERSCRIPTS}]+", _exponent).sub(f"[{_SUBSCRIPTS}]+", _index)
    source = source.sub(r"[^ -~\n₀-₉]", _plain).sub(r" {3,}", "  ").sub(r"\n\s+", "\n")
    if source.has(r"\\|\$"):
        source = _from_latex(source)
    if back := source.has(rf"({LETTER})_\{{-(\d)\}}"):
        source.note(negative_index_note(back[1], back[2]))
        source = source.sub(r"_\{-(\d)\}", r"_{m\1}")
    for species in re.findall(r"d *\[(\w+)\] */ *dt", source.text):  # a concentration
        source = source.sub(rf"(?<=d)\[({species})\](?= */ *dt)", r"\1")
        source = source.sub(r"\[([A-Z]\w*)\](?! */ *dt)", r" \1 ")
    source = source.sub(rf"(?<!{LETTER})(?<!{LETTER} )([\u0307\u0308]) ?({LETTER})", r"\2\1")
    return source.sub(
        rf" ?([\u0307\u0308])({_INDEX}?)", lambda dot: r"\2" + "'" * (1 + (dot[1] == "\u0308"))
    ).sub(rf"(?<={LETTER})('+)({_INDEX})", r"\2\1")


def _plain(match: re.Match[str]) -> str:
    """Return the plain form of a Unicode character, or a template that keeps it."""
    if ord(match[0]) in _SIGNS:
        return match[0].translate(_SIGNS)
    plain = unicodedata.normalize("NFKD", match[0]).translate(_SIGNS)
    if "/" in plain:
        return f" ({plain})" if plain[0].isdigit() else r"\0"
    return plain if re.fullmatch(r"[^\u0300-\u036f][\u0307\u0308]?", plain) else r"\0"


def _exponent(match: re.Match[str]) -> str:
    plain = unicodedata.normalize("NFKC", match[0])
    return f"^{plain} " if plain.lstrip("−").isdigit() else f"^({plain})"


def _index(match: re.Match[str]) -> str:
    plain = unicodedata.normalize("NFKC", match[0])
    return r"\0" if plain.isdigit() else f"_{{{plain}}}"


def _from_latex(source: Source) -> Source:
    for pattern, new in (
        (r"\\\\(?:\[[^\]\n]*\])?", "\n"),
        (r"\\begin\{(?:array|alignat\*?)\}\{[^}]*\}|\\(?:begin|end|label|tag)\{[^}]*\}", " "),
        (r"\\left ?\\\{(?=\s*(?:\n|\\d|d))(?=[^}]*\}[\s\S]*\\right\.)|\\right\.", ""),
        (r"\\[\[\]()]|\$|&|~|\\[,;:! ]|\\[bB]igg?[lr]?\b", " "),
        (r"\\left ?(?:\||\\lvert)", " abs("),
        (r"\\right ?(?:\||\\rvert)", ")"),
        (r"\\([{}])", r"\1"),
        (r"_\{?\\(max|min)\b\}?", r"_{\1}"),
        (rf"_\\(?:{_WRAPPERS})\{{(\w+)\}}", r"_{\1}"),
        (rf"\\(?:{_WRAPPERS}) ?\{{([^{{}}]*)\}}", r"\1"),
    ):
        source = source.sub(pattern, new)
    source = source.sub(r"\\([A-Za-z]+)", lambda command: _COMMANDS.get(command[1], r"\0"))
    source = source.sub(r"\^('+)|\^\{('+)\}", r"\1\2")
    while match := source.has(r"\\([dtc]?frac|dv|d?dot|sqrt)(?![A-Za-z])(?:\[(\d+)\])?"):
        source = _without_command(source, match)

    def function(command: re.Match[str]) -> str:
        if command[1] not in SPELLINGS:
            source.refuse(command.span(), "this command has no meaning here. Use plain names")
        return r" \1" if source.text.startswith(("_", "^"), command.end()) else r" \1 "

    return source.sub(r"\\([A-Za-z]+)", function).sub(r" {3,}", "  ")


def _without_command(source: Source, command: re.Match[str]) -> Source:
    """Return the text with one LaTeX fraction, root or dot written in plain notation."""
    first, end = _argument(source, command, command.end())
    parts: list[str | Span]
    if command[1].endswith("dot"):
        parts = [" ", first, "\u0307" if command[1] == "dot" else "\u0308"]
    elif command[1] == "sqrt":
        parts = [" ((", first, f")^(1/{command[2]}))"] if command[2] else [" sqrt(", first, ")"]
    else:
        second, end = _argument(source, command, end)
        top, bottom = (source.text[slice(*part)].strip() for part in (first, second))
        if command[1] == "dv":
            parts = [" d", first, "/d", second, " "]
        elif top.startswith(("d", "∂")) and re.fullmatch(
            r"[d∂] *\w *\^\{?\d\}?" if top[1:2] == "^" else r"[d∂] *[tτ] *(\^\{?\d\}?)?", bottom
        ):
            parts = [" ", first, "/", second, " "]
        else:
            parts = [" ((", first, ")/(", second, "))"]
    return source.edited([((command.start(), end), parts)])


def _argument(source: Source, command: re.Match[str], at: int) -> tuple[Span, int]:
    """Return the span of a LaTeX argument, in braces or of one character, and where it ends."""
    at += len(source.text[at:]) - len(source.text[at:].lstrip())
    if source.text[at : at + 1].isalnum():
        return (at, at + 1), at + 1
    if not (end := closing(source.text, at)):
        source.refuse(command.span(), "this needs its parts in braces, and each brace closed")
    return (at + 1, end), end + 1
