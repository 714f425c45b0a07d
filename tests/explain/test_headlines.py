"""The headline of some presets' verdicts, and the fates of their starts, in words."""

import pytest

from lvapp.analysis import Analysis
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model
from lvapp.page.switching import presets_of

REGIMES = {
    "Coexistence": ("Stable coexistence", {"Both persist"}),
    "Species 1 wins": ("Species 1 wins", {"Species 1 wins"}),
    "Species 2 wins": ("Species 2 wins", {"Species 2 wins"}),
    "Founder control": ("Founder control", {"Species 1 wins", "Species 2 wins"}),
}
# By the name of a preset: the verdict, and the fates of the preset's own starts.
CLAIMS = REGIMES | {
    "Identical niches": ("Neutral line", {"Both persist"}),
    "Equal competitors": REGIMES["Coexistence"],
    "Gause’s yeasts": REGIMES["Species 2 wins"],
    "Two firms": REGIMES["Coexistence"],
    "Host and pathogen": ("Endless cycles", {"Cycles for ever"}),
    "A refuge": ("Damped cycles", {"Both persist"}),
    "Sated": ("Limit cycle", {"On the limit cycle"}),
    "No self-limitation": ("No stable state", {"Still on its way"}),
    "Weak": REGIMES["Coexistence"],
    "Runaway": ("Runaway growth", {"Runs away"}),
    "One-sided": REGIMES["Coexistence"],
    "Saturating": REGIMES["Coexistence"],
    "Obligate": ("The start decides", {"Both persist", "Both die out"}),
    "Classic cycles": ("Endless cycles", {"Cycles for ever"}),
    "Hare and lynx": ("Endless cycles", {"Cycles for ever"}),
    "Damped cycles": ("Damped cycles", {"Both persist"}),
    "Too few prey": ("The predators die out", {"Predators die out"}),
    "Growing swings": ("Growing swings", {"Still on its way"}),
    "Damped": ("Damped cycles", {"Still on its way"}),
    "Enriched": ("Limit cycle", {"On the limit cycle"}),
    "Logistic growth": ("One stable state", {"At rest"}),
    "Two states": ("Two stable states", {"At rest"}),
    "Tipped": ("One stable state", {"At rest"}),
    "Taking turns": ("They take turns", {"Still on its way"}),
    "Together": ("All three persist", {"All three persist"}),
    "Three levels": ("All three persist", {"All three persist"}),
    "Too little": ("Carnivores die out", {"Carnivores die out"}),
    "Overshoot": ("Damped oscillations", {"At rest"}),
    "Smooth approach": ("Stable fixed point", {"At rest"}),
    **{f"Period {n}": (f"Cycle of period {n}", {"On the cycle"}) for n in (2, 3, 4)},
    "Chaos": ("Probably chaotic", {"Probably chaotic"}),
    "Growth": ("Geometric growth", {"Still on its way"}),
    "Decline": ("Geometric decline", {"Still on its way"}),
    "Slow growth": ("Stable fixed point", {"At rest"}),
    "Fast growth": ("Stable fixed point", {"At rest"}),
    "Too few young": ("It dies out", {"At rest"}),
    "Crash": ("Damped oscillations", {"It died out at t = 1"}),
    "Boom and bust": ("Growing swings", {"Still on its way"}),
    "Slow hosts": ("Growing swings", {"Still on its way"}),
    "Crowded hosts": ("Damped oscillations", {"Still on its way"}),
    "Invariant circle": ("Invariant circle", {"On the invariant circle"}),
    "Too few hosts": ("Parasitoids die out", {"Parasitoids die out"}),
    "Three ages": ("Geometric growth", {"Still on its way"}),
    "Long-lived adults": ("Geometric decline", {"Still on its way"}),
    "Breeding once": ("Geometric growth, in waves", {"Still on its way"}),
    "Rabbits and sheep": ("Founder control", {"x wins", "y wins"}),
    "Van der Pol": ("Limit cycle", {"On the limit cycle"}),
    "Pendulum": ("Many stable states", {"At rest"}),
    "Epidemic": ("A line of equilibria", {"At rest"}),
    "Slope field": ("The rates change with x", {"Still changing"}),
    "Seasonal SIR": ("Repeats every 2 periods", {"On the periodic response"}),
    "SEIR": ("A surface of equilibria", {"Still on its way"}),
    "Two resources": ("One stable state found", {"Still on its way"}),
}
MODELS = [*(model for model in CATALOGUE.values() if model.family), example_model()]
PRESETS = {(m.id, name): s for m in MODELS for name, _, s in presets_of(m) if name in CLAIMS}


@pytest.mark.parametrize("key", PRESETS, ids=" ".join)
def test_a_preset_has_its_headline_and_fates(key):
    analysis = Analysis(PRESETS[key])
    fates = {fate for fate, _ in fates_of(analysis)}
    assert (verdict_of(analysis).headline, fates) == CLAIMS[key[1]]
