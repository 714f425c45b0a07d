"""An xlsx, xls or ods workbook as rows."""

import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from lvapp.core.pauses import pause
from lvapp.data.cells import Exact, tidy
from lvapp.data.limits import TOO_LARGE_UNPACKED
from lvapp.data.rows import Row, Sheet
from lvapp.errors import InputError

SIGNATURES = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
DAMAGED = "This is no xlsx, xls or ods workbook, or a damaged one. Save the table again, or as CSV."
PATIENCE = 30
"""Seconds."""


def sheets_of(content: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    for line in io.BytesIO(_unpacked(content)):
        pause()
        match json.loads(line):
            case str(name):
                sheets.append(Sheet(name, []))
            case {"error": reason}:
                raise InputError(reason)
            case number, values:
                cells = [tidy(v) if isinstance(v, str) else Exact(repr(v)) for v in values]
                sheets[-1].rows.extend([Row(number, cells, cells[0].startswith("# "))] * any(cells))
    return sheets


def _unpacked(content: bytes) -> bytes:
    paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "lvapp.data.unpack"],
            input=content,
            capture_output=True,
            timeout=PATIENCE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(TOO_LARGE_UNPACKED) from None
    if done.returncode:
        over_a_limit = done.returncode < 0 or re.search(rb"MemoryError|limit exceeded", done.stderr)
        raise InputError(TOO_LARGE_UNPACKED if over_a_limit else DAMAGED)
    return done.stdout
