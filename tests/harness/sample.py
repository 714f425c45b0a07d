"""The models over which a costly test of a mechanism runs. The contract test has every one."""

from lvapp.models.catalogue import CATALOGUE

UNLIKE = {
    "gompertz": "a rate that is undefined at 0",
    "spruce-budworm": "one variable with several equilibria, and parameters that can mimic others",
    "fold": "one variable of either sign",
    "slope-field": "rates that change without repeating, and another letter for the time",
    "seasonal-logistic": "rates that repeat",
    "chemostat": "a variable that is supplied from outside",
    "pendulum": "endless equilibria",
    "sir": "a conserved total",
    "essential-resources": "four variables, and corners",
}
"""Entries of no family, each with the structure that it alone brings."""
SAMPLE = {name: model for name, model in CATALOGUE.items() if model.family or name in UNLIKE}
