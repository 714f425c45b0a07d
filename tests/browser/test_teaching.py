import pytest
from selenium.webdriver import ActionChains, Keys

from lvapp.link import write_link
from lvapp.page.gallery import MODELS
from lvapp.page.presets import offers
from lvapp.teaching.lessons import LESSONS
from tests.harness.cases import FOUNDER
from tests.harness.legibility import FLAWS
from tests.harness.sample import SAMPLE
from tests.harness.servers import wait_until

SMALLEST_TEXT = """
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), sizes = [];
    while (walker.nextNode()) {
        const {data, parentElement: element} = walker.currentNode;
        const seen = element.checkVisibility({visibilityProperty: true})
            && element.getBoundingClientRect().width > 1 && !element.closest('#js-plotly-tester');
        const size = parseFloat(getComputedStyle(element).fontSize);
        if (data.trim() && seen) sizes.push([size * (element.getScreenCTM?.().a ?? 1), data]);
    }
    return sizes.sort((a, b) => a[0] - b[0])[0];"""
SCROLLING = """
    return [...document.querySelectorAll('html, header, #controls, .results, #sweep')]
        .filter(e => e.checkVisibility({visibilityProperty: true}))
        .filter(e => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)
        .map(e => e.id || e.tagName);"""


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


@pytest.mark.parametrize("size", [(1024, 768), (1920, 1080)])
def test_the_projector_fills_the_screen_with_large_text(page, size):
    page.resize(size)
    links = ("start=10,10", "model=food-chain", "lesson-step=four-regimes", "quiz-seed=3")
    for link in (
        *links,
        "start=10,10&step-method=euler&r1=3&step-size=2",
        "page-view=steps",
        "page-view=sweep&sweep-kind=robustness",
        "lesson-step=tipping-points,3",
    ):
        page.visit(f"{link}&projector=1")
        assert page.run(SCROLLING) == [], link
        smallest = page.run(SMALLEST_TEXT)
        assert smallest[0] >= (20 if size[1] == 1080 else 14), (link, smallest)


def flaws_of(page, links, scrolling=None):
    def flaws_at(link):
        return page.visit(f"{link}&projector=1").run(FLAWS, scrolling)

    found = {link: flaws_at(link) for link in links}
    # A picture may come before the plots have the room that its words leave, so look once more.
    again = {link: flaws_at(link) for link in found if found[link]}
    return {link: flaws for link, flaws in again.items() if flaws}


@pytest.mark.parametrize("size", [(1024, 768), (1920, 1080)])
def test_no_lesson_step_is_clipped_or_overprinted(page, size):
    page.resize(size)
    links = [
        f"lesson-step={name},{step + 1}"
        for name, lesson in LESSONS.items()
        for step in range(len(lesson.steps))
    ]
    assert flaws_of(page, links) == {}


@pytest.mark.parametrize(("size", "preset"), [((1024, 768), -1), ((1920, 1080), 0)])
def test_no_model_is_clipped_or_overprinted(page, size, preset):
    page.resize(size)
    small = size[0] < 1200  # what fits there fits a larger screen, if a sample does
    models = [model for model in MODELS.values() if small or model.typed or model.id in SAMPLE]
    links = {model.id: write_link(offers(model)[preset].scenario) for model in models}
    # Their equations and sliders are more than a small projector's panel can hold.
    long = [links.pop(name) for name in ("resource-competition", "essential-resources") * small]
    assert flaws_of(page, long, scrolling="controls") == {}
    crowded = (
        "model=rosenzweig-macarthur&quiz-seed=3",
        "model=rosenzweig-macarthur&start=400,40&effort-1=0.1&effort-2=0.01",
        "model=food-chain&effort-3=0.01",
        "model=food-chain&quiz-seed=3",
        "model=food-chain&page-view=steps",
        f"{FOUNDER}&page-view=steps",
    )
    assert flaws_of(page, [*links.values(), *crowded]) == {}


def test_the_measure_of_legibility_sees_each_kind_of_flaw(page):
    page.open("start=10,10&projector=1").run(
        """document.querySelector('.outcome strong').style.marginLeft = '-5rem';
        document.querySelector('#series-title').style.marginRight = '-5rem';
        document.querySelector('#series .heading').style.justifyContent = 'start';"""
    )
    flaws = " ".join(page.run(FLAWS))
    assert "“Stable coexistence” is cut off" in flaws
    assert "is printed over “Over time”" in flaws


