"""A lesson's file and its link: what they mean, and what is said of broken ones."""

import base64
import random
import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.errors import InputError
from lvapp.link import read_link, salvage_link, write_link
from lvapp.link.lesson_keys import MAX_PACKED
from lvapp.link.lessons import checked, lesson_link, open_file
from lvapp.page.turning import BACK, FORWARD, turned
from lvapp.scenario import MAX_STARTS
from lvapp.scenario.lesson import Lesson, Step
from lvapp.teaching.lesson_file import MAX_BYTES, lesson_of, write_lesson
from lvapp.teaching.lessons import LESSONS
from tests.harness.page import decoded
from tests.harness.pictures import picture

FILE, LINK = (
    Path(__file__).with_name(f"format-1.{kind}").read_text("utf-8") for kind in ("toml", "link")
)
HEAD = 'format = 1\ntitle = "A"\n[[step]]\nlink = "model=logistic"\n'


def opened(text, encoding="utf-8"):
    return open_file("week.toml", text.encode(encoding))[0]


def link_of(content):
    return f"lesson-text={base64.urlsafe_b64encode(zlib.compress(content)).decode()}"


def test_a_stored_file_and_link_of_format_1_open():
    lesson = opened(FILE)
    assert read_link(LINK).activity.lesson == lesson
    assert (lesson.title, lesson.author) == ("Who wins?", "Écologie 201")
    first, second, third = lesson.steps
    assert first.text.endswith("capacity.\nSo <b>both</b> **persist**, at $N^*$.")
    assert (second.answer, second.unlabelled) == ("The second: 100 < 1.6 × 80.", ("a12",))
    assert (second.show_trajectories, third.show_trajectories) == (False, True)
    at = [read_link(f"{LINK.strip()}&lesson-step={n}") for n in (1, 2, 3)]
    assert [sorted(one.values) for one in at] == [
        [0.3, 0.5, 1, 1, 80, 100],
        [0.3, 1, 1, 1.6, 80, 100],
        [0.5, 10, 100],
    ]
    assert not at[1].projector
    assert all(read_link(write_link(one)) == one for one in at)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, ending):
    text = FILE.replace("Two rivals", "Où est l’équilibre ? Très près")
    assert opened(text.replace("\n", ending), encoding) == opened(text)


@pytest.mark.parametrize("name", LESSONS)
def test_a_built_in_lesson_saves_as_a_file_that_is_not_built_in(name):
    lesson = opened(write_lesson(LESSONS[name]))
    for ours, theirs in zip(LESSONS[name].steps, lesson.steps, strict=True):
        assert replace(theirs, link=ours.link) == ours
        assert read_link(theirs.link) == read_link(ours.link)
    assert not read_link(lesson_link(lesson)).activity.name


WORDS = st.text(st.characters(exclude_categories=("Cc", "Cs")) | st.sampled_from("\"'\\\n\t#&%"))


