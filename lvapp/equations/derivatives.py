"""Rewrites every notation for a rate of change as a name with primes, such as x'.

It refuses partial derivatives.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from lvapp.equations import names
from lvapp.equations.names import LETTER, NAME
from lvapp.equations.source import Source

_END = rf"(?!{LETTER}|[0-9_])"
_LINE = r"(?:^|(?<=[;,]))"
_ORDER = r"(?:\^[{(]?([23])[})]? *)?"
_OF_TIME = r"(?: *\(t\))?"
_BY_TIME = rf"[d∂] *t *(?:\^[{{(]?[23][}})]?)?{_END}"
_SLOPES = (
    rf"(?:^|(?<=;)|(?<=,)(?=[ (]*d))[^=;,\n]{{0,60}}?(?<!{LETTER})d *{_ORDER}(?P<of>{NAME})"
    rf"(?:\(\w\))?[ )]*/[ (]*d *(?P<by>{NAME})[\^\d{{}} )]*+(?=[^=;\n]*=)",
    rf"{_LINE} *(?P<of>{NAME})'+[(\[](?P<by>{LETTER})[)\]](?=.*=)",
    rf"{_LINE} *d(?P<of>[yu])_?d(?P<by>[xs]) *(?==)",
)
"""The ways to write a left side that name the independent variable."""
_WITH_X = re.compile(r"(?<![A-Za-z_])(?:[a-ce-z]?y?|sin|cos|tan|ln)x[ye]?(?!\w)")


def with_primes(source: Source, given: Collection[str]) -> Source:
    """Return the text with dx/dt, xdot, diff(x, t) and the like written as x'.

    `given` holds the names that are known to be parameters.
    """
    if not source.has(_BY_TIME) and source.has(r"/ *\(?d *(?:τ|tau)\b"):
        source.note("τ is the time, which is called t here.")
        source = source.sub(rf"τ|(?<![A-Za-ce-z])tau{_END}", "t")
    source = source.sub(rf"{_LINE} *d2({NAME}) */ *d([a-su-z])2\b", r"d^2\1/d\2^2")  # from a PDF
    source = _against_time(source)
    # If dt is a parameter, dx/dt on a right side is a quotient, so only left sides are rewritten.
    left = r"(?=[^=;\n]*=)" * ("dt" in given)
    for pattern, new in (
        (rf"\( *(d *{NAME}) *\) */ *\( *(d *t) *\)", r"\1/\2"),
        (rf"{_LINE} *(d{NAME})\s+(dt)\s*(?==)", r"\1/\2"),  # a PDF loses the fraction bar
        (rf"\bd2({NAME}) */ *dt2\b(?=[^=;\n]*=)", r"\1''"),  # and superscripts
        (rf"\bd({NAME}) */ *(?:\(\1 *dt\)|\1 *dt){_END}", r" (\1'/\1)"),
        (rf"\b(?:diff|Derivative)\( *({NAME}){_OF_TIME} *, *t *\)", r"\1'"),
        (rf"\b({NAME}){_OF_TIME}\.diff\(t\)", r"\1'"),
    ):
        source = source.sub(pattern, new)
    whole_names = re.findall(rf"d *({NAME}){_OF_TIME} */ *{_BY_TIME}", source.text)
    source = source.sub(
        rf"[d∂] *{_ORDER}/ *{_BY_TIME} *(?:[(\[]({NAME}){_OF_TIME}[)\]]|({NAME})){left}",
        lambda found: r" \2\3" + "'" * int(found[1] or 1),
    ).sub(
        rf"[d∂] *{_ORDER}({NAME}){_OF_TIME} */ *{_BY_TIME}{left}",
        lambda found: r" \2" + "'" * int(found[1] or 1),
    )
    source = _from_variable_names(source.sub(r"(?<=\w) +(?=')", ""))
    _refuse_partial(source)
    return _against_x(_without_factors(source, given, whole_names), given)


def _against_x(source: Source, given: Collection[str]) -> Source:
    """Take x for the time in a lone equation such as y' = x − y, as a calculus book means it."""
    words, primed = _WITH_X.findall(source.text), re.findall(rf"({NAME})'", source.text)
    if source.time != "t" or {*primed} != {"y"} or not words or {"x", *words} & {*given}:
        return source
    letters = re.sub(rf"sqrt|tan|step|\\[a-z]+|{'|'.join(names.GREEK)}", "", source.typed)
    valued = source.has(r"(?:^|[;,]|where|with|and) *\w?x\w? *(?:,[\w, ]{0,60})?=")
    if valued or "t" in letters or "dx" in letters:
        return source
    source.note("y′ is read as dy/dx. To make x a parameter, add a line x = 1.")
    source.literals.append(source.extended("x = 1"))
    return replace(source, time="x")


