"""The once-a-period values of the long-run response against a parameter, as dots."""

import numpy as np

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.section import Section
from lvapp.figures import style
from lvapp.figures.traces import markers
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array


def dots_of(section: Section, variable: int, repeating: bool) -> Array:
    """Return the values and heights of the responses that repeat, or of the irregular ones."""
    parts = [
        np.array([np.full(one.points.shape[1], value), one.points[variable]])
        for value, found in zip(section.values, section.sightings, strict=True)
        for one in found
        if one.points is not None and repeating != (one.attractor.behaviour is Behaviour.IRREGULAR)
    ]
    return np.hstack([np.zeros((2, 0)), *parts])


def section_traces(view: Viewport, section: Section, variable: int) -> list[Json]:
    """Return pale dots for irregular motion, and over them those of the responses that repeat."""
    kinds = (("irregular", style.FADED_SPECIES, 0.8), ("responses", style.SPECIES, 1.6))
    return [
        markers(
            name,
            view,
            dots_of(section, variable, name == "responses"),
            "circle",
            size,
            colours[variable],
            colours[variable],
        )
        for name, colours, size in kinds
    ]
