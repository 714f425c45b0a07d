"""Finds the indices that say at which step a map's variable is meant, as in N[t+1] and x_n."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from lvapp.equations import names
from lvapp.equations.names import LETTER
from lvapp.equations.source import Source, Span
from lvapp.equations.words import SPELLINGS

Edit = tuple[Span, list[str | Span]]

USUAL = "[tnkij]"
"""The letters that count steps in books. Only in [ ] or { } is any other word taken for one."""
OPENING = r"(?: ?\[|\(|,?_[{(])"
_WORD = re.compile(rf"{LETTER}(?:_\{{\w+\}}|\w)*$")
_LONGEST_WORD = 60
_FUNCTION = re.compile(rf".{{0,2}}(?:{'|'.join(SPELLINGS)})")


@dataclass(frozen=True)
class Indexed:
    """A word with an index. The word may be a product, as rN is in rN_t."""

    word: str
    start: int
    index: Span
    shift: int
    """The 1 of t + 1."""
    species: str
    """A further subscript within the index, such as _1 for N_{1,t}, or empty text."""
    bare: bool
    """Whether the index has no brackets."""

    @property
    def span(self) -> Span:
        """The span of the word and its index."""
        return self.start, self.index[1]

    @property
    def name(self) -> str:
        """The canonical name of the whole word."""
        return names.canonical(self.word + self.species)

    def owner(self, known: Collection[str]) -> str | None:
        """Return the longest of some names that the word ends with."""
        return max(filter(self.name.endswith, known), key=len, default=None)


def indexed_in(text: str, index: str) -> Iterator[Indexed]:
    """Yield each word of a text that has this index, which is a pattern."""
    pattern = (
        rf"(?<=[\w}}])(?:{OPENING} *(?:(?P<before>\w+ *,|\d+) *)?(?:{index})"
        r" *(?P<shift>[-+] *\d{1,4})? *(?:, *(?P<after>\w+) *)?[)\]}]"
        rf"|(?P<bare>_(?:{index})))"
    )
    done = 0
    for found in re.finditer(pattern, text):
        if word := _WORD.search(text, max(done, found.start() - _LONGEST_WORD), found.start()):
            species = (found["before"] or found["after"] or "").strip(" ,")
            shift = int((found["shift"] or "0").replace(" ", ""))
            bare, done = bool(found["bare"]), found.end()
            if word[0].lower() not in SPELLINGS:
                yield Indexed(
                    word[0], word.start(), found.span(), shift, species and f"_{species}", bare
                )


def is_index(source: Source, use: Indexed, moving: Collection[str], own: Collection[str]) -> bool:
    """Return whether what looks like an index is one, or raise a Doubt.

    The `moving` names may have an index, and the text or the link has its `own` names besides. The
    t of N_te^r is an index, and that of N_total is not.
    """
    rest, owner = source.text[use.index[1] :], use.owner(moving)
    tail = re.match("[A-Za-z0-9]*", rest)[0] * use.bare  # type: ignore[index]
    whole = names.canonical(source.text[use.start : use.index[1]] + tail)
    if use.bare and (tail or not owner) and any(map(whole.endswith, filter(_has_letters, own))):
        return False
    shown, name = source.as_typed(use.index).strip(), names.label(use.name)
    if not owner:
        if tail or use.species:
            return False
        source.refuse(
            use.span,
            f"{name} changes from step to step, but no line says how. Add its equation, or leave "
            f"out the {shown}",
            (f"A constant, {name}", source.rewritten(use.index, " ")),
        )
    letter = source.text[use.index[1] - 1]
    follows = rf"[A-Z]|e *\^|(?:{'|'.join(names.TAKEN)})\b|\w+?_\{{?{letter}"
    if tail and not re.match(follows, rest):
        span = use.start, use.index[1] + len(tail)
        source.refuse(
            span,
            f"this may be {name} at the step {letter}, times {tail}. Put in a space, or add a "
            f"line {whole} = 1 to make it a parameter",
            ("Multiply", source.rewritten(use.index, f"{shown} ")),
            (f"One parameter, {whole}", source.extended(f"{whole} = 1")),
        )
    return True


def _has_letters(name: str) -> bool:
    """Return whether a name has letters in its subscript, as K_n has."""
    return "_" in name


def marked(
    source: Source, use: Indexed, mark: str, moving: Collection[str], own: Collection[str]
) -> Iterator[Edit]:
    """Yield the edits that replace an index by a mark, such as a prime for the next step."""
    owner = use.owner(moving) or ""
    if names.split(use.name, moving, own)[-1] != owner:
        cut = next(
            (
                n
                for n in range(len(use.word))
                if names.canonical(use.word[n:] + use.species) == owner
            ),
            0,
        )
        factor, at = names.canonical(use.word[:cut]), use.start + cut
        if not (factor in own or len(names.letters(factor)) == 1 or _FUNCTION.fullmatch(factor)):
            source.refuse(
                use.span,
                f"no line gives {use.word}. If it is a product with {names.label(owner)}, put in "
                "spaces",
            )
        yield (at, at), [" "]
    yield use.index, [use.species + mark + " "]
