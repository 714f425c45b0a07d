import doctest
import json

import numpy as np
import pytest
from plotly.graph_objects import Figure

import lvapp.api
from lvapp.cli import main
from lvapp.link import write_link
from lvapp.models.custom import example_model
from lvapp.page.switching import presets_of
from tests.harness.sample import SAMPLE


def test_the_record_is_the_commands(capsys):
    main(["analyse", "a12=1.6&a21=1.2&start=60,20"])
    assert lvapp.analyse(a12=1.6, a21=1.2, start=[(60, 20)]) == json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("link", "keys", "same"),
    [
        (
            "https://a.example/#K1=50&K2=7&start=1,2",
            {"K1": np.int64(60), "start": None},
            "K1=60&K2=7",
        ),
        ("", {"start": (60, 20)}, "start=60,20"),
        ("", {"start": np.array([[1.0, 2], [3, 4]]), "selected": 2}, "start=1,2;3,4&selected=2"),
        ("model=logistic", {"start": [5, 70], "quota_1": 2}, "model=logistic&start=5;70&quota-1=2"),
        ("", {"run_events": (5, 1, "*0.25"), "show": ["signs"]}, "run-events=5,1,*0.25&show=signs"),
        ("", {"name_1": "A&B #1 %", "projector": True}, "name-1=A%26B%20%231%20%25&projector=1"),
        ("", {"equations": ["x'=K_m+y", "y'=-x"], "K_m": 2}, "equations=x'=K_m+y;y'=-x&K_m=2"),
    ],
)
def test_keywords_are_the_keys_of_a_link(link, keys, same):
    assert lvapp.analyse(link, **keys)["link"] == lvapp.analyse(same)["link"]


@pytest.mark.parametrize("function", [lvapp.analyse, lvapp.plot])
@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"K1": -1}, "must be greater than 0"),
        ({"K1": float("nan")}, "finite number"),
        ({"K1": "1&K2=5"}, "finite number"),
        ({"K3": 1}, "not a key"),
        ({"K1": object()}, "takes a number"),
        ({"link": 5}, "A link is text"),
    ],
)
def test_bad_input_raises_value_error(function, keys, cause):
    with pytest.raises(ValueError, match=cause):
        function(**keys)


def test_the_figure_has_the_logistic_curve_on_its_second_axes():
    figure = lvapp.plot(model="logistic", r=0.5, K=50, start=[2])
    curve = next(figure.select_traces({"name": "species 1"}))
    time, size = (np.array(axis, float)[~np.isnan(curve.x)] for axis in (curve.x, curve.y))
    assert (curve.xaxis, curve.yaxis, len(time) > 10) == ("x2", "y2", True)
    assert size == pytest.approx(50 / (1 + 24 * np.exp(-0.5 * time)), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", [*SAMPLE.values(), example_model()], ids=lambda model: model.id)
def test_every_model_gives_a_valid_figure(model):
    figure = lvapp.plot(write_link(presets_of(model)[-1][2]), noise_size=0.05)
    assert isinstance(figure, Figure)
    assert {trace.xaxis for trace in figure.data} == {None, "x2"}


def test_the_examples_in_the_docstrings_hold():
    assert doctest.testmod(lvapp.api) == (0, 2)
