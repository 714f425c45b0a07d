"""Sets the Markdown files of docs/ as the pages of the manual.

They are written to be read in a repository too. So a link to `plots.md` is turned into one to the
page `plots`, a heading gets the anchor that GitHub gives it, and an example for a server on this
computer opens the server that the reader is at.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

LOCAL = "http://127.0.0.1:8050/"
"""The address that examples are written for."""
EXPLORER = "../"
"""The explorer's address, from a page of the manual."""
FIRST = (
    *("using", "gallery", "models", "plots", "verdicts", "equations", "generations"),
    *("experiments", "sweeps", "fitting", "exports", "teaching", "lessons"),
)
"""The order of the pages for users. A page that is listed nowhere comes after them."""
REFERENCE = ("methods", "interface", "deploy", "performance", "architecture")

_EXAMPLE = re.compile(rf"(?:{re.escape(LOCAL)})?(#[\w-]+=.*)")
_SIBLING = re.compile(r"^([^/:#]+)\.md(?=#|$)")


@dataclass(frozen=True)
class Heading:
    """A heading within a page. Its level is 2 for a section, and 3 for a part of one."""

    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    """A page of the manual. Its name is that of its file, without the ending."""

    name: str
    title: str
    headings: list[Heading]
    body: Markup


def read_page(file: Path) -> Page:
    """Return the page that a Markdown file holds. HTML in the file stays text."""
    tokens = _MARKDOWN.parse(file.read_text("utf-8-sig"))
    headings = _anchored(tokens)
    for link in (t for token in tokens for t in token.children or () if t.type == "link_open"):
        link.attrs["href"] = _address(str(link.attrs["href"]))
    title = next((heading.text for heading in headings if heading.level == 1), file.stem)
    body = Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))
    return Page(file.stem, title, [h for h in headings if h.level in (2, 3)], body)


def contents(pages: Iterable[Page]) -> dict[str, list[Page]]:
    """Return the pages in order, under the title of each part of the manual."""
    named = {page.name: page for page in pages}
    others = sorted(named.keys() - {*FIRST, *REFERENCE})
    parts = {"Using the explorer": (*FIRST, *others), "Reference": REFERENCE}
    return {part: [named[n] for n in names if n in named] for part, names in parts.items()}


def _anchored(tokens: list[Token]) -> list[Heading]:
    """Give each heading an id, and return them all."""
    headings, seen = [], Counter[str]()
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            text = "".join(part.content for part in inline.children or ())
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            opening.attrs["id"] = anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1
            headings.append(Heading(int(opening.tag[1]), text, anchor))
    return headings


def _address(written: str) -> str:
    if written.startswith(LOCAL):
        return EXPLORER + written.removeprefix(LOCAL)
    return _SIBLING.sub(r"\1", written)


def _code(_: Any, tokens: Sequence[Token], index: int, *__: Any) -> str:
    """Return a block of code. If it is a link and nothing else, it can be opened."""
    code = tokens[index].content.rstrip("\n")
    if example := _EXAMPLE.fullmatch(code):
        block = '<pre class="example"><code>{}</code><a href="{}">Open this example</a></pre>\n'
        return str(Markup(block).format(code, EXPLORER + example[1]))
    return str(Markup('<pre tabindex="0"><code>{}</code></pre>\n').format(code))


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.add_render_rule("fence", _code)
_MARKDOWN.add_render_rule("code_block", _code)
# A wide table scrolls by itself, by keyboard too.
_MARKDOWN.add_render_rule("table_open", lambda *_: '<div class="table" tabindex="0"><table>\n')
_MARKDOWN.add_render_rule("table_close", lambda *_: "</table></div>\n")
