"""Puts a text into the words of its scenario: "isocline" on request, and the terms for maps."""

import re

from lvapp.scenario import Scenario

_NULLCLINE = re.compile(r"(\b[Aa] )?\b([Nn])ullcline")
_IN_STEPS = {
    "an equilibrium": "a fixed point",
    "equilibrium": "fixed point",
    "equilibria": "fixed points",
    "nullclines": "curves of no change",
    "nullcline": "curve of no change",
    "every rate is 0": "every change is 0",
    "the rates have": "the map has",
    "the rates are": "the map is",
    "rates undefined": "undefined",
    "a rate can have": "the map can have",
    "the terms of the rates": "the gains and losses",
    "in each unit of time": "at each step",
}
"""What a map has in place of each term for flows."""
_FLOW_TERM = re.compile(rf"\b(?:{'|'.join(_IN_STEPS)})\b", re.IGNORECASE)


def in_words_of(scenario: Scenario, text: str) -> str:
    """Return the text with "isocline" for "nullcline" if asked, and for a map in a map's terms."""
    text = _NULLCLINE.sub(_isocline, text) if scenario.isoclines else text
    if not scenario.model.discrete:
        return text
    own = " ".join([scenario.model.equations, *scenario.model.given_names]).lower()

    def in_steps(found: re.Match[str]) -> str:
        if (term := found[0].lower()) in own:  # it is a user's name for something
            return found[0]
        words = _IN_STEPS.get(term, term)
        return words.capitalize() if found[0][0].isupper() else words

    return _FLOW_TERM.sub(in_steps, text)


def _isocline(found: re.Match[str]) -> str:
    """Return the replacement for one match, keeping its case and turning "a" into "an"."""
    article = f"{found[1][0]}n " if found[1] else ""
    return f"{article}{'I' if found[2] == 'N' else 'i'}socline"
