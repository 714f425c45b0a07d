"""A teacher writes a lesson, and a class follows it."""

import base64
import re

import zxingcpp
from selenium.webdriver import ActionChains, Keys

from lvapp.link.lessons import lesson_link
from lvapp.scenario.lesson import Lesson, Step
from tests.harness.servers import ROOT, wait_until

FILE = ROOT / "tests/teaching/format-1.toml"
DROP = """
    const transfer = new DataTransfer();
    transfer.items.add(new File([arguments[1]], arguments[0]));
    document.body.dispatchEvent(new DragEvent('drop', {dataTransfer: transfer, bubbles: true}));"""


def seen(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].find(e => e.checkVisibility())"
    return wait_until(lambda: page.run(script, selector), selector)


def begin(page):
    page.find("#teach summary").click()
    page.find("[data-lesson=write]").click()
    seen(page, "#writer")


def use(page, task):
    seen(page, f"#writer [data-write={task}]").click()


def field(page, name, of="step"):
    return seen(page, f"#writer [data-of={of}][name={name}]")


def steps(page):
    return page.run(
        "return [...document.querySelectorAll('#step-list button')].map(step => step.title)"
    )


def add(page, **texts):
    count = len(steps(page))
    use(page, "add")
    wait_until(lambda: len(steps(page)) > count, "the step")
    for name, text in texts.items():
        field(page, name).send_keys(text)


def test_three_steps_with_a_question_go_to_a_phone_and_to_paper(page):
    begin(page.open())
    field(page, "title", "lesson").send_keys("Two rivals")
    field(page, "author", "lesson").send_keys("Ecology 201")
    add(page, title="Peace", text="Both can invade.\nSo <b>both</b> stay.")
    page.type(page.box("a12"), "1.6")
    page.until("a12", "1.6")
    add(page, text="One effect is stronger.", question="Who is left?", answer="The second.")
    add(page, text="The first cannot invade.")

    use(page, "print")
    seen(page, "#print")
    worksheet = page.text("#lesson-sheet")
    assert re.search(r"Ecology 201.*invade\.\nSo <b>both</b> stay.*Who is left\?", worksheet, re.S)
    assert not re.search("The second|wins", worksheet)
    page.find("#lesson-parts [data-parts='worksheet key']").click()
    assert re.search(r"answer: The second.*verdict.*2 wins", page.text("[data-part=key]"), re.S)
    wait_until(lambda: page.run("return [...document.images].every(i => i.complete)"), "images")
    assert all(img.get_property("naturalWidth") for img in page.find_all("#lesson-sheet img"))
    pdf = base64.b64decode(page.devtools("Page.printToPDF", {})["data"])
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 3  # to the question, after it, and the key
    page.find("#handout .close").click()

    use(page, "share")
    seen(page, "#qr")
    code = wait_until(lambda: zxingcpp.read_barcode(page.screenshot()), "the QR code")
    assert code.text == page.find("#address").get_property("value")

    page.resize((390, 664))
    page.open(code.text.partition("#")[2])
    assert "Written by Ecology 201" in page.text("#activity")
    assert "Both can invade.\nSo <b>both</b> stay." in page.text("#activity")
    page.find("#forward").click()
    assert "Who is left?" in page.until("lesson-step", "2").text("#activity")
    assert "wins" not in page.text("#page")
    page.find("#forward").click()
    assert "Species 2 wins" in page.until("lesson-step", "3").text("#verdict")
    assert page.run("return document.documentElement.scrollWidth") == 390


def test_a_draft_is_edited_and_nothing_destroys_it(page):
    begin(page.open())
    add(page, title="A")
    add(page, title="B")
    page.driver.refresh()  # with the focus still in the box
    assert field(page.rest(), "title").get_property("value") == "B"
    use(page, "earlier")
    use(page, "delete")
    assert steps(page) == ["Step 1: A"]
    field(page, "text").send_keys("typed since")
    use(page, "undo")
    assert steps(page) == ["Step 1: B", "Step 2: A"]

    page.visit("model=logistic")
    use(page, "replace")
    seen(page, "#same-picture")
    page.visit("model=ricker")
    use(page, "preview")
    assert page.until("lesson-step", "1").link["model"] == "logistic"
    seen(page, "[data-lesson=return]").click()
    page.until("model", "ricker")
    use(page, "show")
    page.until("model", "logistic")

    page.visit("lesson-step=alpha")
    seen(page, "[data-lesson=copy]").click()
    wait_until(lambda: len(steps(page)) == 3, "the copy")
    first = page.driver.current_window_handle
    page.driver.switch_to.new_window("tab")
    begin(page.open())
    page.find("#drafts summary").click()
    page.find_all("[data-write=switch]")[1].click()
    page.find_all("#step-list button")[1].click()
    assert field(page, "text").get_property("value") == "typed since"
    page.find("#drafts summary").click()
    page.find_all("[data-write=switch]")[0].click()
    add(page, title="From the other tab")
    page.driver.switch_to.window(first)
    wait_until(lambda: steps(page)[3:] == ["Step 4: From the other tab"], "the other tab's step")


def test_a_file_opens_and_saves_and_a_broken_one_leaves_the_lesson_open(rough_page, tmp_path):
    page = rough_page.open()
    page.find("#lesson-file").send_keys(str(FILE))
    link = page.until("lesson-step", "1").link
    page.run(DROP, "week 3.txt", FILE.read_text("utf-8").replace("answer =", "answer:"))
    assert "“week 3.txt” cannot be opened. Line 18" in page.notice()
    assert page.link == link

    saving = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.devtools("Browser.setDownloadBehavior", saving)
    page.find("[data-lesson=save]").click()
    wait_until((tmp_path / "who-wins.toml").exists, "the file")
    begin(page)
    page.find("#lesson-file").send_keys(str(tmp_path / "who-wins.toml"))
    wait_until(lambda: len(steps(page)) == 3, "the draft")
    assert field(page, "author", "lesson").get_property("value") == "Écologie 201"


def test_a_clicker_reads_a_long_text_to_its_end_and_no_address_quotes_it(page):
    long = "\n".join(f"Line {n}" for n in range(15))
    lesson = Lesson("Long", (Step("r1=1", text=long), Step("r1=2", text=long, question="Why?")))
    page.resize((1024, 768))
    page.open(f"{lesson_link(lesson)}&projector=1")
    words = "const words = document.querySelector('.lesson-words'); return words."
    for step in ("2", "3"):
        assert page.run(f"{words}scrollTop") == 0
        while page.run(f"{words}scrollHeight - words.scrollTop - words.clientHeight") > 2:
            ActionChains(page.driver).send_keys(Keys.PAGE_DOWN).perform()
        assert page.link["lesson-step"] != step
        ActionChains(page.driver).send_keys(Keys.PAGE_DOWN).perform()
        page.until("lesson-step", step)
    assert "Stable coexistence" in page.text("#verdict")

    page.run("performance.setResourceTimingBufferSize(1000)")
    page.drag(page.along(page.slider("r1"), 0.3), page.along(page.slider("r1"), 0.8))
    fetched = "return performance.getEntriesByType('resource').map(entry => entry.name).join()"
    wait_until(lambda: "/draft/" in page.run(fetched), "a draft")
    assert "lesson-text" not in page.run(fetched)
    assert "assets/lesson/" not in page.run(fetched)  # a reader does not fetch the tools to write
