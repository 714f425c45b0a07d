"""The example trajectories beside the Steps."""

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.figures.plots import plots_of
from lvapp.figures.traces import untyped
from lvapp.link import read_link


def drawn(link):
    plots = plots_of(Analysis(read_link(link)), (400, 300), (400, 200))
    curves = [t for t in plots.series["data"] if t["name"].startswith("species")]
    return plots, sum(np.isfinite(untyped(trace["y"])).sum() for trace in curves)


@pytest.mark.parametrize(
    "link",
    [
        "model=competition",
        "model=competition&window=500,600,500,600",
        "model=sir",
        "model=ricker",
        "model=slope-field",
        "model=custom&equations=x'=y;y'=-x",
    ],
)
def test_steps_with_no_start_has_curves_that_the_pointer_cannot_take(link):
    plots, points = drawn(f"{link}&page-view=steps")
    assert points > 10
    assert not untyped(plots.tracks["times"]).size


@pytest.mark.parametrize("more", ["", "&page-view=steps&quiz-answer=hidden"])
def test_there_is_no_example_in_explore_or_in_a_question(more):
    assert drawn(f"model=competition{more}")[1] == 0
