"""Text that is being rewritten, with a record of where each character was typed.

The record lets an error be marked in the user's own text, after any number of rewritings.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NoReturn

from lvapp.errors import InputError, quote

Span = tuple[int, int]
Rewriting = tuple[str, str]
"""One way to settle a doubt: the label of its button, and the whole text rewritten."""


class Doubt(InputError):
    """An error at a place in the text, with any rewritings that would settle it."""

    def __init__(
        self,
        where: str,
        trouble: str,
        place: Span,
        readings: Iterable[Rewriting],
        literal: str | None,
    ) -> None:
        super().__init__(f"In the equations, {where}: {trouble}.", place)
        self.trouble = trouble
        self.readings = tuple(readings)
        self.literal = literal
        """The text rewritten to mean what the grammar alone makes of it: e^(2) x for e^2x.

        It is None if the doubt is about what a name means, which the grammar cannot settle.
        """


@dataclass(frozen=True)
class Source:
    """The text as it was `typed`, and the `text` that it has been rewritten to so far.

    Spans are positions in `text`, unless a method says otherwise.
    """

    typed: str
    text: str
    origins: tuple[Span, ...]
    """For each character of the text, the part of what was typed that it stands for."""
    notes: dict[str, None] = field(default_factory=dict)
    """Notes for the user, as an ordered set. All rewritings of a text share this one dict."""
    literals: list[str] = field(default_factory=list)
    """For each `guess`, the typed text rewritten to have the literal meaning. Also shared."""
    sliders: list[str] = field(default_factory=list)
    """The names that are parameters only because the link gives them values. Also shared."""
    time: str = "t"
    """The name that the text gives to the independent variable, such as x in dy/dx."""
    discrete: bool = False
    """Whether the text is a map. A prime then marks a variable's next value, and not its rate."""

    @classmethod
    def of(cls, typed: str) -> "Source":
        """Return the source of a text that has not been rewritten yet."""
        return cls(typed, typed, tuple((i, i + 1) for i in range(len(typed))))

    def quiet(self) -> "Source":
        """Return a copy whose notes and guesses are its own, to try a reading on."""
        return replace(self, notes={}, literals=[], sliders=[])

    def has(self, pattern: str) -> re.Match[str] | None:
        """Return the first match of a pattern, in which ^ and $ match at each line."""
        return re.search(pattern, self.text, re.MULTILINE)

    def sub(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> "Source":
        r"""Return the source with each match replaced, as `re.sub` does.

        A function's result is a template too. Text that \0 or \1 copies keeps its origins.
        """
        edits: list[tuple[Span, list[str | Span]]] = []
        for match in re.finditer(pattern, self.text, re.MULTILINE):
            pieces = re.split(r"\\(\d)", new if isinstance(new, str) else new(match))
            parts = [match.span(int(p)) if i % 2 else p for i, p in enumerate(pieces)]
            edits.append((match.span(), parts))
        return self.edited(edits) if edits else self

    def edited(self, edits: Iterable[tuple[Span, list[str | Span]]]) -> "Source":
        """Return the source with each span replaced by a list of new texts and old spans.

        The edits must be in order, and must not overlap.
        """
        text, origins, done = "", list[Span](), 0
        for span, parts in [*edits, ((len(self.text),) * 2, [])]:
            for part in [(done, span[0]), *parts]:
                if isinstance(part, str):
                    text += part
                    origins += [self.place(span)] * len(part) if part else []
                else:
                    text += self.text[slice(*part)]
                    origins += self.origins[slice(*part)]
            done = span[1]
        return replace(self, text=text, origins=tuple(origins))

    def place(self, span: Span) -> Span:
        """Return where a span was typed. An empty one lies after the character before it."""
        if origins := self.origins[slice(*span)]:
            return min(origins)[0], max(end for _, end in origins)
        return (self.origins[span[0] - 1][1] if span[0] else 0,) * 2

    def as_typed(self, span: Span) -> str:
        """Return what the user typed for a span."""
        return self.typed[slice(*self.place(span))]

    def typed_from(self, at: int) -> str:
        """Return what the user typed from a position to the end."""
        return self.typed[self.origins[at][0] :]

    def rewritten(self, span: Span, new: str) -> str:
        """Return the typed text with `new` in the place of what was typed for a span."""
        start, end = self.place(span)
        return self.typed[:start] + new + self.typed[end:]

    def extended(self, line: str) -> str:
        """Return the typed text with one more line."""
        return f"{self.typed.rstrip()}\n{line}"

    def note(self, words: str) -> None:
        """Add a note for the user, unless it is there already."""
        self.notes[words] = None

    def guess(self, span: Span, literal: str) -> None:
        """Record that a span is not taken literally, as when a final (2) is dropped as a label.

        With `literal` in the place of the span, the reader would make no such guess.
        """
        self.literals.append(self.rewritten(span, literal))

    def refuse(
        self, span: Span, trouble: str, *readings: Rewriting, literal: str | None = None
    ) -> NoReturn:
        """Raise a Doubt whose message gives the line and the character of a span."""
        place = self.place(span)
        lines = re.split(r"[;\n\r]", self.typed[: place[0]])
        number = 1 + sum(bool(line.strip()) for line in lines[:-1])
        found = self.typed[slice(*place)]
        where = f"character {len(lines[-1]) + 1}, at {quote(found)}" if found else "at its end"
        raise Doubt(f"line {number}, {where}", trouble, place, readings, literal)


def closing(text: str, start: int) -> int | None:
    """Return where the bracket that opens at `start` is closed, or None if it is not."""
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if depth <= 0:
            return at if at > start else None
    return None


def split_outside(text: str, span: Span, separator: str) -> list[Span]:
    """Split a span at each match of a pattern outside brackets, and trim the parts."""
    parts, start, depth = [], span[0], 0
    for match in re.compile(rf"[(\[{{]|[)\]}}]|{separator}").finditer(text, *span):
        if match[0] in ("(", "[", "{", ")", "]", "}"):
            depth += 1 if match[0] in "([{" else -1
        elif depth <= 0:
            parts.append((start, match.start()))
            start = match.end()
    return [trimmed(text, part) for part in (*parts, (start, span[1]))]


def trimmed(text: str, span: Span) -> Span:
    """Return a span without the white space at its ends."""
    part = text[slice(*span)]
    start = span[0] + len(part) - len(part.lstrip())
    return start, start + len(part.strip())
