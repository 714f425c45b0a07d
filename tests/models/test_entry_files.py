"""A file dropped into the catalogue's folder is an entry, and a bad one says where it is wrong."""

import re
import shutil
from pathlib import Path

import pytest

from lvapp.link.presets import check_presets, scenario_of
from lvapp.models import catalogue
from lvapp.models.entry_files import EntryError, read_folder
from lvapp.models.model import SHARED, Topic
from tests.harness.claims import check_claims
from tests.harness.servers import ROOT

FOLDER = Path(catalogue.__file__).parent
(MANUAL,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/gallery.md").read_text("utf-8"), re.S)


def entry(folder, text=MANUAL, name="example"):
    (folder / f"{name}.toml").write_text(text, "utf-8")
    model = read_folder(folder)[name]
    check_presets(model)
    return model


def test_the_example_in_the_manual_is_as_it_claims(tmp_path):
    model = entry(tmp_path)
    for preset in model.presets:
        check_claims(scenario_of(model, preset), preset.claims)


def test_a_file_takes_its_place_in_its_topic(tmp_path):
    for name in ("competition", "logistic", "hysteresis"):
        shutil.copy(FOLDER / f"{name}.toml", tmp_path)
    assert entry(tmp_path).topic is Topic.ONE_SPECIES
    entry(tmp_path, MANUAL.replace("place = 45\n", ""), "a-last-one")
    order = ["logistic", "example", "hysteresis", "a-last-one", "competition"]
    assert [*read_folder(tmp_path)] == order


def test_a_file_from_windows_reads_the_same(tmp_path):
    (tmp_path / "example.toml").write_bytes(MANUAL.replace("\n", "\r\n").encode("utf-8-sig"))
    assert read_folder(tmp_path)["example"].presets == entry(tmp_path).presets


def test_a_preset_inherits_values_and_sets_keys_of_a_link(tmp_path):
    model = entry(tmp_path)
    scenario = scenario_of(model, model.presets[1])
    assert (scenario.values, scenario.log_scale) == ((2, 1.5, 0.5), True)


def test_a_parameter_belongs_to_a_variable_or_is_shared():
    assert [p.species for p in catalogue.CATALOGUE["chemostat"].parameters] == [0, 0, 1, 1, 1]
    assert {p.species for p in catalogue.CATALOGUE["competition-3"].parameters} == {SHARED}


def test_an_outcome_is_named_by_the_variables_that_persist():
    named = catalogue.CATALOGUE["chemostat"].outcome_named
    assert [named(present).name for present in ([0], [0, 1])] == ["Washout", "Steady culture"]
    assert named([1]) is None


@pytest.mark.parametrize(
    ("good", "bad", "named"),
    [
        ('title = "', "title = ", "line 1"),
        ("summary =", "sumary =", "summary: Field required. sumary: Extra"),
        ('"One species"', '"Islands"', "topic: Input should be 'One species'"),
        ("I*(1 - S/P)", "I*(1 - S/P", "equations: "),
        ('S = "species"', 'N = "species"', "variables: .* S"),
        ("E*S/P", "E*S/Q", "parameters: .* Q"),
        ("[0.1, 4]", "[4, 0.1]", "parameters.I: slider"),
        ("[0.1, 4]", "[-1, 4]", "parameters.I: slider: .* 0 or greater"),
        ('"positive"', '"big"', "parameters.P.domain"),
        ('"positive"', '"positive", of = "X"', "parameters.P: of must be S"),
        ("I = 2, ", "", "presets.1: values: "),
        ("{ E = 1.5 }", "{ e = 1.5 }", "presets.2: values: "),
        ("{ E = 1.5 }", "{ E = -1 }", "presets.2: values.E: "),
        ("{ E = 1.5 }", "{ E = inf }", "presets.2.values.E: "),
        ("[[0], [0.5]]", "[[0, 1]]", "presets.1: starts: "),
        ("[[0], [0.5]]", "[[-1]]", "presets.1: starts: .* signed"),
        ("duration = 2\n", "duration = 0\n", "presets.1.duration"),
        ("duration = 2\n", "duration = 2\nwindow = [1, 0]\n", "presets.1: .*window"),
        ("scale=log", "scale=huge", "presets.2: link: scale must be"),
        ("I*P/(I + E)", "I*P/(I + X)", "quantities.richness: formula: .* X"),
        ('formula = "I*P/(I + E)"', 'measure = "peak"', "quantities.richness: of: "),
        ('formula = "I*P/(I + E)"', "", "quantities.richness: formula: "),
        ("[quantities.richness]", "[quantities.P]", "quantities.P: its key"),
        ('"S >= richness"', '"S"', "quantities.half: unless: "),
        ('persist = ["S"]', 'persist = ["X"]', "outcomes.1: persist must be S"),
        ("place = 45", 'swept = "X"', "swept: "),
        ("place = 45", 'conserved = ["S", "I"]', "conserved: it needs a family"),
    ],
)
def test_a_mistake_is_refused_with_the_file_and_the_key(tmp_path, good, bad, named):
    assert good in MANUAL
    with pytest.raises(EntryError, match=f"^example.toml: .*{named}"):
        entry(tmp_path, MANUAL.replace(good, bad))


@pytest.mark.parametrize("name", ["custom", "My model"])
def test_a_name_that_a_link_cannot_have_is_refused(tmp_path, name):
    with pytest.raises(EntryError, match="its name"):
        entry(tmp_path, name=name)


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({}, "basis"),
        ({"basis": "Algebra."}, "must claim something"),
        ({"basis": "Algebra.", "ends": [[0.4], [0.5]]}, "ends: claimed"),
        ({"basis": "Algebra.", "ends": [[0.4]]}, "ends: claimed"),
        ({"basis": "Algebra.", "equilibria": []}, "equilibria: claimed"),
        ({"basis": "Algebra.", "quantities": {}}, "quantities: claimed"),
        ({"basis": "Algebra.", "equilibria": [{"at": [0.4], "kind": "unstable"}]}, "equilibria"),
        ({"basis": "Algebra.", "quantities": {"richness": "none"}}, "quantities: claimed"),
    ],
)
def test_a_missing_or_false_claim_fails(tmp_path, claims, message):
    model = entry(tmp_path)
    with pytest.raises(AssertionError, match=message):
        check_claims(scenario_of(model, model.default), claims)
