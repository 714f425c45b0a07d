"""Systems in other units, whose answers follow from those in the first."""

import re

from hypothesis import strategies as st

from tests.harness.cases import analyse

DECADES = st.integers(-5, 5).map(lambda n: 10.0**n)


def rescaled(rates, sizes=(1, 1, 1), pace=1, more=""):
    """With each of x, y and z so many times larger, and time running `pace` times as fast."""
    units = dict(zip("xyz", sizes, strict=False))

    def rate(text):
        return re.sub(r"(?<![a-z])[xyz](?![a-z])", lambda m: f"({m[0]}/{units[m[0]]:g})", text)

    lines = [
        f"{n}'={units[n] * pace:g}*({rate(text)})" for n, text in zip("xyz", rates, strict=False)
    ]
    return analyse(f"model=custom&equations={';'.join(lines)}&{more}")
