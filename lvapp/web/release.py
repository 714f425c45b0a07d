"""Locates the assets and the manual, and computes an identifier for this exact release."""

import hashlib
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_SOURCES = ("*.py", "*.html", "*.toml", "*.jinja")
_SHAPE_THE_ANSWERS = ("dash", "plotly", "numpy", "scipy", "sympy")

# A wheel carries these folders inside the package. A checkout keeps them beside it.
_HOME = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
ASSETS, DOCS = _HOME / "assets", _HOME / "docs"


def release_id(settings: str = "") -> str:
    """Return a hash of the source, the assets and the versions of the main libraries.

    It is the same for every replica of one release, and different for any other release.
    `settings` is whatever else shapes the page's layout, which browsers keep for good.
    """
    digest = hashlib.sha256(" ".join(map(version, _SHAPE_THE_ANSWERS)).encode() + settings.encode())
    for folder, pattern in [(_PACKAGE, source) for source in _SOURCES] + [(ASSETS, "*.*")]:
        for path in sorted(folder.rglob(pattern)):
            digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]
