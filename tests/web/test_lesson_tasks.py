"""Sharing and printing a lesson, and a department's folder, through the page's callbacks."""

import re
import tomllib

import pytest

from lvapp.link import read_link
from lvapp.page.actions import Entry
from lvapp.page.lesson import department
from lvapp.page.markup import markup_of
from lvapp.web.release import release_id
from lvapp.web.server import create_app
from tests.harness.calls import Visitor
from tests.harness.page import decoded
from tests.harness.servers import ROOT

FILE, LINK = (
    (ROOT / f"tests/teaching/format-1.{kind}").read_text("utf-8") for kind in ("toml", "link")
)
DRAFT = tomllib.loads(FILE)


@pytest.fixture(scope="module")
def visitor():
    return Visitor(create_app().server.test_client())


def ask(visitor, task, **needs):
    return visitor.change("lesson-asked", {"task": task, **needs})


def pages(visitor, **needs):
    while "work" in (told := ask(visitor, "page", **needs)["lesson-told"]):
        needs["work"] = told["work"]
    return told


def answers_in(answer):
    links = re.findall(r'"children": "(https://a\.example/#[^"]+)"', answer.text("shared"))
    return [read_link(link).activity.lesson.steps[1].answer for link in links]


def test_students_get_a_qr_code_and_no_answers(visitor):
    offer = ask(visitor, "share", draft=DRAFT)
    assert '"qr"' in offer.text("shared")
    assert answers_in(offer) == ["", "The second: 100 < 1.6 × 80."]
    visitor.enter("address", LINK)
    assert answers_in(visitor.change("open-sharing")) == answers_in(offer)
    visitor.enter("put", "K1=90")
    assert answers_in(visitor.change("open-sharing")) == [""]


def test_no_report_answers_an_open_question(visitor):
    visitor.enter("address", f"{LINK.strip()}&lesson-step=2")
    assert "give the answer away" in visitor.change("open-report").error


def test_the_worksheet_hides_what_the_key_gives(visitor):
    told = pages(visitor, draft=DRAFT, step=2)
    assert "Which species is left" in told["worksheet"]
    assert not re.search("wins|The second", told["worksheet"])
    assert re.search(
        r"author’s answer.*100 &lt; 1\.6.*app’s verdict.*Species 2 wins", told["key"], re.S
    )
    for part, solved in (("worksheet", False), ("key", True)):
        plane, _ = re.findall(r'data-figure="(.*?)"', told[part])
        names = {
            trace["name"] for trace in told["figures"][plane]["data"] if len(decoded(trace["x"]))
        }
        assert ("trajectories" in names, "stable" in names) == (solved, solved)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["map", "branches", "robustness"])
def test_a_sweep_prints_as_its_diagram(visitor, kind):
    step = {"link": f"model=logistic&quota-1=5&page-view=sweep&sweep-kind={kind}"}
    told = pages(visitor, draft=DRAFT | {"step": [step]})
    assert list(told["figures"]) == ["sweep"]
    assert "not yet sharp" not in str(told["figures"]["sweep"]["layout"])


def test_a_step_pins_its_picture_and_a_copy_has_no_author(visitor):
    link = "lesson-step=alpha,2&projector=1&class-part=2&large-plot=series"
    step = read_link(ask(visitor, "picture", link=link)["lesson-told"]["link"])
    assert (step.activity, step.projector, step.class_part) == (None, False, None)
    assert all((step.window, step.ceiling, step.large_series))
    assert "author" not in ask(visitor, "copy", link=LINK)["lesson-told"]["table"]


def test_a_folder_is_offered_without_its_broken_file(tmp_path, monkeypatch, caplog):
    (tmp_path / "1.toml").write_text("format = 1\ntitle = Oops")
    (tmp_path / "2.toml.txt").write_text(FILE, "utf-16")
    (tmp_path / "slides.pdf").write_text("not a lesson")
    monkeypatch.setenv("LVAPP_LESSONS", str(tmp_path))
    menu = markup_of(department.menu_items())
    assert re.findall(r">([^<]+)</button>", menu) == ["1.toml cannot be opened", "Who wins?"]
    assert "“1.toml” cannot be opened. Line 2" in caplog.text
    assert release_id(menu) != release_id()
    opened = department.open_offered(read_link(""), Entry("open_offered", "2.toml.txt"))
    assert opened.activity.lesson == read_link(LINK).activity.lesson
    assert opened.activity.packed  # so its link needs no folder

    monkeypatch.setenv("LVAPP_LESSONS", str(tmp_path / "missing"))
    assert department.menu_items() == []
    assert "missing cannot be read" in caplog.text
