"""The built-in models, in the order of the gallery. Each is a TOML file in this folder."""

from pathlib import Path

from lvapp.models.entry_files import read_folder

CATALOGUE = read_folder(Path(__file__).parent)
DEFAULT_MODEL = CATALOGUE["competition"]
