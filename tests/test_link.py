import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.errors import InputError
from lvapp.link import read_link, salvage_link, write_link
from tests.harness.cases import as_link, competitions

FORMAT_1 = (
    "model=competition&r1=1.5&r2=0.25&K1=1e9&K2=80&a12=0.537&a21=0&start=10,1e-20;0,60&duration=40"
    "&window=0,300,5,220&ceiling=130&show=signs,eigenvectors&scale=log&selected=2&projector=1"
)


def test_a_stored_link_of_format_1_opens_whole():
    scenario = read_link(f"https://example.org/tools/lv/?from=notes#format=1&{FORMAT_1}")
    assert scenario.values == (1.5, 0.25, 1e9, 80, 0.537, 0)
    assert scenario.starts == ((10, 1e-20), (0, 60))
    assert (scenario.duration, scenario.window, scenario.ceiling) == (40, (0, 300, 5, 220), 130)
    assert (scenario.layers, scenario.selected) == (("signs", "eigenvectors"), 1)
    assert scenario.log_scale
    assert scenario.projector
    assert write_link(scenario) == FORMAT_1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,5", 0.5),
        ("0,125", 0.125),
        ("1e+2", 100),
        ("5e−1", 0.5),
        ("%202%2E5", 2.5),
        (".5", 0.5),
        ("−0", 0),
        ("2/3", 2 / 3),
        ("0,3 / 0.1", 3),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert read_link(f"a21={text}").values[-1] == value


@pytest.mark.parametrize(
    ("link", "named"),
    [
        *[
            (f"K1={bad}", "K1")
            for bad in (
                "",
                "abc",
                "nan",
                "inf",
                "0",
                "−5",
                "1e999",
                "1_0",
                "1,000",
                "1/0",
                "1/2/3",
                "/",
            )
        ],
        ("a12=1e-999", "too small"),
        ("r2=-1", "r2"),
        ("start=-5,3", "start 1"),
        ("start=1,2;3", "start 2"),
        ("start=" + "1,1;" * 201, "limit is 200"),
        ("start=" + "1,1;" * 100_000, "too long"),
        ("duration=0", "duration"),
        ("window=5,1,0,1", "window"),
        ("window=1,1.00000001,0,1", "window"),
        ("model=logistic&equations=x'=x", "custom"),
        ("model=custom", "equations"),
        ("model=logistic&start=1,2", "start 1"),
        ("model=food-chain&view=1", "view"),
        ("model=rossler", "rossler"),
        ("model=lorenz", "Did you mean lorenz-63?"),
        ("format=2", "format"),
        ("k1=5", "Did you mean K1?"),
        ("show=ghosts", "show"),
        ("user-set=all", "user-set"),
        ("earlier-values=<b>:1", "earlier-values"),
        ("earlier-starts=x,y:1", "earlier-starts"),
        ("start=1,1&selected=2", "selected"),
        ("https://example.org/?a12=2", "#"),
    ],
    ids=lambda text: text[:30],
)
def test_a_refusal_names_the_field(link, named):
    with pytest.raises(InputError) as refusal:
        read_link(link)
    assert named in str(refusal.value)


@pytest.mark.parametrize("link", ["model=competitoin", "model=competition&equations=x'=1"])
def test_a_bad_model_gets_one_message_and_the_rest_is_kept(link):
    scenario, messages = salvage_link(f"{link}&start=1,2")
    assert (scenario.starts, len(messages)) == (((1, 2),), 1)


def test_the_rest_of_a_bad_link_is_kept():
    scenario, messages = salvage_link("K1=0&a12=2&start=1,2;-3,4;5,6", read_link("K1=55&start=9,9"))
    assert (scenario.values[2], scenario.values[4]) == (55, 2)
    assert scenario.starts == ((1, 2), (5, 6))
    assert len(messages) == 2


@pytest.mark.parametrize("link", ["model=rossler&sigma=10", "K1=55&start=-1,1"])
def test_a_hopeless_link_leaves_the_current_work(link):
    current = read_link("K1=55&start=9,9")
    assert salvage_link(link, current)[0] == current


@given(competitions(), st.lists(st.tuples(*[st.just(0) | st.floats(1e-300, 1e15)] * 2), max_size=5))
def test_round_trip(p, starts):
    scenario = read_link(as_link(p, starts))
    assert read_link(write_link(scenario)) == scenario
    assert scenario.starts == tuple(starts)


_KEYS = st.sampled_from([pair.split("=")[0] for pair in FORMAT_1.split("&")]) | st.text(max_size=4)
_VALUES = st.text("0123456789.,;e+-−%=# ", max_size=16) | st.text(max_size=8)


@settings(max_examples=400)
@given(st.lists(st.tuples(_KEYS, _VALUES).map("=".join), max_size=6).map("&".join))
def test_any_text_gives_a_valid_scenario(link):
    scenario, messages = salvage_link(link)
    assert read_link(write_link(scenario)) == scenario
    assert all(message.isprintable() for message in messages)
