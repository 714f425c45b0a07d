"""Rewrites a map's indices, as in N[t+1] = … N[t] … N[t-1], with primes and backticks.

N' is then the next value of N, and N` is its value one step back, which is a further variable.
Each equation holds at every step, so its indices count from the latest one on its left side.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from lvapp.equations import names
from lvapp.equations.indices import OPENING, USUAL, Edit, Indexed, indexed_in, is_index, marked
from lvapp.equations.names import LAG, NAME, canonical, label
from lvapp.equations.recurrences import Sides, sides_of
from lvapp.equations.source import Source, Span

MOST_LAGS = 7

_START = re.compile(
    rf"(?P<name>{NAME}) ?[(\[] *(?:\w *= *)?(?P<step>-?\d{{1,4}})(?:\.0)? *[)\]]"
    r"|(?P<of>\w+?)_\{(?P<species>\w+), *(?P<at>-?\d)\}"
    r"|(?P<stem>\w+?)(?:_?(?P<digit>[\d₀-₉])|_\{(?P<below>m?\d)\})"
)
_NUMBER = re.compile(r"[-+*/^(){}\d.eE ]+(?:[,;\n]|and|$)")


@dataclass
class _Line:
    """One = sign, with the indexed words on its two sides."""

    sides: Sides
    left: list[Indexed]
    right: list[Indexed]
    is_part: bool = False
    """Whether it only names a part, as T[t] = x[t] + y[t] does."""

    @property
    def step(self) -> int:
        """The shift of what it gives."""
        return max(use.shift for use in self.left)

    @property
    def given(self) -> list[str]:
        """The names that it gives."""
        return [use.name for use in self.left if use.shift == self.step]

    def present(self, usual: int) -> int:
        """Return the shift of the state that it starts from. With no index, that is the usual."""
        return self.step - (not self.is_part) if self.left else usual


def with_steps(source: Source, index: str, given: Collection[str]) -> Source:
    """Return a map's text in the reader's one notation, marked `discrete`.

    `index` is the word that counts its steps, and `given` has the names of known parameters.
    """
    text, every = source.text, sides_of(source.text)
    lefts = [found for s in every if (found := re.search(f"{NAME}$", text[slice(*s.left)]))]
    own = {*given, *(canonical(found[0]) for found in lefts)}
    lines = _lines(source, every, index, own)
    moving = {name for line in lines for name in line.given}
    usual = max(line.step for line in lines if line.left) - 1
    _find_parts(source, lines, moving, usual)
    variables = {name for line in lines if not line.is_part for name in line.given}
    edits, lags = list[Edit](), dict.fromkeys(variables, 0)
    for line in lines:
        for use in (*line.left, *line.right):
            if (lag := line.present(usual) - use.shift) < -1:
                source.refuse(use.span, "this is later than the step that is being found")
            if lag > MOST_LAGS:
                source.refuse(use.span, f"this is too far back. The limit is {MOST_LAGS} steps")
            if (name := use.owner(moving)) in lags:
                lags[name] = max(lags[name], lag)
            edits += marked(source, use, "'" if lag < 0 else LAG * lag, moving, own)
    _refuse_unclear(source, lines, index, variables, own)
    edits += _starts(source, [line.sides for line in lines if not line.left], lags, index)
    source = source.edited(sorted(edits, key=lambda edit: edit[0]))
    if taken := index in (own | moving) - {"t"}:
        source.note(f"The text has a name {index} of its own, so the steps are counted with t.")
        source.literals.append(source.typed)  # so a link has the equations written with t
    return replace(source, discrete=True, time="t" if taken or index[1:] else index)


def _lines(source: Source, every: list[Sides], index: str, own: Collection[str]) -> list[_Line]:
    """Return the lines with their indexed words."""
    uses = list(indexed_in(source.text, index))

    def within(span: Span) -> list[Indexed]:
        return [use for use in uses if span[0] <= use.start < span[1]]

    def ends_its_word(use: Indexed) -> bool:
        return not (use.bare and source.text[use.index[1] :][:1].isalnum())

    lines = [_Line(s, [*filter(ends_its_word, within(s.left))], within(s.right)) for s in every]
    moving = {name for line in lines for name in line.given}
    if not moving:
        source.refuse(every[0].left, f"write the next value as in N[{index}+1] =")
    for line in lines:
        line.left = [use for use in line.left if is_index(source, use, moving, own)]
        line.right = [use for use in line.right if is_index(source, use, moving, own)]
    return lines


def _find_parts(source: Source, lines: list[_Line], moving: Collection[str], usual: int) -> None:
    """Mark the lines that name a part of the present state. One used at another step is none."""
    unindexed = [line for line in lines if line.right and not line.left]
    for line in [line for line in lines if len(line.left) == 1]:
        shifts, owners = {use.shift for use in line.right}, [u.owner(moving) for u in line.right]
        instant = shifts == {line.step} == {0} and not unindexed
        line.is_part = line.given[0] not in owners and (line.step <= usual or instant)
    while shifted := [
        (part, use)
        for line in lines
        for use in line.right
        for part in lines
        if part.is_part and part.given[0] == use.owner(moving) and use.shift != line.present(usual)
    ]:
        part, use = shifted[0]
        part.is_part = False
        if use.shift < part.step:
            source.note(
                f"{label(part.given[0])} is needed at an earlier step, so it is a variable."
            )
    if unindexed and len({line.present(usual) for line in lines}) > 1:
        source.refuse(
            unindexed[0].sides.left,
            "the equations count from different steps, so give this an index",
        )


def _refuse_unclear(
    source: Source, lines: list[_Line], index: str, variables: Collection[str], own: Collection[str]
) -> None:
    """Raise a Doubt for a variable whose step is not plain, as in N[t-τ] or in N[n] beside N[t]."""
    for line in lines:
        text = source.text
        for use in line.right:
            text = text[: use.start] + " " * (use.index[1] - use.start) + text[use.index[1] :]
        for word in re.compile(r"[^\W\d][^\W_]*(?:_\{?\d+\}?)?").finditer(text, *line.sides.right):
            name, rest = names.split(word[0], variables, own)[-1], text[word.end() :]
            inner = r"[\w ]+" if name in variables else r"[\d, ]+"
            if (entry := re.match(rf"\[{inner}\]", rest)) and (line.left or line.right):
                source.refuse(
                    (word.start(), word.end() + entry.end()),
                    f"this is no step, such as [{index}]. Write an entry of an array as one name, "
                    "such as a12, or to multiply, write *",
                )
            if name not in variables or not (line.left or line.right):
                continue
            if lag := re.match(rf"{OPENING}[^()\[\]{{}}]*?(?<![A-Za-z_]){index}\b.*?[)\]}}]", rest):
                source.refuse(
                    (word.start(), word.end() + lag.end()),
                    f"a step is {index} and a whole number, as in {name}[{index}-2]. To multiply, "
                    "write *",
                )
            other = re.match(
                rf"(?:{OPENING}|_)({USUAL})(?: *[-+] *\d+ *(?=[)\]}}]))?(?:[)\]}}]|\b(?<=_.))", rest
            )
            if other and f"{name}_{other[1]}" not in own:
                source.refuse(
                    (word.start(), word.end() + other.end()),
                    f"the steps are counted with {index}. Use one letter, or to multiply, write *",
                )
            alone = len(names.letters(word[0])) <= 2 or canonical(word[0]) == name
            if alone and line.left and line.present(0) and not rest.startswith("_"):
                source.refuse(word.span(), f"say at which step, as in {name}[{index}-1]")


def _starts(source: Source, lines: list[Sides], lags: dict[str, int], index: str) -> Iterator[Edit]:
    """Yield edits for starts such as N[1] = and N_0 =. The latest of them is the present.

    N_0 is a name like any other if it is used, is set to a formula, or stands beside N[0].
    """
    words = [canonical(word) for word in re.findall(NAME, source.text)]
    matches = [(line, m) for line in lines if (m := _START.fullmatch(source.text, *line.left))]
    bracketed, stated = {canonical(m["name"]) for _, m in matches if m["name"]}, []
    for line, found in matches:
        name = canonical(found["name"] or found["stem"] or f"{found['of']}_{found['species']}")
        digits = canonical(found["step"] or found["at"] or found["digit"] or found["below"])
        is_name = found["stem"] and (
            name in bracketed
            or sum(word.endswith(canonical(found[0])) for word in words) > 1
            or not _NUMBER.match(source.text, *line.right)
        )
        if name in lags and not is_name:
            stated.append((line.left, name, int(digits.replace("m", "-"))))
            source.notes.pop(names.negative_index_note(name, digits[1:]), None)
    if now := max((step for *_, step in stated), default=0):
        source.note(f"The start at {index} = {now} is step 0 of the run.")
    for left, name, step in stated:
        if now - step > lags[name]:
            source.refuse(
                left, f"the start is at {index} = {now}, and no equation looks this far back"
            )
        yield left, [f"{name}{LAG * (now - step)}(0)"]
