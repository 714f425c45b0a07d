"""What the page shows of a scenario, with its words as markup."""

import numpy as np

from lvapp.page import steps, teach
from lvapp.page.explore import equilibria, stage
from lvapp.page.markup import markup_of
from lvapp.page.picture import Picture, Screen

WORDS = {
    "verdict": stage.verdict,
    "description": stage.described,
    "equilibria": equilibria.listed,
    "steps": steps.worked,
    "activity": teach.activity_panel,
}


@np.errstate(all="ignore")
def picture(scenario, plane=(680, 590), series=(380, 220), look="light"):
    shown = Picture(scenario, Screen(plane, series, look))
    words = {name: markup_of(render(shown)) for name, render in WORDS.items()}
    return shown.plots() | words | {"fates": shown.fates}