def _against_time(source: Source) -> Source:
    """Rewrite dy/dx, y'(x) and dydx as derivatives by t, and note that x stands for the time."""
    slopes = [found for pattern in _SLOPES for found in re.finditer(pattern, source.text, re.M)]
    others = [found for found in slopes if found["by"] != "t"]
    if not others:
        return source
    by = others[0]["by"]
    for found in slopes:
        if found["by"] != by:
            source.refuse(
                found.span(),
                f"this is a rate against {found['by']}, and another is against {by}. Use one",
            )
        if found["of"] == by:
            source.refuse(found.span(), f"{by} cannot change against itself")
    variables = "|".join(found["of"] for found in slopes)
    source = (
        source.sub(rf"((?:{variables})'*)[(\[]{by}[)\]]", r"\1(t)")
        .sub(
            rf"(d *(?:\^[{{(]?[23][}})]? *)?(?:{variables})(?:\(t\))?[ )]*/[ (]*d *){by}{_END}",
            r"\1t",
        )
        .sub(rf"\bd({variables})_?d{by}\b", r"d\1/dt")
    )
    return replace(source, time=names.canonical(by))


def _from_variable_names(source: Source) -> Source:
    """Rewrite a program's names for rates, such as dxdt and xdot, with primes.

    A bare dx counts as a rate only if nothing else in the text is one.
    """
    found = {}
    assigned = [line[1] for line in re.finditer(rf"{_LINE} *([\w.]+) *=", source.text, re.M)]
    for word in assigned:
        match = re.fullmatch(r"d_?(\w+?)[_.]?dt|(\w+?)[_.]?(d?dot|prime)|dot_(\w+)", word)
        if match and re.fullmatch(NAME, name := match[1] or match[2] or match[4]):
            found[word] = name + "'" * (1 + (match[3] == "ddot"))
    for word in assigned if not found and "'" not in source.text else ():
        name, uses = word[1:].lstrip("_."), re.findall(r"[^\W\d]\w*", source.text)
        number = source.has(rf"\b{re.escape(word)} *= *[-\d.]+ *(?:[;,]|$)")
        if word[0] != "d" or not re.fullmatch(NAME, name) or name == "t":
            continue
        plausible = len(names.letters(name)) == 1 or name in uses
        if plausible and not (number and uses.count(word) > 1) and word not in names.GREEK:
            found[word] = f"{name}'"

    def renamed(word: re.Match[str]) -> str:
        """Return the word's primed form, except that in dy = −dy the second is d times y."""
        line = re.split(r"[;,\n]", source.text[: word.start()])[-1]
        own = re.match(rf" *{re.escape(word[0])} *=", line)
        if line.strip() and word[0] in found and not own and word[0][1:] == found[word[0]][:-1]:
            source.note(f"{word[0]} on a right side is read as the rate of {word[0][1:]}.")
        return r"\0" if own else found.get(word[0], r"\0")

    return source.sub(r"[^\W\d]\w*(?:\.[^\W\d]\w*)?", renamed) if found else source


def _refuse_partial(source: Source) -> None:
    """Raise a Doubt for a partial differential equation."""
    if partial := source.has("[∂∇]"):
        source.refuse(
            partial.span(),
            "this is a partial differential equation. Leave out the terms in space, to see what "
            "happens where all is well mixed",
        )


def _without_factors(
    source: Source, given: Collection[str], whole_names: Collection[str]
) -> Source:
    """Separate factors from primed variables: in mx'' + cx' the variable is x, but prey' is whole.

    A word that is alone on a left side, as in mx' = −kx, is split only if its last letter looks
    like a variable elsewhere. It is not if it is one of the `whole_names`, written as dmx/dt.
    """
    primed = re.findall(rf"({NAME})('+)", source.text)
    plain = set(re.findall(rf"{NAME}(?!')", source.text))
    left_sides = re.finditer(rf"{_LINE} *(({NAME})'{_OF_TIME}) *=", source.text, re.MULTILINE)
    alone = {side[2]: side.span(1) for side in left_sides}

    def separated(match: re.Match[str]) -> str:
        word = match[1]
        *factors, last = names.letters(word) or [word]
        if not 1 <= len(factors) <= names.MOST_RUN_TOGETHER or word in plain:
            return r"\0"
        if word in alone:
            settled = word in whole_names or (last, "'") in primed or last in given
            if factors[1:] or settled or not any(last in names.letters(other) for other in plain):
                return r"\0"
            source.guess(alone[word], f"d{word}/dt")
        source.note(f"{word}′ is read as {' '.join(map(names.label, [*factors, last]))}′.")
        return " ".join([*factors, last])

    return source.sub(rf"({NAME})(?=')", separated)
