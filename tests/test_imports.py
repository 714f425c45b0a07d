"""Each place imports only from those on its own line or below."""

import ast

import pytest

from tests.harness.servers import ROOT

LINES = (
    "__init__ __main__ cli commands api",
    "web wsgi",
    "page",
    "sweeping fitting",
    "exports",
    "link",
    "figures teaching",
    "explain",
    "analysis",
    "view",
    "scenario data",
    "numbers core",
    "models",
    "equations",
    "errors lazy version",
)
DEPTH = {place: depth for depth, line in enumerate(LINES) for place in line.split()}


def imports():
    """Each importing file, its place, and the parts of a name that it imports."""
    for path in sorted((ROOT / "lvapp").rglob("*.py")):
        file = path.relative_to(ROOT / "lvapp")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    yield file, file.parts[0].removesuffix(".py"), (prefix + alias.name).split(".")


@pytest.mark.slow
def test_nothing_imports_from_above():
    own = [(file, place, name[1]) for file, place, name in imports() if name[0] == "lvapp"]
    assert len(own) > 500
    assert [(file, other) for file, place, other in own if DEPTH.get(other, 0) < DEPTH[place]] == []


@pytest.mark.slow
def test_nothing_in_the_core_imports_from_above():
    lines = ("budget pauses newton", "integrate", "equilibria", "attractors", "", "bifurcation fit")
    height = {place: n for n, line in enumerate(lines) for place in line.split()}
    rising = [
        (file, name)
        for file, place, name in imports()
        if place == "core" and name[:2] == ["lvapp", "core"]
        if height.get(name[2], 4) > height.get(file.parts[1].removesuffix(".py"), 4)
    ]
    assert rising == []


@pytest.mark.slow
def test_only_the_page_and_the_server_know_of_dash_and_flask():
    places = {place for _, place, name in imports() if name[0] in ("dash", "flask", "werkzeug")}
    assert places == {"page", "web"}
