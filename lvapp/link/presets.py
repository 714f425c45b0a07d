"""The scenario of a preset, with the further link keys that it sets."""

from lvapp.link import read_pairs, with_pair
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.entry_files import located
from lvapp.models.model import Model, Preset
from lvapp.scenario import Scenario


def scenario_of(model: Model, preset: Preset) -> Scenario:
    """Return all that one of a model's presets sets, such as its axes and curves."""
    scenario = Scenario.of(model, preset)
    for key, text in read_pairs(preset.link).items():
        scenario = with_pair(scenario, key, text)
    return scenario


def check_presets(model: Model) -> None:
    """Raise EntryError if a link could not hold the window or the further keys of a preset."""
    for number, preset in enumerate(model.presets, 1):
        with located(f"{model.id}.toml: presets.{number}: link"):
            scenario = scenario_of(model, preset)
        if preset.window:
            with located(f"{model.id}.toml: presets.{number}"):
                with_pair(scenario, "window", ",".join(map(str, preset.window)))


for _model in CATALOGUE.values():
    check_presets(_model)