def test_the_class_of_the_guide_is_given_with_two_keys(page):
    def steps(key, name, count):
        return [(key, f"{name}{step + 1}") for step in range(count)]

    problem = [("quiz-answer", "hidden"), ("quiz-answer", "shown")]
    parts = [
        [("model", "logistic")],
        steps("lesson-step", "alpha,", 3),
        steps("build-step", "", 7),
        steps("lesson-step", "four-regimes,", 4),
        problem,
        problem,
        steps("lesson-step", "founder-control,", 4),
        [("page-view", "steps")],
    ]
    screens = [(str(n + 1), *screen) for n, part in enumerate(parts) for screen in part]

    def turn(key, part, name, value):
        press(page, key)
        wanted = {"class-part": part, name: value, "projector": "1"}
        wait_until(lambda: wanted.items() <= page.link.items(), str(wanted))

    page.resize((1024, 768))
    page.open("class-part=1&projector=1")
    for screen in screens[1:]:
        turn(Keys.PAGE_DOWN, *screen)
    page.rest()
    press(page, Keys.PAGE_DOWN)
    assert page.run("return steps.scrollTop") > 100
    press(page, Keys.PAGE_UP)
    assert page.run("return steps.scrollTop") < 20
    for screen in screens[-2::-1]:
        turn(Keys.PAGE_UP, *screen)


def test_a_clicker_reveals_and_hides_and_goes_on_to_the_next_problem(page):
    page.open("quiz-seed=A7")
    values = page.link["K1"], page.link["a12"], page.starts
    for key, number, answer in (
        (Keys.PAGE_DOWN, "A7", "shown"),
        (Keys.PAGE_DOWN, "A8", "hidden"),
        (Keys.PAGE_UP, "A7", "shown"),
        (Keys.PAGE_UP, "A7", "hidden"),
    ):
        press(page, key)
        assert page.until("quiz-answer", answer).link["quiz-seed"] == number
        assert ("What will happen?" in page.text("#verdict")) == (answer == "hidden")
    assert (page.link["K1"], page.link["a12"], page.starts) == values


def test_back_leaves_a_build_from_its_first_step(page):
    page.open("start=10,10")
    press(page, "s")
    page.until("build-step", "1")
    press(page, Keys.PAGE_UP)
    assert page.until("build-step", None).starts == [(10, 10)]


def test_no_other_button_of_a_clicker_shows_the_answer(page):
    link = page.open("quiz-seed=7&projector=1").link
    for blank, back in (("b", "b"), (".", Keys.PAGE_DOWN)):
        press(page, blank)
        assert page.screenshot().crop((0, 0, 1366, 700)).getbbox() is None  # all black
        press(page, back, Keys.ESCAPE)
        assert page.screenshot().getpixel((3, 3)) == (255, 255, 255)
    page.find("#share summary").click()
    page.find("#share [data-dialog]").click()
    wait_until(lambda: page.find_all("dialog[open]"), "the dialog")
    press(page, Keys.PAGE_DOWN)
    assert not page.find_all("dialog[open]")
    press(page, Keys.PAGE_DOWN)
    assert page.until("quiz-answer", "shown").link == link | {"quiz-answer": "shown"}


def test_no_slider_answers_the_vote(page):
    label = "effect of species 2 on species 1"
    assert label not in page.open("lesson-step=alpha").find("main").get_property("innerHTML")
    press(page, Keys.PAGE_DOWN)
    assert label in page.until("lesson-step", "alpha,2").text("#controls")


def test_a_tap_on_the_start_is_marked_where_the_end_lies_there(page):
    page.resize((390, 664))
    page.open("model=logistic&K=50&start=50&quiz-answer=hidden")
    page.touch(page.pixel(50, 0))
    wait_until(lambda: "Right." in page.text("#activity"), "the mark")


def test_a_teacher_needs_only_keys_and_a_click_lands_where_it_is_aimed(page):
    page.open()
    press(page, "p", "4")
    page.until("a12", "1.6")
    assert page.link["projector"] == "1"
    press(page, "c")
    page.until("start", None)
    page.click(page.pixel(90, 40))
    wait_until(lambda: page.starts, "a start")
    assert page.starts[0] == pytest.approx((90, 40), abs=0.5)
    page.rest()
    press(page, " ")
    wait_until(lambda: page.text("#play") == "Pause", "playing")
    press(page, "?")
    assert "Clear the trajectories" in page.text("#help")
    page.find("#single-keys").click()
    press(page, Keys.ESCAPE, "c", Keys.ESCAPE)
    page.until("projector", None)
    assert page.starts


