"""Reads one expression by itself, in names that are already known, as for the axis of a plot."""

import ast
import re
from dataclasses import replace

from lvapp.equations.expression import TIME
from lvapp.equations.grammar import Argument, Meter, Parser
from lvapp.equations.indices import Edit, indexed_in, is_index, marked
from lvapp.equations.names import LAG, LETTER, NAME, canonical, label, step_text
from lvapp.equations.printed import from_print
from lvapp.equations.source import Doubt, Source
from lvapp.equations.tokens import Token, tokens_of
from lvapp.equations.words import Vocabulary
from lvapp.errors import InputError, quote

MAX_LENGTH = 120


def expression_in(
    text: str,
    variables: frozenset[str],
    parts: frozenset[str],
    known: frozenset[str],
    time: str,
    discrete: bool = False,
) -> ast.expr:
    """Return the tree of an expression that uses only the `known` names and the time.

    The `variables` and the named `parts` are among those names. dN/dt is read as the name N'.
    So is ΔN in a `discrete` model, where N[t+1] is read as N''.
    """
    if not text.strip():
        raise InputError("Type a variable or an expression.")
    if len(text) > MAX_LENGTH:
        raise InputError(f"The expression is too long: the limit is {MAX_LENGTH} characters.")
    moving = variables | ({time} - {TIME} if not discrete else set())
    vocabulary = Vocabulary(moving, values=frozenset(n for n in known - variables if "'" not in n))

    def at_the_time(call: re.Match[str]) -> str:
        """Return a template that writes y(x) as y, if x is the time."""
        varies = canonical(call[1]) in variables | parts and canonical(call[3]) == time
        return r"\1\2 " if varies else r"\0"

    try:
        source = (
            _at_steps(text, variables, parts, known, time)
            if discrete
            else from_print(Source.of(text))
        )
        source = source.sub(rf"({NAME})('?)\(({LETTER})\)", at_the_time)
        source = source.sub(rf"\bd *({NAME}) */ *d *(?:{time}|{label(time)})\b", r"\1'")
        tokens = tokens_of(source, (0, len(source.text)), vocabulary)
        return Parser(_Known(source, known, time), tokens).whole()
    except Doubt as doubt:
        raise InputError(f"In {quote(text)}: {doubt.trouble}.") from None


def _at_steps(
    text: str, variables: frozenset[str], parts: frozenset[str], known: frozenset[str], time: str
) -> Source:
    """Return an expression of a map with primes and backticks for its steps, counted by t too."""
    source = Source.of(text).sub(f"{LAG}+", lambda marks: f"[t-{len(marks[0])}]")
    source = from_print(source).sub(rf"Δ *({NAME})(?:\[\w\])?", r" \1' ")
    moving, edits = variables | parts, list[Edit]()
    for use in indexed_in(source.text, f"{time}|t"):
        if not is_index(source, use, moving, known):
            continue
        name = use.owner(moving) or ""
        if use.shift == 1 and name in variables:
            edits += marked(source, use, "''", moving, known)
        elif use.shift <= 0 and name + LAG * -use.shift in moving:
            edits += marked(source, use, LAG * -use.shift, moving, known)
        else:
            source.refuse(
                use.span,
                f"the model does not keep {label(name)}[{step_text(use.shift, time)}]. A variable "
                "has its next step, and the earlier ones that the equations use",
            )
    return replace(source.edited(edits), discrete=True)


class _Known:
    """A parser's scope, in which each name stands for itself."""

    def __init__(self, source: Source, known: frozenset[str], time: str) -> None:
        self.source, self.known, self.time, self.meter = source, known, time, Meter()

    def arity(self, name: str) -> int:
        return 0

    def meaning(self, token: Token, arguments: list[Argument]) -> ast.expr:
        if token.text in self.known or token.text == "pi":
            return ast.Name(token.text)
        if token.text not in (TIME, self.time):
            self.source.refuse(token.span, f"the model has nothing called {label(token.text)}")
        return ast.Name(TIME)
