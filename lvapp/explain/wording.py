"""The class's own word for a nullcline."""

import re

from lvapp.scenario import Scenario

_NULLCLINE = re.compile(r"(\b[Aa] )?\b([Nn])ullcline")


def in_words_of(scenario: Scenario, text: str) -> str:
    return _NULLCLINE.sub(_isocline, text) if scenario.isoclines else text


def _isocline(found: re.Match[str]) -> str:
    article = f"{found[1][0]}n " if found[1] else ""
    return f"{article}{'I' if found[2] == 'N' else 'i'}socline"
