"""Replaces "nullcline" with "isocline" for classes that use that word."""

import re

from lvapp.scenario import Scenario

_NULLCLINE = re.compile(r"(\b[Aa] )?\b([Nn])ullcline")


def in_words_of(scenario: Scenario, text: str) -> str:
    """Return the text with "isocline" for "nullcline" if the scenario asks for it."""
    return _NULLCLINE.sub(_isocline, text) if scenario.isoclines else text


def _isocline(found: re.Match[str]) -> str:
    """Return the replacement for one match, keeping its case and turning "a" into "an"."""
    article = f"{found[1][0]}n " if found[1] else ""
    return f"{article}{'I' if found[2] == 'N' else 'i'}socline"