def test_a_clicker_builds_the_picture_and_loses_no_press(page):
    page.open("start=10,10&projector=1")
    page.network(latency=80)
    press(page, Keys.PAGE_DOWN)
    page.until("build-step", "1")
    page.click(page.along(page.slider("r1"), 0.5))
    rate = wait_until(lambda: page.link["r1"] != "1" and page.link["r1"], "the new rate")
    press(page, Keys.ARROW_RIGHT, Keys.PAGE_DOWN, Keys.ARROW_RIGHT, Keys.PAGE_DOWN, Keys.PAGE_UP)
    wait_until(lambda: "4 of 7" in page.text("#activity") and page.state == "rest", "step 4")
    assert page.until("build-step", "4").link["r1"] == rate  # the address follows a moment later
    assert page.trace("signs 1") is not None
    assert "coexistence" not in page.text("body").lower()


def test_predicting_by_click_and_by_choice(rough_page):
    page = rough_page.open(f"{FOUNDER}&start=60,20&duration=50")
    page.find("#teach summary").click()
    page.find("[data-given^=quiz]").click()
    page.until("quiz-answer", "hidden")
    assert "Founder" not in page.text("main")
    page.click(page.pixel(0, 80))
    wait_until(lambda: "other side of the separatrix" in page.text("#activity"), "the reason")
    assert page.text("#play") == "Pause"

    page.type(page.find("#seed"), "7")
    page.until("quiz-seed", "7")
    assert page.link["K2"] == "60"
    page.find("[data-given$=species-1-wins]").click()
    wait_until(lambda: "Right." in page.text("#announcement"), "the mark")
    page.until("quiz-answer", "species-1-wins").find("#new-problem").click()
    page.until("quiz-answer", "hidden")
    assert page.link["quiz-seed"] == page.find("#seed").get_property("value")


def test_a_lesson_turns_and_can_be_restored(page):
    page.open()
    page.find("#teach summary").click()
    page.find("[data-given*=founder]").click()
    page.until("lesson-step", "founder-control,1")
    press(page, Keys.PAGE_DOWN, Keys.PAGE_DOWN, Keys.PAGE_DOWN)
    page.until("r1", "3")
    page.type(page.box("r1"), "0.3")
    page.until("r1", "0.3")
    page.find("#activity .inline").click()
    page.until("r1", "3")
    page.find("[data-do=leave]").click()
    assert page.until("lesson-step", None).link["r1"] == "3"


def test_the_lab_follows_its_slider(page):
    page.open("r1=3&r2=3&start=10,10&duration=15&step-method=euler&step-size=0.1")
    assert "fails" not in page.text("#activity")
    slider = page.find("#step-slider")
    page.drag(page.along(slider, 0.3), page.along(slider, 0.84))
    wait_until(lambda: "Euler fails" in page.text("#activity"), "the failure")
    page.type(page.find("#step-box"), "0.5")
    page.until("step-size", "0.5")
    assert page.trace("steps")[:, 1] == pytest.approx([10 + 15 * 0.85, 10 + 15 * (1 - 13 / 80)])


def test_a_clicker_moves_through_the_steps_beside_the_meanings(page):
    page.open("page-view=steps&projector=1")
    assert "carrying capacity of species 1" in page.text("#controls")
    assert [equation.is_displayed() for equation in page.find_all("#controls .equation")] == [
        True
    ] * 2
    offset = "return document.querySelectorAll('#steps h2')[1].offsetTop - steps.scrollTop"
    far = page.run(offset)
    press(page, Keys.PAGE_DOWN)
    assert 0 <= page.run(offset) < 12 < far
    press(page, Keys.ARROW_LEFT)
    assert page.run(offset) > far / 2


def test_a_build_gives_the_plane_the_room_of_the_series_until_it_has_one(page):
    wide = page.open("start=10,10&build-step=6").find("#phase-plane").size["width"]
    assert "both eigenvalues are negative" in page.text("#activity")
    assert not page.find("#series").is_displayed()
    press(page, Keys.PAGE_DOWN)
    assert page.until("build-step", "7").find("#series").is_displayed()
    assert page.find("#phase-plane").size["width"] < wide - 250


def test_the_steps_follow_a_slider(page):
    page.open()
    page.find("#views [data-page=steps]").click()
    page.until("page-view", "steps")
    page.type(page.box("a12"), "1")
    page.until("a12", "1")
    assert "1 − 0.3 = 0.7" in " ".join(page.text("#steps").split())
