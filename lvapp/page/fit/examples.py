"""The data files that a deployer offers as examples."""

import os
from pathlib import Path

from lvapp.data.limits import MAX_BYTES
from lvapp.errors import InputError

SETTING = "LVAPP_DATA"
"""The environment variable that names the folder of examples."""
MOST_EXAMPLES = 100
_KINDS = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")


def examples() -> dict[str, Path]:
    """Return the example files by name, from the folder and the folders directly in it.

    Hidden files are left out. It raises InputError if the setting is given but names no folder.
    """
    if not (setting := os.environ.get(SETTING)):
        return {}
    folder = Path(setting)
    if not folder.is_dir():
        raise InputError(f"{SETTING} must name a folder of data files, and {setting} is none.")
    named = {
        p.relative_to(folder).as_posix(): p
        for p in (*sorted(folder.glob("*")), *sorted(folder.glob("*/*")))
    }
    offered = [
        (name, path)
        for name, path in named.items()
        if path.suffix.lower() in _KINDS and path.is_file() and "/." not in f"/{name}"
    ]
    return dict(offered[:MOST_EXAMPLES])


def example(name: str) -> bytes:
    """Return an example's bytes, up to one past the size limit. Refuse an unknown name."""
    if not (path := examples().get(name)):
        raise InputError("That example is not on this server.")
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)
