"""The headline of some presets' verdicts, and the fates of their starts, in words."""

import pytest

from lvapp.analysis import Analysis
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model
from lvapp.page.switching import presets_of, with_equations

REGIMES = {
    "Coexistence": ("Stable coexistence", {"Both persist"}),
    "Species 1 wins": ("Species 1 wins", {"Species 1 wins"}),
    "Species 2 wins": ("Species 2 wins", {"Species 2 wins"}),
    "Founder control": ("Founder control", {"Species 1 wins", "Species 2 wins"}),
}
# By the name of a preset: the verdict, and the fates of the preset's own starts.
CLAIMS = REGIMES | {
    "Identical niches": ("Neutral coexistence", {"Both persist"}),
    "Equal competitors": REGIMES["Coexistence"],
    "Gause’s yeasts": REGIMES["Species 2 wins"],
    "Two firms": REGIMES["Coexistence"],
    "Host and pathogen": ("Neutral cycles", {"Periodic orbit"}),
    "A refuge": ("Damped oscillations", {"Both persist"}),
    "Sated": ("Limit cycle", {"On the limit cycle"}),
    "No self-limitation": ("Unstable equilibria", {"Still changing"}),
    "Weak": REGIMES["Coexistence"],
    "Runaway": ("Runaway growth", {"Blows up"}),
    "One-sided": REGIMES["Coexistence"],
    "Saturating": REGIMES["Coexistence"],
    "Obligate": ("Bistability", {"Both persist", "Both die out"}),
    "Classic cycles": ("Neutral cycles", {"Periodic orbit"}),
    "Hare and lynx": ("Neutral cycles", {"Periodic orbit"}),
    "Damped cycles": ("Damped oscillations", {"Both persist"}),
    "Too few prey": ("The predators die out", {"Predators die out"}),
    "Growing swings": ("Growing oscillations", {"Still changing"}),
    "Damped": ("Damped oscillations", {"Still changing"}),
    "Enriched": ("Limit cycle", {"On the limit cycle"}),
    "Logistic growth": ("Stable equilibrium", {"At equilibrium"}),
    "Two states": ("Bistability", {"At equilibrium"}),
    "Tipped": ("Stable equilibrium", {"At equilibrium"}),
    "Taking turns": ("Heteroclinic cycle", {"Still changing"}),
    "Together": ("Stable coexistence", {"All three persist"}),
    "Three levels": ("Stable coexistence", {"All three persist"}),
    "Too little": ("Carnivores die out", {"Carnivores die out"}),
    "Overshoot": ("Damped oscillations", {"Settled"}),
    "Smooth approach": ("Stable fixed point", {"Settled"}),
    **{f"Period {n}": (f"Cycle of period {n}", {"On the cycle"}) for n in (2, 3, 4)},
    "Chaos": ("Probably chaotic", {"Probably chaotic"}),
    "Growth": ("Geometric growth", {"Still changing"}),
    "Decline": ("Geometric decline", {"Still changing"}),
    "Slow growth": ("Stable fixed point", {"Settled"}),
    "Fast growth": ("Stable fixed point", {"Settled"}),
    "Too few young": ("Extinction", {"Settled"}),
    "Crash": ("Damped oscillations", {"It died out at t = 1"}),
    "Boom and bust": ("Growing oscillations", {"Still changing"}),
    "Slow hosts": ("Growing oscillations", {"Still changing"}),
    "Crowded hosts": ("Damped oscillations", {"Still changing"}),
    "Invariant circle": ("Invariant circle", {"On the invariant circle"}),
    "Too few hosts": ("Parasitoids die out", {"Parasitoids die out"}),
    "Three ages": ("Geometric growth", {"Still changing"}),
    "Long-lived adults": ("Geometric decline", {"Still changing"}),
    "Breeding once": ("Geometric growth, in waves", {"Still changing"}),
    "Rabbits and sheep": ("Founder control", {"x wins", "y wins"}),
}
MODELS = [*(model for model in CATALOGUE.values() if model.family), example_model()]
PRESETS = {(m.id, name): s for m in MODELS for name, _, s in presets_of(m) if name in CLAIMS}


@pytest.mark.parametrize("key", PRESETS, ids=" ".join)
def test_a_preset_has_its_headline_and_fates(key):
    analysis = Analysis(PRESETS[key])
    fates = {fate for fate, _ in fates_of(analysis)}
    assert (verdict_of(analysis).headline, fates) == CLAIMS[key[1]]


# What the mathematics of each gallery entry's presets calls for, in the textbook's term.
ENTRIES = {
    ("exponential", "Growth"): "Exponential growth",
    ("exponential", "Decline"): "Exponential decay",
    ("gompertz", "Gompertz growth"): "Stable equilibrium",
    ("allee", "Strong effect"): "Allee threshold",
    ("allee", "Weak effect"): "Stable equilibrium",
    ("spruce-budworm", "Refuge or outbreak"): "Bistability",
    ("sis", "Endemic"): "Endemic equilibrium",
    ("sis", "Dying out"): "Disease-free equilibrium",
    ("sir", "Epidemic"): "An epidemic that burns out",
    ("sir", "Herd immunity"): "No epidemic",
    ("seir", "Epidemic"): "An epidemic that burns out",
    ("sir-vaccination", "Eradication"): "Disease-free equilibrium",
    ("linear", "Node"): "Stable node",
    ("linear", "Saddle"): "Saddle point",
    ("linear", "Spiral"): "Stable spiral",
    ("linear", "Centre"): "Centre",
    ("slope-field", "Converging"): "Solutions converge",
    ("slope-field", "Diverging"): "Solutions diverge",
    ("slope-field", "Antiderivatives"): "Parallel solutions",
    ("driven-oscillator", "Beats"): "Beats",
    ("driven-oscillator", "Pure resonance"): "Resonance",
    ("pitchfork", "Supercritical"): "Bistability",
    ("logistic", "Logistic growth"): "Stable equilibrium",
    ("hysteresis", "Two states"): "Bistability",
    ("rosenzweig-macarthur", "Damped"): "Damped oscillations",
    ("rosenzweig-macarthur", "Enriched"): "Limit cycle",
    ("predator-prey-logistic", "Too few prey"): "The predators die out",
    ("competition-3", "Taking turns"): "Heteroclinic cycle",
    ("mutualism-saturating", "Saturating"): "Stable coexistence",
}


def preset(model, name):
    return next(scenario for own, _, scenario in presets_of(CATALOGUE[model]) if own == name)


@pytest.mark.slow
@pytest.mark.parametrize("key", ENTRIES, ids=" ".join)
def test_an_entry_and_its_equations_typed_have_the_same_headline(key):
    scenario = Analysis(preset(*key)).pinned()
    for one in (scenario, with_equations(scenario, scenario.model.equations)):
        verdict = verdict_of(Analysis(one))
        assert (verdict.headline, bool(verdict.method)) == (ENTRIES[key], True)


def test_an_entry_names_its_outcomes_and_leaves_its_numbers_to_its_quantities():
    assert verdict_of(Analysis(preset("chemostat", "Washout"))).headline == "Washout"
    assert "approach (R*, N*)" in verdict_of(Analysis(preset("chemostat", "Steady culture"))).reason
    assert verdict_of(Analysis(preset("sir", "Epidemic"))).reason.startswith("R₀ > 1.")
    # Vaccination leaves R₀ above 1, and lowers only the effective number.
    assert "R₀" not in verdict_of(Analysis(preset("sir-vaccination", "Eradication"))).reason
