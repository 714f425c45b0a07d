"""Translates an XPPAUT model file (.ode) into the notation of typed equations.

`lines` cuts the file into statements, `declarations` sorts them, and `formulas` parses each right
side. The translation spells out every product, so the reader has nothing to guess.
"""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from lvapp.equations.algebra import call, constant
from lvapp.equations.expression import TIME
from lvapp.equations.names import RESERVED, canonical, label
from lvapp.equations.writing import equation_text, formula_text, step_equation_text
from lvapp.equations.xpp.declarations import NAME, Declaration, Declarations, Kind, declarations_of
from lvapp.equations.xpp.formulas import FUNCTIONS, Formula
from lvapp.equations.xpp.lines import MAX_FILE_LENGTH, Line, lines_of_file
from lvapp.errors import InputError

DEFAULT_TOTAL = 20.0
"""XPPAUT's own length of a run."""
MOST_LISTED = 8

_MARK = re.compile(
    r"(?:^|(?<=[;\r\ufeff]))[ \t]{0,40}(?:"
    r"done[ \t]*(?:$|[#;\r])"
    r"|[@!][ \t]*\w+[ \t]*="
    rf"|(?:p|par[a-z]*|n|num[a-z]*|i|init[a-z]*)[ \t]+{NAME}(?:\[[\d.]+\])?[ \t]*=[ \t]*[-+]?\.?\d"
    r"[^'/\r\n;]*(?:$|[\r;]|/\d|#)"
    r"|(?:aux|bndry|bdry|wiener|markov|table|volterra|volt|special)[ \t]+[a-z_][\w.]*+(?!'|/)"
    r"(?![ \t]*:)"
    r"|global[ \t]+[-+]?[01][ \t]"
    rf"|{NAME}\[\d+\.\.\d+\]"
    r")|\)[ \t]*then[ \t]*\(",
    re.IGNORECASE | re.MULTILINE,
)
"""What only an XPPAUT file has. The reader of typed equations would refuse each of these."""
_REMARKS = re.compile(r'"""[\s\S]*?(?:"""|\Z)|/\*[\s\S]*?(?:\*/|\Z)|[#%][^\r\n]*')
_MISLEADING = re.compile(
    r"d_?\w+dt|\w+(?:dot|prime)|dt|d[yu]_?d[xs]|\w_?(?:new|next)"
    r"|and|where|with|for|end|import|require|library|syms|global|clear|clc|function|return|list"
)
"""Names that typed equations take for something else."""


@dataclass(frozen=True)
class Translation:
    """An XPPAUT file as typed equations, with what those cannot say."""

    text: str
    sources: tuple[Line, ...]
    """The statement that each line of the text came from."""
    duration: float
    notes: tuple[str, ...]

    def source_at(self, place: int) -> Line:
        """Return the statement that a position in the text came from."""
        return self.sources[self.text.count("\n", 0, place)]


def is_xpp(text: str) -> bool:
    """Return whether a text is an XPPAUT file."""
    return bool(_MARK.search(_REMARKS.sub("", text[:MAX_FILE_LENGTH])))


def translated(text: str, given: Collection[str] = ()) -> Translation:
    """Return a file's translation, or raise InputError.

    A parameter is spelt as in `given`, if that has it in another letter case.
    """
    file = declarations_of(lines_of_file(text))
    if not file.of(Kind.VARIABLE):
        raise InputError("The XPPAUT file has no equation, such as x'=-x or x(t+1)=2*x.")
    return _Translator(file, given).translation()


