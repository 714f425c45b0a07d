"""Cuts one side of a statement into numbers, names, functions and signs."""

import re
from dataclasses import dataclass

from lvapp.equations import names
from lvapp.equations.functions import OF_TWO
from lvapp.equations.source import Source, Span
from lvapp.equations.statements import PIECEWISE
from lvapp.equations.words import Function, Piece, Vocabulary, Word

_NUMBER = r"(?:[0-9]+(?:[.{}][0-9]+|\.)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_PLAIN_NUMBER, _WITH_COMMA = re.compile(_NUMBER.format("")), re.compile(_NUMBER.format(","))
_SIGNS = dict(zip("+-*/^|,()[]{}", "+-*/^|,()()()", strict=True))


@dataclass(frozen=True)
class Token:
    """One number, name, function or sign. Names that were run together share their word's span."""

    kind: str
    """One of "number", "name", "function", "e" (before a power) and "end", or the sign itself."""
    text: str
    span: Span


def tokens_of(source: Source, span: Span, known: Vocabulary) -> list[Token]:
    """Return the tokens of a span of the text, followed by one of the kind "end"."""
    text, (at, end) = source.text, span
    tokens: list[Token] = []
    lists = [False]
    """For each open bracket, whether commas separate arguments in it. Elsewhere 0,5 is a half."""
    while at < end:
        found: list[tuple[str, str]] = []
        after = at + 1
        if sign := _SIGNS.get(text[at]):
            found = [(sign, text[at])]
            if sign == "(":
                lists.append(bool(tokens) and tokens[-1].text in (*OF_TWO, "pow", *known.parts))
            elif sign == ")" and lists[1:]:
                lists.pop()
        elif text[at] == "√":
            found = [("function", "√")]
        elif match := (_PLAIN_NUMBER if lists[-1] else _WITH_COMMA).match(text, at, end):
            found, after = [("number", match[0])], match.end()
        elif match := names.WORD.match(text, at, end):
            found, after = _word(source, match, end, known)
        elif not text[at].isspace():
            meaningless = "this sign has no meaning here"
            source.refuse((at, after), PIECEWISE if text[at] in "<>≤≥?" else meaningless)
        tokens += [Token(kind, value, (at, after)) for kind, value in found]
        at = after
    return [*tokens, Token("end", "", (end, end))]


def _word(
    source: Source, match: re.Match[str], end: int, known: Vocabulary
) -> tuple[list[tuple[str, str]], int]:
    """Return the kind and the text of each token in a word, and where it ends, after any (t)."""
    rest = source.text[match.end() : end]
    primes = rest[: len(rest) - len(rest.lstrip("'"))]
    pieces: list[Piece] = (
        [names.canonical(match[0]) + primes]
        if primes and not source.discrete
        else Word(source, match.span(), rest, known).pieces()
    )
    if primes and source.discrete:
        pieces[-1] = f"{pieces[-1]}{primes}"
    last, rest = pieces[-1], rest.removeprefix(primes)
    lag = rest[: len(rest) - len(rest.lstrip(names.LAG))]
    if lag and f"{last}{lag}" in known.variables:
        pieces[-1], rest = f"{last}{lag}", rest.removeprefix(lag)
    if primes or last in known.variables | (known.parts - known.functions):
        rest = rest.removeprefix("(t)")
    found = [_token(piece) for piece in pieces]
    if last == "e" and last not in known.variables and rest.lstrip().startswith("^"):
        squared = "e" in known.given and re.match(
            r"e\s*⁻?[⁰¹²³⁴-⁹]", source.typed_from(match.end() - 1)
        )
        found[-1] = ("name" if squared else "e", "e")
    return found, end - len(rest)


def _token(piece: Piece) -> tuple[str, str]:
    if isinstance(piece, Function):
        return "function", piece.name
    return ("name", piece) if isinstance(piece, str) else ("number", f"{piece:.0f}")
