"""Rewrites equations pasted from Python, R, MATLAB or Mathematica as plain text."""

import re

from lvapp.equations.names import GREEK, NAME
from lvapp.equations.source import Source, Span, closing, split_outside

_TO_LINE_END = r"(?:(?!; *[^;\n]{1,24}(?:'|/dt) *=)[^\n\r])*"
"""The rest of a comment. A link has ; between its lines, so a ; before an equation ends it."""
_COMMENTS = (
    r'"""[\s\S]*?"""',
    rf"#{_TO_LINE_END}",
    rf"(?:^|(?<=;)) *(?:%|//){_TO_LINE_END}",
    rf"(?<![\d\\])(?:%|//)(?=[% ]*[^\W\d]{{3}}){_TO_LINE_END}",
    r"\(\*[\s\S]*?\*\)|/\*[\s\S]*?\*/",
)
_PREFIXES = "np|numpy|jnp|math|sp|sym|sympy|scipy|torch|self|p|pars?|parms|params|parameters"
"""Prefixes that are dropped, as in np.sin and params$r."""
_NAMES = rf"{NAME}(?: *, *{NAME})*"
_SCAFFOLDING = (
    r"^ *(?:import|from [\w.]+ import|library\(|require\(|syms|global|clear|clc)\b.*$",
    r"^ *(?:def \w+\(.*\).*:|function\b.*|end|endfunction) *;?$",
    r"^ *[\w.]+ *= *function *\(.*\) *\{ *$|^ *with *\(.*\{ *$|^ *[})][}) ]*;?$",
    r"^ *\w+ *= *(?:zeros|empty|numeric)\w*\([^=\n]*\) *;?",
)
"""Lines of a program that say nothing about the rates."""
_VECTOR = r"^ *(?:return *\(?|\w+ *= *(?:@\([^()]*\)|lambda [\w, ]+:)?) *(?:array\()?(?=[\[(])"
_ONE_RATE = r"(?=[^\n\[,]+$)(?![\s\S]*(?:'|dt) *=)(?! *\w+ *;?$)"
"""What follows the head of a function that gives the only rate, with no vector."""
_INDEXED = r"\b([A-Za-z]\w*)[\[(](\d)[\])]"


def without_comments(source: Source) -> Source:
    """Return the text without the comments of any of these languages, or of LaTeX."""
    for pattern in _COMMENTS:
        source = source.sub(pattern, "")
    return source


def from_mathematica(source: Source) -> Source:
    """Return the text with Mathematica's notation made plain.

    Call it before LaTeX is read, as Mathematica has its own use for the backslash.
    """
    source = source.sub(r"\\\[([A-Z][a-z]+)\]", lambda name: GREEK.get(name[1].lower(), r"\0"))
    if not source.has(r"\[t\]"):
        return source
    source = source.sub(r"\bE(?= *\^)", "e").sub(r"\bPi\b", "π").sub(r"(?<=\d)\*\^", "e")
    source = source.sub(rf"\bD\[({NAME})\[t\], *t\]", r"\1'").sub(r"(?<=\w)_(?= *[,\]])", "")
    source = source.sub(r"(?:\w+ *= *)?N?DSolve\w*\[\s*\{([^{}]*)\}[^;]*\]", r"\1")
    return source.sub(r"^ *(?:\w+ *= *)?\{([^{}]*==[^{}]*)\}", r"\1").sub(r"\[t\]", "(t)")