class _Translator:
    """Writes the lines of a translation, and chooses the names in it."""

    def __init__(self, file: Declarations, given: Collection[str]) -> None:
        self.file, self.notes = file, dict[str, None]()
        self.spelt: dict[str, str] = {}
        """The name in the translation for each of the file's, which is in lower case."""
        in_link = {name.lower(): name for name in given}
        for key, one in file.names.items():
            if one.kind is not Kind.NUMBER:
                known = one.kind is Kind.PARAMETER and one.name not in given
                self.spelt[key] = self._new_name(in_link.get(key, one.name) if known else one.name)

    def translation(self) -> Translation:
        """Return the equations and then the named parts, the values and the start."""
        file, spelt = self.file, self.spelt
        rates = [(one, self._tree(one)) for one in file.of(Kind.VARIABLE)]
        lines = [(self._equation(one.name, tree), one.line) for one, tree in rates]
        parts = {spelt[one.name.lower()]: self._tree(one) for one in file.of(Kind.PART)}
        for one, (name, tree) in zip(file.of(Kind.PART), parts.items(), strict=True):
            arguments = f"({', '.join(self._arguments(one).values())})" * bool(one.arguments)
            lines.append((f"{name}{arguments} = {formula_text(tree)}", one.line))
        for one in file.outputs:
            if one.text.strip().lower() != one.name.lower():  # aux q=q only shows q
                name = self.spelt[f"aux {len(lines)}"] = self._new_name(one.name)
                lines.append((f"{name} = {formula_text(self._tree(one))}", one.line))
        for one in file.of(Kind.PARAMETER):
            lines.append((f"{spelt[one.name.lower()]} = {one.text}", one.line))
        timed = self._is_timed([tree for _, tree in rates], parts)
        begin, end = self._steps() if file.discrete else self._times(timed or not rates[1:])
        lines += self._starts(begin)
        if passed := list(file.passed_over):
            more = f" and {len(passed) - MOST_LISTED} more" * (len(passed) > MOST_LISTED)
            listed = ", ".join(passed[:MOST_LISTED]) + more
            self.notes[f"These settings of XPPAUT are passed over: {listed}."] = None
        texts, sources = zip(*lines, strict=True)
        return Translation("\n".join(texts), sources, end, tuple(self.notes))

    def _equation(self, name: str, right: ast.expr) -> str:
        """Return a variable's equation."""
        spelt = self.spelt[name.lower()]
        if not self.file.discrete:
            return equation_text(spelt, right)
        if name not in self.file.stepped:
            self.notes["The file is a map, so x′ is the next value of x, as in XPPAUT."] = None
        return step_equation_text(spelt, right, (), TIME)

    def _new_name(self, name: str) -> str:
        """Return a name as typed equations can have it, with a note if that is another."""
        stem, *indices = re.findall("[A-Za-z0-9]+", re.sub("^[^A-Za-z]+", "", name)) or ["q"]
        joint = "_" * bool(indices and stem != "dot")  # dot_x would be the rate of x
        stepped = self.file.discrete and "".join(indices).startswith("t")  # x_t would be x
        first = new = canonical(stem + joint * (not stepped) + "".join(indices))
        others, count = {*self.file.names} - {name.lower()}, 0
        while (
            new in (*self.spelt.values(), *RESERVED, TIME, "pi")
            or (new != name and new.lower() in others)
            or new in FUNCTIONS
            or _MISLEADING.fullmatch(new)
        ):
            count += 1
            new = f"{first}{count}"
        if new != canonical(name):
            self.notes[f"{name} is called {label(new)} here."] = None
        return new

    def _arguments(self, function: Declaration) -> dict[str, str]:
        """Return the name in the translation for each argument of a function."""
        names: dict[str, str] = {}
        for key in function.arguments:
            known = self.file.names.get(key)
            plain = re.fullmatch(r"[a-su-z]|arg\d", key) and not known
            own = self.spelt[key] if known and known.kind is Kind.VARIABLE else key * bool(plain)
            taken = {*self.spelt.values(), *function.arguments, *names.values()}
            spare = (f"u{n or ''}" for n in range(len(taken) + 1))
            names[key] = own or next(name for name in spare if name not in taken)
        return names

    def _tree(self, formula: Declaration) -> ast.expr:
        """Return the tree of a formula in the translation's names, with each number written in."""
        bound, line = self._arguments(formula), formula.line

        def meaning(name: str, arguments: list[ast.expr]) -> ast.expr:
            key = name.lower()
            if not arguments and key in (*bound, TIME, "pi"):
                return ast.Name(bound.get(key, key))
            if not (one := self.file.names.get(key)):
                known = ", ".join(FUNCTIONS)
                line.refuse(
                    f"the function {name} is not supported. The functions are {known}"
                    if arguments
                    else f"{name} is not declared. In an XPPAUT file it is one name, so add "
                    f"par {name}=…, or write a product with *",
                    name,
                )
            if len(arguments) != len(one.arguments):
                wanted = f"write {name}({', '.join(one.arguments)})"
                line.refuse(wanted if one.arguments else f"{name} is no function. Write *", name)
            if one.kind is Kind.NUMBER:
                return constant(float(one.text))
            return call(self.spelt[key], *arguments) if arguments else ast.Name(self.spelt[key])

        return Formula(formula.text, line, meaning, self.notes).whole()

    def _is_timed(self, rates: list[ast.expr], parts: dict[str, ast.expr]) -> bool:
        """Return whether the rates use the time, directly or through named parts."""
        waiting, parts = list(rates), dict(parts)
        while waiting:
            used = {node.id for node in ast.walk(waiting.pop()) if isinstance(node, ast.Name)}
            if TIME in used:
                return True
            waiting += [parts.pop(name) for name in used & parts.keys()]
        return False

    def _times(self, may_be_late: bool) -> tuple[float, float]:
        """Return when the run begins and ends. It begins at 0 unless a start `may_be_late`."""
        total, t0 = (self.file.times.get(key) for key in ("total", "t0"))
        length, begin = float(total.text) if total else DEFAULT_TOTAL, float(t0.text) if t0 else 0.0
        if total and length <= 0:
            total.line.refuse("total must be greater than 0")
        if begin and not may_be_late:
            self.notes["No rate depends on the time, so the run starts at 0, not at t0."] = None
            begin = 0.0
        if t0 and begin + length <= 0:
            t0.line.refuse("a run must end after time 0, so raise t0 or total")
        return begin, begin + length

    def _steps(self) -> tuple[float, float]:
        """Return when a map's run begins and ends. XPPAUT takes whole steps, whatever dt is."""
        total, t0 = (self.file.times.get(key) for key in ("total", "t0"))
        if total and float(total.text) < 1:
            total.line.refuse("total counts the steps of a map, so it must be 1 or more")
        if t0 and float(t0.text):
            self.notes["The steps are counted from 0, not from t0."] = None
        return 0.0, float(np.floor(float(total.text))) if total else DEFAULT_TOTAL

    def _starts(self, time: float) -> list[tuple[str, Line]]:
        """Return a line for each variable's start, which is 0 unless the file gives another."""
        variables = {one.name.lower(): one for one in self.file.of(Kind.VARIABLE)}
        for key in self.file.starts.keys() - variables.keys():
            one = self.file.starts[key]
            one.line.refuse(f"{one.name} has no equation, so it has no start", one.name)
        when, lines = f"{time:.15f}".rstrip("0") + "0", []  # dx(0) would be an entry of a vector
        for key, variable in variables.items():
            start = self.file.starts.get(key)
            value = start.text if start else "0"
            lines.append((f"{self.spelt[key]}({when}) = {value}", (start or variable).line))
        return lines
