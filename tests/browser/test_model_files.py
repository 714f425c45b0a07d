"""XPPAUT files are dropped on the page, or chosen in the editor."""

from tests.harness.servers import wait_until

DROP = """
const files = new DataTransfer();
files.items.add(new File([arguments[1]], arguments[0]));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: files, bubbles: true }));
"""
FILE = "\ufeff# decay\r\nPAR k=2\r\nx'=-K*x\r\ny'=x-y\r\ninit x=3\r\n@ total=7,xhi=9\r\ndone\r\n"


def test_a_dropped_file_opens_and_another_can_be_chosen(page, tmp_path):
    page.open().driver.execute_script(DROP, "decay.ode", FILE)
    assert page.until("duration", "7").starts == [(3, 0)]
    assert (page.link["k"], page.link.get("page-view")) == ("2", None)
    wait_until(lambda: "passed over: xhi" in page.text("#file-notes"))

    (path := tmp_path / "short.ode").write_text("z'=1-z")
    page.find("#model-file").send_keys(str(path))
    assert page.until("duration", "20").starts == [(0,)]


def test_a_refused_file_goes_into_the_editor_with_its_line_marked(rough_page):
    page = rough_page.open()
    page.driver.execute_script(DROP, "noisy.ode", "x'=w-x\nwiener w\ndone")
    wait_until(lambda: [mark.text for mark in page.find_all("#marked mark")] == ["wiener w"])
    wait_until(lambda: "wiener" in page.text("#equations-error"))


def test_a_typed_map_is_previewed_by_its_next_value_and_applied(page):
    page.open("model=custom&equations=x'=-x&start=1&duration=2.5")
    page.type(page.find("#equations"), "N_{t+1} = rN_t(1 - N_{t-1}); r = 2; N_0 = 0.1", "")
    wait_until(lambda: "Start: (0.1, 0.1)" in page.text("#read-as"))
    (equation,) = page.find_all("#read-as .equation")
    assert equation.get_attribute("aria-label") == "N[t+1] = rN[t](1 − N[t−1])"
    page.find("#apply").click()
    assert page.until("r", "2").starts == [(0.1, 0.1)]
