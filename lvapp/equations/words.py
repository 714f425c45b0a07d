"""Decides what a run of letters means: one name, a product, or a function and its argument.

Where one meaning is likely, the user gets a note. Where several are, a Doubt is raised.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NoReturn

from lvapp.equations import names
from lvapp.equations.functions import ARC_NAMES, IN_ARRAYS, INVERSES, OF_TWO
from lvapp.equations.names import LETTER, NAME, label
from lvapp.equations.source import Doubt, Rewriting, Source, Span, closing

RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh"} | {
    "coth": "tanh"
}
SPELLINGS = (
    {name: name for name in (*IN_ARRAYS, *RECIPROCALS, "pow")}
    | {spelt: inverse for inverse, spelt in ARC_NAMES.items()}
    | dict.fromkeys(("minimum", "fmin", "pmin"), "min")
    | dict.fromkeys(("maximum", "fmax", "pmax"), "max")
    | dict.fromkeys(("heaviside", "heavisidetheta", "unitstep"), "step")
    | {"fabs": "abs", "absolute": "abs", "sgn": "sign", "power": "pow", "cosec": "csc"}
    | {"log_e": "ln"}
)
"""Each accepted spelling of a function, in lower case, and the function that it names."""
_SPELT = re.compile("|".join(sorted(SPELLINGS, key=len, reverse=True)), re.IGNORECASE)
_KNOWN = "exp, ln, log10, sqrt, abs, sin, cos, tan, sinh, cosh, tanh, their inverses, min, max, \
sign and step"
_LONGEST_PRODUCT = 24


@dataclass(frozen=True)
class Vocabulary:
    """The names whose meaning is known before any word is read."""

    variables: frozenset[str] = frozenset()
    parts: frozenset[str] = frozenset()
    """The names that a line defines by an expression, as in T = 1 − x."""
    values: frozenset[str] = frozenset()
    """The names that a line gives a value."""
    given: frozenset[str] = frozenset()
    """The names that the link gives a value."""
    of_time: frozenset[str] = frozenset()
    """The parts that are defined as f(t) = … is."""
    functions: frozenset[str] = frozenset()
    """The parts that take arguments, as f(u) = … does."""

    @property
    def defined(self) -> frozenset[str]:
        """The names that the text itself defines."""
        return self.variables | self.parts | self.values


@dataclass(frozen=True)
class Function:
    """Marks a piece of a word as a built-in function, and not a variable or a parameter."""

    name: str


Piece = str | float | Function


@dataclass(frozen=True)
class Word:
    """One run of letters and indices in the text, with the context that decides its meaning."""

    source: Source
    span: Span
    rest: str
    """What follows it in its statement."""
    known: Vocabulary

    @property
    def text(self) -> str:
        """The characters of the word."""
        return self.source.text[slice(*self.span)]

    def pieces(self) -> list[Piece]:
        """Return the word's canonical names, numbers and functions, or raise a Doubt.

        A name that the link gives a value is a parameter. If it would otherwise have been read in
        another way, a note says so.
        """
        kept = self._as_given()
        if kept is None:
            return self._checked()
        without_link = replace(self.known, given=self.known.given.difference(kept))
        source = replace(self.source, notes={})
        with suppress(Doubt):
            if replace(self, source=source, known=without_link)._checked() == kept:
                self.source.notes.update(source.notes)
                return kept
        self.source.sliders.extend(label(name) for name in kept if name in self.known.given)
        return kept

    def _as_given(self) -> list[Piece] | None:
        """Return the pieces if the word is made of the link's parameters and the variables."""
        known = self.known
        *first, last = parts = names.split(self.text, known.variables)
        if first and (whole := names.canonical(self.text)) in known.given | known.defined:
            return None if whole in known.defined else [whole]  # ax, even if a is a name too
        if known.given.isdisjoint(parts) or (known.parts | known.values) & {*parts} - known.given:
            return None
        called = last in names.TAKEN and self._bracket is not None
        raised = last == "e" and self.rest.lstrip().startswith("^")
        if {*(first if called or raised else parts)} <= known.variables | known.given | {"pi"}:
            return [*first, _piece(last, called)]
        return None

    def _checked(self) -> list[Piece]:
        """Return the likeliest pieces, after asking about or noting any that are doubtful."""
        pieces = self._read(self.text, self.rest)
        for piece in pieces:
            if isinstance(piece, str) and piece not in self.known.defined | {"pi", "t"}:
                self._check_parameter(piece)
        factors = [piece for piece in pieces if isinstance(piece, str)]
        unknown = {*factors} - self.known.defined - {"t"}
        if len(unknown) > 1 and "".join(factors) == self.text and _is_wordlike(self.text):
            product, own = " · ".join(factors), f"{self.text} = 1"
            self.source.note(f"{self.text} is read as {product}. For one name, add a line {own}.")
        if isinstance(last := pieces[-1], str) and self.rest.startswith(("(", "[")):
            self._check_call(last)
        return pieces

    def _read(self, text: str, rest: str) -> list[Piece]:
        """Return the likeliest pieces of some letters, which `rest` follows."""
        known, name = self.known, names.canonical(text)
        if name in known.defined:
            return [name]
        if len(text) <= _LONGEST_PRODUCT:
            if name.lower() in SPELLINGS and self._has_argument(name.lower(), rest):
                return [self._function(name, bare=False)]
            for match in filter(None, (_SPELT.match(text, at) for at in range(len(text)))):
                if pieces := self._split_at_function(text, match, rest):
                    return pieces
        raised = re.match(r" *\^(?! *[\d.]+ *(?:[-+*/)]|$))", rest)
        if raised and text.endswith("e") and (factors := self._short_product(text[:-1])):
            return [*factors, "e"]
        if re.fullmatch(rf"{LETTER}?(?:max|min)", text):
            return [name]
        if factors := self._times_time(name):
            return [*factors]
        anchors, values = known.variables | known.parts, known.values | known.given
        return [*names.split(text, anchors, values, calls=False)]

    def _times_time(self, name: str) -> list[str]:
        """Return k and t for a word such as kt, if k is known or it is in sin(kt) or e^-kt."""
        letters, before = names.letters(name), self.source.text[: self.span[0]]
        if self.text[0] == "π" and letters[-1] == "t" and len(letters) <= 3:  # as in 2πft
            return letters
        if letters[1:] != ["t"] or name in self.known.given:
            return []
        if letters[0] in self.known.defined | self.known.given:
            return letters
        if not re.search(r"(?:sin|cos|exp|\^)[ ({]*[-\d.*π ]*$", before):
            return []
        if self.text.isascii():
            self.source.note(f"{label(name)} is read as {label(letters[0])} · t.")
        return letters

    def _split_at_function(
        self, text: str, function: re.Match[str], rest: str
    ) -> list[Piece] | None:
        """Return the text as factors, that function and its argument, or None if it is not that."""
        before, after = text[: function.start()], text[function.end() :]
        factors = self._short_product(before) if before else []
        if factors is None or not (function[0].islower() or function[0].istitle()):
            return None
        spelt = function[0].lower()
        if not after:
            return (
                [*factors, self._function(spelt, False)]
                if self._has_argument(spelt, rest)
                else None
            )
        number, letters = re.split(r"(?<!\d)(?!\d)|(?<=\d)(?!\d)", after, maxsplit=1)
        bracketed = SPELLINGS[spelt] in (*OF_TWO, "pow", "heav")
        if bracketed or (letters and not names.WORD.fullmatch(letters)):
            return None
        argument: list[Piece] = [float(number)] if number else []
        argument += self._read(letters, rest) if letters else []
        moves = any(piece in self.known.variables | self.known.parts for piece in argument)
        moves |= letters == "t" and bool(factors) and {*factors} <= self.known.variables | {"t"}
        timed = len(names.letters(letters)) <= 2 and letters.endswith("t")
        if moves or (not before and (timed or len(names.letters(letters)) <= 1)):
            return [*factors, self._function(spelt, bare=True), *argument]
        return None

    def _short_product(self, text: str) -> list[str] | None:
        """Return the factors of a text, or None if too many of them are unknown names."""
        if not names.WORD.fullmatch(text):
            return None
        parts = names.split(text, self.known.defined, calls=False)
        parts = [p for part in parts for p in ([part] if self._is_known(part) else _apart(part))]
        unknown = sum(not self._is_known(part) for part in parts)
        return parts if unknown <= names.MOST_RUN_TOGETHER else None

    def _is_known(self, name: str) -> bool:
        return name in self.known.defined

    def _has_argument(self, spelt: str, rest: str) -> bool:
        """Return whether an argument follows a function's name. If not, step or max is a name."""
        if SPELLINGS[spelt] in (*OF_TWO, "pow"):
            return "," in (self._bracket or "") or (self.text.lower() == spelt and rest[:1] == "(")
        return spelt in names.TAKEN or bool(re.match(r" *[\w(\[{|^√]", rest))

    def _function(self, spelt: str, bare: bool) -> Function:
        """Return the function that is spelt so. It is `bare` if its argument is in the word."""
        function = SPELLINGS[spelt.lower()]
        if spelt in INVERSES.values():
            plain = spelt[1:]
            if bare:
                self._refuse(
                    f"this may be a times {plain}, or its inverse. Write a {plain}, or arc{plain}",
                    (f"a · {plain}", self._with_word(self.text.replace(spelt, f"a {plain} ", 1))),
                    (f"arc{plain}", self._with_word(self.text.replace(spelt, f"arc{plain} ", 1))),
                )
            self.source.note(f"{spelt} is the inverse of {plain}. For a product, write a {plain}.")
        elif bare:
            self.source.note(f"In {self.text}, {spelt} is read as the function.")
        return Function(function)

    def _check_parameter(self, name: str) -> None:
        """Ask about, or note, a new parameter that may be something else, as x2 may be x²."""
        variables, letters, shown = self.known.variables, names.letters(name), label(name)
        stem, index = name.partition("_")[0].rstrip("0123456789"), names.parts_of(name)[1]
        own = (f"One parameter, {shown}", self.source.extended(f"{name} = 1"))
        settle = f"or add a line {name} = 1 to make it a parameter"
        if name in self.known.given:
            return
        if len(letters) == 2 and letters[1] == "t":
            product = f"{label(letters[0])} t"
            self._refuse(
                f"this may be {label(letters[0])} times the time t. Write {product}, {settle}",
                (f"{label(letters[0])} · t", self._with_name(name, product)),
                own,
            )
        if stem in variables and index == "t":
            plain = (f"The variable {label(stem)}", self._with_name(name, stem))
            self._refuse(f"this may be {stem} at the time t. Write {stem}, {settle}", plain, own)
        for letter in letters:
            x, n = letter[:-1], letter[-1]
            if x in variables and n in "23456789" and letter in self.text and "_" not in name:
                power, product = (name.replace(letter, f" {s} ") for s in (f"{x}^{n}", f"({n}{x})"))
                self._refuse(
                    f"{letter} may be a power or a product. Write {x}^{n} or {n}{x}, {settle}",
                    (f"{label(x)} to the power {n}", self._with_name(name, power)),
                    (f"{n} times {label(x)}", self._with_name(name, product)),
                    own,
                )
        if letters[1:] and variables.intersection(letters) and not _is_wordlike(name):
            spaced = " ".join(letters)
            product = " · ".join(map(label, letters))
            self._refuse(
                f"{name} may be a product that holds a variable. Write {spaced}, {settle}",
                (product, self._with_name(name, spaced)),
                own,
            )
        if letters[1:] and not name.endswith(("max", "min")) and self._may_be_product(letters):
            self.source.note(f"{shown} is read as one name. For a product, put in spaces.")
        elif stem in variables and index[1:] and index.endswith(tuple(variables)):
            self.source.note(f"{shown} is read as one name.")
        elif self._is_like_a_variable(name, stem, index):
            self.source.note(f"{shown} has no equation, so it is a parameter.")

    def _may_be_product(self, letters: list[str]) -> bool:
        """Return whether a name's letters are names elsewhere too, so it may be a product."""
        alone = {names.canonical(word) for word in re.findall(NAME, self.source.text)}
        return not self.known.variables.isdisjoint(letters) or (
            len(letters) <= 3 and not (alone | {"t"}).isdisjoint(letters)
        )

    def _is_like_a_variable(self, name: str, stem: str, index: str) -> bool:
        stems = {variable.rstrip("0123456789") for variable in self.known.variables}
        return name in ("x", "y", "z") or (stem in stems and index != "0" and index.isdigit())

    def _check_call(self, name: str) -> None:
        """Ask about, or note, a name before a bracket that may not be meant as a product."""
        inner, known = (self._bracket or "").strip(), self.known
        whole = self.span[0], self.span[1] + len(self._bracket or "") + 2
        times = ("Multiply", self._with_word(f"{self.text}*"))
        other_time = inner != "t" and "t" not in known.variables
        if other_time and name in known.of_time and re.search(r"(?<![A-Za-z]{2})t\b", inner):
            self.source.refuse(whole, f"to use {name} at another time, define {name}(u) = …", times)
        if other_time and re.fullmatch(r"t *[-+].+", inner):
            if name in ("u", "U", "delta") and name not in known.defined:
                self.source.note(f"{label(name)}(…) is read as a product. A switch is step(t − 1).")
            if name in known.variables:
                self.source.refuse(
                    whole,
                    "this is a delay, unless it is a product. Rates here can depend only on the "
                    "present, so equations with a delay cannot be solved",
                    times,
                )
        if name in known.parts:
            return
        indexed = any(v.rstrip("0123456789") == name for v in known.variables)
        if indexed and inner.isdigit() and name not in known.values | known.given:
            self._ask_about_index(name, inner, whole)
        elif name in known.variables:
            return
        elif {names.canonical(a.strip()) for a in inner.split(",")} <= known.variables | {"t"}:
            if name not in known.values | known.given | {"pi"}:
                call = f"{name}({inner})"
                listed = f". The functions are {_KNOWN}" * (len(names.parts_of(name)[0]) > 2)
                self.source.refuse(
                    whole,
                    f"{call} is not defined. Add a line {call} = …, or to multiply, write {name}*"
                    + listed,
                    *[times] * ("," not in inner),
                    (f"Define {call}", self.source.extended(f"{call} = ")),
                )
        elif len(names.parts_of(name)[0]) > 2 and name not in known.values | known.given:
            self._refuse(f"the functions are {_KNOWN}. To multiply, write *", times)
        elif name in ("f", "g", "F", "G", "H", "Theta") and name not in known.values:
            self.source.note(f"{label(name)}(…) is read as a product, as no line defines it.")

    def _ask_about_index(self, name: str, index: str, whole: Span) -> None:
        """Raise a Doubt about x(2), which may be the variable x2 or a product."""
        call, meant = f"{name}({index})", name + index
        readings = [(f"{index} times {name}", f"*{index}")] * (name in self.known.variables)
        readings += [(f"The variable {label(meant)}", index)] * (meant in self.known.variables)
        self.source.refuse(
            whole,
            f"{call} may be an entry of a vector, a value at a time, or a product. Write {meant} "
            f"for a variable, or {name}*{index}",
            *((words, self.source.rewritten(whole, self.text + end)) for words, end in readings),
            literal=self._with_word(f"{self.text}*") if name in self.known.variables else None,
        )

    @property
    def _bracket(self) -> str | None:
        """The text inside the bracket that follows the word, or None if none does."""
        rest = self.rest.lstrip()
        return rest[1 : closing(rest, 0)] if rest.startswith(("(", "[", "{")) else None

    def _with_word(self, text: str) -> str:
        """Return the typed equations with other text in the place of this word."""
        return self.source.rewritten(self.span, text)

    def _with_name(self, name: str, text: str) -> str:
        """Return the typed equations with other text in the place of one name in this word."""
        spaced = names.canonical(self.text).replace(name, f" {text} ", 1)
        return self._with_word(" ".join(spaced.split()))

    def _refuse(self, trouble: str, *readings: Rewriting) -> NoReturn:
        self.source.refuse(self.span, trouble, *readings)


def _piece(name: str, called: bool) -> Piece:
    return Function(name) if called else name


def _apart(name: str) -> Collection[str]:
    return names.letters(name) or [name]


def _is_wordlike(name: str) -> bool:
    """Return whether a name can be pronounced, as decay and Vmax can and aThN cannot."""
    stem = name.partition("_")[0]
    return stem[1:].islower() and bool(re.search("[aeiou]", stem[1:]))
