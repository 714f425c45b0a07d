"""Serves the manual at /manual/: its contents, a page for each file in docs/, and their images.

These addresses outlast a release, so that they can be bookmarked. Caches must check them each time.
"""

from functools import cache
from pathlib import Path

from flask import Flask, redirect, send_from_directory
from flask.typing import ResponseReturnValue

from lvapp.page.documents import render
from lvapp.page.layout import TITLE
from lvapp.page.manual import Page, contents, read_page
from lvapp.version import __version__

IMAGES = (".gif", ".jpg", ".png", ".svg")


def install(server: Flask, root: str, folder: Path) -> None:
    """Add the manual in a folder to a server. `root` is the path of this release's files."""

    @cache
    def pages() -> dict[str, Page]:
        return {file.stem: read_page(file) for file in folder.iterdir() if file.suffix == ".md"}

    def document(page: Page | None = None, missing: bool = False) -> str:
        about = {"title": TITLE, "version": __version__, "assets": f"..{root}assets/"}
        listed = contents(pages().values())
        return render("manual.html", page=page, missing=missing, contents=listed, **about)

    # Flask's own redirect would lose the path that a proxy has taken off.
    server.add_url_rule("/manual", "to-manual", lambda: redirect("manual/", 308))
    server.add_url_rule("/manual/", "contents", document)

    @server.get("/manual/<name>")
    def manual(name: str) -> ResponseReturnValue:
        if name in pages():
            return document(pages()[name])
        if name.endswith(IMAGES):
            return send_from_directory(folder, name)
        return document(missing=True), 404