def from_programs(source: Source) -> Source:
    """Return the text with plain names and operators, and without the code around the rates."""
    if clock := source.has(r"(?:function *|def \w+|@)\((?:\w+, *)?([Tt]imes?) *[,)]"):
        source = source.sub(rf"\b{clock[1]}\b", "t")
    for pattern, new in (
        (r"\b(?:np|numpy|math)\.e\b(?! *\*\*)", "exp(1)"),
        (r"(?<![\w.])(?:" + _PREFIXES + r")[.$](?=[A-Za-z])", ""),
        (r"\b\w+\[\[?[\"'](\w+)[\"']\]\]?", r"\1"),
        (r"(?<=[^\W\d])\"", "''"),
        (r"\.\.\. *\n|\\ *\n", " "),
        (r"\.(?=[*/^])", ""),
        (r"\*\*", "^"),
        (r"<-|==|:=", "="),
        (r"(?<=[A-Za-z])_(?![\w{(])", ""),
        (rf"^ *({NAME}) *= *(?:function *|@)\(((?!t\b){_NAMES})\)(?= *[^ \n\[{{])", r"\1(\2) ="),
        (rf"^ *({NAME}) *= *lambda ((?!t\b){_NAMES}) *:", r"\1(\2) ="),
        (rf"^ *\w+ *= *(?:@\(|lambda )t, *({NAME}) *[):]{_ONE_RATE}", r"\1' ="),
        (rf"\A\s*def \w+\((?:t, *({NAME})|({NAME}), *t)\b.*:\s*return{_ONE_RATE}", r"\1\2' ="),
        (r"^ *\w+ *= *(?:c|list|dict)\(([^()=]*=[^()]*)\)", r"\1"),
        *((pattern, "") for pattern in _SCAFFOLDING),
    ):
        source = source.sub(pattern, new)
    source = _from_vector(source)
    source = source.sub(rf"^ *[(\[]?{_NAMES},?[)\]]? *= *\w+(?<!\d) *;?$", _unless_unpacking)
    source = source.sub(r"^ *(?:return\b|list *\()[^=\n]*$", "")
    source = source.sub(rf"^ *\w+ *= *\[{_NAMES.replace(',', '[,;]')}\]'? *;?$", "")
    return _from_indexed(source).sub(r"\w+", _one_index)


def _unless_unpacking(match: re.Match[str]) -> str:
    """Return a template that drops a line such as x, y = state, and keeps any other."""
    return "" if "," in match[0] and not re.search(r"= *\d", match[0]) else r"\0"


def _one_index(word: re.Match[str]) -> str:
    """Return a name with at most one underscore, as it has one index: k_onmax for k_on_max."""
    match = re.fullmatch(r"([^\W_]+_[A-Za-z][^\W_]*)(_\w+)", word[0])
    return match[1] + match[2].replace("_", "") if match else r"\0"


def _from_vector(source: Source) -> Source:
    """Rewrite a vector of rates, as in `return [y, -x]`, as an equation for each variable."""
    text = source.text
    if source.has(r"(?:'|/ *dt|dt(?:[\[(]\d[\])])?) *=[^=\[@]*$"):
        return source
    for start in reversed(list(re.finditer(_VECTOR, text, re.MULTILINE))):
        end = closing(text, start.end()) or start.end()
        parts = split_outside(text, (start.end() + 1, end), r"[,;]")
        names = _unpacked(text, len(parts))
        rates = text[start.end() + 1 : end]
        if parts[1:] and names and any(name in rates and f"d{name}" not in rates for name in names):
            pieces: list[str | Span] = []
            for name, part in zip(names, parts, strict=True):
                pieces += [f"\nd{name} = " if name[-1] in ")]" else f"\n{name}' = ", part]
            tail = len(text[end:].partition("\n")[0])
            return source.edited([((start.start(), end + tail), pieces)])
    return source


def _unpacked(text: str, count: int) -> list[str]:
    """Return the names that a program gives to the entries of its state vector, in order."""
    for line in re.finditer(rf"^ *[(\[]?({_NAMES})[)\]]? *= *[A-Za-z]\w* *$", text, re.MULTILINE):
        if len(names := re.split(" *, *", line[1])) == count:
            return names
    aliases = re.findall(rf"(?:^|;) *({NAME}) *= *{_INDEXED} *(?=;|$)", text, re.MULTILINE)
    if len(aliases) == count:
        return [name for name, *_ in sorted(aliases, key=lambda alias: alias[2])]
    if not (entry := re.search(_INDEXED, text)):
        return []
    name = entry[1]
    return [f"{name}({i + 1})" if entry[0][-1] == ")" else f"{name}[{i}]" for i in range(count)]


def _from_indexed(source: Source) -> Source:
    """Rewrite entries such as y(1) and y(2) as y1 and y2, if the rates are given for them."""
    left = r"\b(?:d([A-Za-z]\w*?)(?:_?dt)?|([A-Za-z]\w*?)_?dot)[\[(](\d)(?:, *1)?[\])](?= *=)"
    vector = source.has(left)
    if not vector:  # a line such as x = z[0] only unpacks
        return source.sub(
            rf"(?:^|(?<=;)) *({NAME}) *= *{_INDEXED} *(?=;|$)",
            lambda alias: "" if source.has(rf"\bd_?{alias[1]}|\b{alias[1]}(?:'|_?dot)") else r"\0",
        )
    name = vector[1] or vector[2]
    return source.sub(left, r"\1\2\3'").sub(rf"\b({name})[\[(](\d)[\])]", r"\1\2 ")
