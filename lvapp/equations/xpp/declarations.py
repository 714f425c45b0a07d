"""Sorts the statements of an XPPAUT file by kind, and refuses the kinds that are not supported."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from lvapp.equations.xpp.lines import Line

MAX_NAMES = 200
NAME = r"[A-Za-z_][A-Za-z0-9_]*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

_UNSUPPORTED = {
    "global": "resets variables when a condition is met",
    "wiener": "is a source of noise",
    "markov": "is a variable that jumps at random",
    "table": "is a function given by its values",
    "volterra": "is an integral equation",
    "solve": "belongs to an algebraic equation",
    "special": "couples the cells of a network",
    "export": "calls compiled code",
    "options": "reads another file",
}
_PASSED_OVER = ("bndry", "bdry", "boundary", "set", "only")


class Kind(Enum):
    """What a name stands for."""

    VARIABLE = auto()
    PARAMETER = auto()
    NUMBER = auto()
    PART = auto()
    """A fixed or derived quantity, or a function."""


@dataclass(frozen=True)
class Declaration:
    """A name as the file first spells it, with the text of its formula or value."""

    kind: Kind
    name: str
    text: str
    line: Line
    arguments: tuple[str, ...] = ()


@dataclass
class Declarations:
    """All that a file says. Every key is in lower case."""

    names: dict[str, Declaration] = field(default_factory=dict)
    outputs: list[Declaration] = field(default_factory=list)
    """The aux quantities. No formula can use one, so it may have the name of something else."""
    starts: dict[str, Declaration] = field(default_factory=dict)
    times: dict[str, Declaration] = field(default_factory=dict)
    """The options total and t0."""
    passed_over: dict[str, None] = field(default_factory=dict)
    stepped: set[str] = field(default_factory=set)
    """The variables whose equations are written as x(t+1)=."""
    method: str = ""

    @property
    def discrete(self) -> bool:
        """Whether it is a map. One x(t+1)= makes it so, whatever the method. Then x'=f is x → f."""
        return bool(self.stepped) or self.method.startswith("d")

    def of(self, kind: Kind) -> list[Declaration]:
        """Return the declarations of one kind, in the file's order."""
        return [one for one in self.names.values() if one.kind is kind]

    def add(self, one: Declaration) -> None:
        """Add a name, which must be new."""
        if one.name.lower() in ("t", "pi"):
            one.line.refuse(f"XPPAUT has its own meaning for {one.name}. Use another name")
        if earlier := self.names.get(one.name.lower()):
            case = f", as XPPAUT takes it for {earlier.name}" * (earlier.name != one.name)
            one.line.refuse(f"{one.name} is declared twice{case}")
        self.names[one.name.lower()] = one


def declarations_of(lines: list[Line]) -> Declarations:
    """Return what the statements declare, or raise a Doubt at the first that is not supported."""
    found = Declarations()
    for line in lines:
        if line.text.startswith("@"):
            _options(found, line)
        elif command := re.fullmatch(r"([A-Za-z]+) +([^=(' /].*)", line.text):
            _command(found, line, command[1].lower(), command[2])
        else:
            _formula(found, line)
        if len(found.names) + len(found.outputs) > MAX_NAMES:
            line.refuse(f"the file has too many names. The limit is {MAX_NAMES}")
    return found


def _command(found: Declarations, line: Line, word: str, rest: str) -> None:
    """Take a line that begins with a word and a space, such as `par a=1`. It may be shortened."""
    command = next((full for full in (*_UNSUPPORTED, *_PASSED_OVER) if full.startswith(word)), "")
    if command in _UNSUPPORTED:
        line.refuse(f"{command}, which {_UNSUPPORTED[command]}, is not supported")
    if command:
        found.passed_over["boundary conditions" if command[0] == "b" else command] = None
    elif word[0] == "a" and (aux := re.fullmatch(r"([^= ]+) *=(.*)", rest)):
        found.outputs.append(Declaration(Kind.PART, aux[1], aux[2], line))
    elif word[0] in "pni":
        for name, text in _pairs(rest):
            if not re.fullmatch(NAME, name):
                line.refuse("this is not a name", name)
            one = _value(Kind.PARAMETER if word[0] == "p" else Kind.NUMBER, name, text or "0", line)
            if word[0] == "i":
                found.starts[name.lower()] = one
            else:
                found.add(one)
    else:
        line.refuse("this is no statement of an XPPAUT file. Put # before a remark")


def _formula(found: Declarations, line: Line) -> None:
    """Take a line such as x'=…, x(0)=…, f(x)=… or q=…."""
    left, equals, right = line.text.partition("=")
    left = left.replace(" ", "")
    if re.search(r"\bint *[{\[]", right, re.IGNORECASE):
        line.refuse("int, which makes a Volterra integral equation, is not supported")
    if not equals:
        line.refuse("this has no = sign. Put # before a remark")
    if rate := re.fullmatch(rf"({NAME})'|[dD]({NAME})/[dD][tT]", left):
        found.add(Declaration(Kind.VARIABLE, rate[1] or rate[2], right, line))
    elif start := re.fullmatch(rf"({NAME})\(0\)", left):
        found.starts[start[1].lower()] = _value(Kind.NUMBER, start[1], right.strip(), line)
    elif step := re.fullmatch(rf"({NAME})\([tT]\+1\)", left):
        found.add(Declaration(Kind.VARIABLE, step[1], right, line))
        found.stepped.add(step[1])
    elif part := re.fullmatch(rf"!?({NAME})(?:\(({NAME}(?:,{NAME})*)\))?", left):
        arguments = tuple(part[2].lower().split(",")) if part[2] else ()
        found.add(Declaration(Kind.PART, part[1], right, line, arguments))
    elif left == "0":
        line.refuse("an algebraic equation is not supported. Solve it for its unknown")
    else:
        line.refuse("in an XPPAUT file, a left side is x', dx/dt, x(t+1), x(0), f(x) or a name")


def _options(found: Declarations, line: Line) -> None:
    """Take a line of @ options. Few of them bear on the system."""
    for name, text in _pairs(line.text[1:]):
        key = name.lower()
        if key in ("total", "t0"):
            found.times[key] = _value(Kind.NUMBER, name, text, line)
        elif key.startswith("meth"):
            found.method = text.lower()
            found.passed_over |= {} if found.method.startswith("d") else {key: None}
        elif key == "dt" and text.startswith("-"):
            line.refuse("a negative dt, which runs time backwards, is not supported")
        elif key.startswith("dll_"):
            line.refuse(f"{name}, which loads compiled code, is not supported")
        elif re.fullmatch(r"\w{1,12}", key):
            found.passed_over[key] = None


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    """Yield each name and value of a list such as a=1, b=2 c=3."""
    for pair in re.findall("[^ ,]+", "=".join(side.strip() for side in text.split("="))):
        name, _, value = pair.partition("=")
        yield name, value


def _value(kind: Kind, name: str, text: str, line: Line) -> Declaration:
    """Return a name's value. XPPAUT would silently take 1/2 as 1, so a formula is refused."""
    if not re.fullmatch(f"[-+]?{NUMBER}", text):
        line.refuse("XPPAUT takes only a plain number here, and no formula", f"{name}={text}")
    return Declaration(kind, name, text, line)
