"""Coverage-guided fuzzing of the reader. Any text must give a system or an InputError, quickly.

The arguments are libFuzzer's. A failing text is printed, and kept in a temporary folder.
"""

import sys
import tempfile
import time
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lvapp.equations", "lvapp.models"]):
    from lvapp.equations import MAX_LENGTH
    from lvapp.errors import InputError
    from lvapp.link.migration import migrated
    from lvapp.models.custom import custom_model
    from lvapp.models.model import Model

from tests.harness.dialects import DIALECTS

SLOWEST = 1.0
"""Seconds, with the fuzzer's probes, which make the reader several times slower."""
TREES = (
    ("-", ("*", "a", "x"), ("/", ("square", "y"), ("+", "alpha", ("sqrt", "x")))),
    ("*", ("exp", ("neg", "y")), ("abs", ("sin", "x"))),
)
SEEDS = (
    *(dialect.system(*TREES) for dialect in DIALECTS.values()),
    "m x'' + c x' + sinx = 0, x(0) = 1, x'(0) = 0, m = 2",
    "f(u) = max(u, 0) - u^3\nT = 1 - x - y\nC dx/dt = f(T)\ny' = step(x2) + e^2x",
    "function dy = f(t, y)\ndy(1) = y(2);\ndy(2) = -y(1);\nend\ny0 = [1, 0]",
    "N_{t+1} = R N_t; dy/dx = x(t - 1); ∂u/∂t = ∇u",
    "par a=1,b=2\nf(u)=if(u>a)then(1/u)else(0)\nx[1..2]'=f(x[j])-b\naux q=x1\n@ total=5\ndone",
)


def read(text: str, in_link: bool) -> Model | InputError:
    given = frozenset({"a", "e"} if in_link else ())
    try:
        return custom_model(migrated(text, given) if in_link else text, given)
    except InputError as error:
        return error


def attempt(data: bytes) -> None:
    text = data.decode(errors="ignore")
    for in_link in (False, True):
        began = time.process_time()
        found = read(text, in_link)
        assert time.process_time() - began < SLOWEST, f"slow: {text!r}"
        if isinstance(found, InputError) and found.place and not in_link:
            assert 0 <= found.place[0] <= found.place[1] <= len(text)


if __name__ == "__main__":
    folder = Path(tempfile.mkdtemp(prefix="lvapp-fuzz-"))
    for i, seed in enumerate(SEEDS):
        (folder / f"seed-{i}").write_text(seed, "utf-8")
    flags = [
        f"-artifact_prefix={folder}/",
        f"-max_len={2 * MAX_LENGTH}",
        "-len_control=20",
        "-timeout=10",
    ]
    atheris.Setup([*sys.argv, *flags, str(folder)], attempt)
    atheris.Fuzz()