@given(WORDS, WORDS, WORDS)
def test_any_words_come_back_from_a_file_and_from_a_link(author, text, question):
    step = {"link": "model=logistic", "text": text, "question": question[:300]}
    lesson = checked(lesson_of({"format": 1, "title": "A", "author": author[:80], "step": [step]}))
    assert lesson.steps[0].text.split() == text.split()
    assert opened(write_lesson(lesson)) == lesson
    assert read_link(link := lesson_link(lesson)).activity.lesson == lesson
    assert link[-1].isalnum()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "must begin with the line format = 1"),
        ("format = 2\nnew = 1", "newer release"),
        ("format = true", "must begin with"),
        ("format = 1", "needs a title"),
        ('format = 1\ntitle = "A"\n[step]', "[[step]]"),
        ('format = 1\ntitle = "A"\nname = "alpha"', "“name” is not a key"),
        (HEAD + "text = “Hello”", "Line 5, “text = “Hello””"),
        (HEAD + 'text =\xa0"one"', "no-break space"),
        (HEAD + 'text = "one\ntwo"', "Line 5"),
        (HEAD + 'text = """open', "Line 5"),
        (HEAD + r'text = "\alpha"', "backslash twice"),
        (HEAD + r'text = "\beta"', "Step 1: text has a character that cannot be shown"),
        (HEAD + 'qestion = "Why?"', "Step 1: “qestion” is not a key. Did you mean question?"),
        (HEAD + "answer = 12", "Step 1: answer must be a text"),
        (HEAD + 'show-trajectories = "no"', "true or false"),
        (HEAD + 'unlabelled = ["q"]', "Step 1, unlabelled: “q”"),
        (HEAD + f'text = "{"a" * 1001}"', "Step 1: text has 1,001 characters"),
        (HEAD + "[[step]]", "Step 2 has no link"),
        (HEAD + '[[step]]\nlink = "K1=-1"', "Step 2, link: K₁"),
        (HEAD + '[[step]]\nlink = "https://lv.example.org/"', "Step 2, link: It has no picture"),
        (HEAD + '[[step]]\nlink = "lesson-step=alpha"', "Step 2, link: A step cannot hold"),
        (HEAD + f'[[step]]\nlink = "{LINK.strip()}"', "Step 2, link: A step cannot hold"),
        (HEAD + '[[step]]\nlink = "r=1"\n' * 30, "31 steps: the limit is 30"),
        (HEAD + "#" * MAX_BYTES, "the limit is 250 kB"),
        (HEAD + "a." * 100_000 + "a = 1", "Line 5"),
        (HEAD + "text = " + "[" * 9000, "nested too deeply"),
        ("PK\3\4\0\0\1", "not a text file"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_broken_file_is_refused_with_its_name_and_the_place(text, said):
    with pytest.raises(InputError, match=r"^“week\.toml” cannot be opened") as refusal:
        opened(text)
    assert said in str(refusal.value)


def test_a_link_that_is_cut_anywhere_says_so_and_the_open_lesson_stays():
    current, link = read_link("lesson-step=alpha,2"), write_link(read_link(LINK))
    for end in range(link.index("&lesson-text"), len(link), 7):
        scenario, (message,) = salvage_link(link[:end], current)
        assert scenario == current
        assert "cut short" in message


def test_a_link_survives_line_breaks_and_a_full_stop():
    mailed = f"{LINK[:200]}%0D%0A{LINK[200:].strip()})."
    assert read_link(mailed) == read_link(LINK)


@pytest.mark.parametrize(
    ("link", "said"),
    [
        (link_of(b" " * 20_000_000), "the limit is 250 kB"),
        (link_of(b"format = 2"), "newer release"),
        (link_of(f'{HEAD}[[step]]\nlink = "K1=-1"'.encode()), "Step 2, link"),
        (f"lesson-text={'A' * (MAX_PACKED + 1)}", "too long"),
        (f"{LINK.strip()}&lesson-step=5", "from 1 to 4"),
        (f"{LINK.strip()}&lesson-step=alpha,1", "whole number"),
        (f"{LINK.strip()}&build-step=1", "one activity"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_lesson_in_a_link_is_refused(link, said):
    with pytest.raises(InputError, match=said):
        read_link(link)


def test_the_largest_lesson_leaves_room_for_all_of_a_students_starts():
    def lesson(steps):
        rng = random.Random(0)
        texts = (base64.b64encode(rng.randbytes(750)).decode() for _ in range(2 * steps))
        return Lesson("A", tuple(Step("r1=2", text=t, answer=next(texts)) for t in texts))

    with pytest.raises(InputError, match="Split it in two"):
        lesson_link(lesson(16))
    link = lesson_link(lesson(15))
    assert len(link) > 0.9 * MAX_PACKED
    starts = ";".join(f"{n + 1 / 3},{n + 1 / 7}" for n in range(MAX_STARTS))
    scenario = read_link(f"{link}&start={starts}")
    assert read_link(write_link(scenario)) == scenario


def test_a_question_hides_its_answer_and_the_last_is_revealed_in_place():
    second = turned(read_link(LINK), FORWARD)
    drawn = picture(second)
    names = {trace["name"] for trace in drawn["plane"]["data"] if len(decoded(trace["x"]))}
    assert not names & {"trajectories", "field", "stable"}
    assert drawn["fates"] == [("", "")]
    assert "wins" not in drawn["verdict"] + drawn["description"]
    assert "The second" not in drawn["activity"]

    tried = replace(turned(second, FORWARD), starts=((90,),))
    assert "What do you think?" in picture(tried)["verdict"]
    revealed = turned(tried, FORWARD)
    assert "72.36" in picture(revealed)["equilibria"]  # 50 + √500
    assert revealed.starts == tried.starts
    assert (turned(revealed, FORWARD), turned(revealed, BACK)) == (revealed, tried)


def test_an_authors_words_stay_text_and_are_marked_as_theirs():
    panel = picture(read_link(f"{LINK.strip()}&line-word=isocline"))["activity"]
    assert "Each nullcline lies" in panel
    assert "\nSo &lt;b&gt;both&lt;/b&gt; **persist**, at $N^*$." in panel
    assert "Written by <bdi>Écologie 201</bdi>, not by this app" in panel
    assert "Written by" not in picture(read_link("lesson-step=alpha"))["activity"]
