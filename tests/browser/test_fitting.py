import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from selenium.webdriver.support.select import Select

from lvapp.data.limits import MAX_BYTES
from tests.harness.counts import experiment
from tests.harness.page import PHONE
from tests.harness.servers import wait_until

CASE = experiment("predator-prey", 1)
TRANSFER = """
    const transfer = new DataTransfer(), [kind, text] = arguments;
    if (kind === 'paste') transfer.setData('text/plain', text);
    else transfer.items.add(new File([text], 'dropped.csv'));
    const more = {bubbles: true, cancelable: true, clipboardData: transfer, dataTransfer: transfer};
    document.body.dispatchEvent(new (kind === 'paste' ? ClipboardEvent : DragEvent)(kind, more));"""


def counts(header, separator=",", order=1):
    rows = np.c_[CASE.times, CASE.counts[::order].T]
    return "\n".join([header, *(separator.join(f"{n:.6g}" for n in row) for row in rows)])


def shown(page, words, where="#fit-results"):
    return wait_until(lambda: words in page.text(where) and page.text(where), words, seconds=90)


def estimate(page, label):
    rows = [row.text.split() for row in page.find_all(".estimates tr")]
    return float(next(row[1] for row in rows if row[0] == label))


def test_a_file_becomes_a_fit_and_opens_in_the_explorer_with_its_data(page, tmp_path):
    file = tmp_path / "<b>counts.csv"
    file.write_text(counts("day,lynx,hare <img src=x>", order=-1))
    page.open().find("#views [data-page=fit]").click()
    page.find("#file").send_keys(str(file))
    shown(page, "another model", "#reading")
    assert page.rest().text("#fit-results") == ""
    page.find("#reading [data-do=choose_model]").click()
    shown(page, "Rosenzweig–MacArthur")
    assert (page.text("#file-name"), page.find_all("main img")) == (file.name, [])
    assert estimate(page, "α") == pytest.approx(CASE.values[0], rel=0.2)

    page.export(tmp_path, "[data-only=fit]")
    assert json.loads((tmp_path / "fit.json").read_text())["rows"] == 21

    page.find("#fit-results [data-do=visit]").click()
    page.until("name-2", "lynx")
    page.open(page.driver.current_url.partition("#")[2])
    assert page.trace("data") == pytest.approx(CASE.counts, rel=1e-3)
    page.find("#drop-data").click()
    assert page.until("data-rows", None).trace("data") is None


def test_a_paste_with_no_header_has_its_order_found_and_changeable(page):
    page.open("model=predator-prey&page-view=fit")
    page.run(TRANSFER, "paste", counts("", "\t", order=-1))
    shown(page, "the second series as prey")
    page.rest()
    prey = Select(page.find("[data-key=columns]"))
    assert prey.first_selected_option.text == "column 3"
    prey.select_by_visible_text("column 2")
    wait_until(
        lambda: "estimate" in (text := page.text("#fit-results")) and "both orders" not in text,
        "a new fit",
    )
    assert Select(page.find_all("[data-key=columns]")[1]).first_selected_option.text == "column 3"


def test_a_drop_is_asked_about_and_bad_input_is_named(rough_page, tmp_path):
    page = rough_page.open("model=logistic")
    page.run(
        TRANSFER,
        "drop",
        "date;n\n"
        + "".join(f"0{d}/03/2026;{n}\n" for d, n in enumerate((2, 6, 15, 31, 42, 48, 49), 1)),
    )
    shown(page, "day or the month", "#reading")
    page.find("[value=day-first]").click()
    shown(page, "95% interval")
    page.find("#fit-settings summary").click()
    page.type(page.find("#held [name=K]"), "-5")
    shown(page, "K must be greater than 0")
    page.type(page.find("#held [name=K]"), "50")
    shown(page, "held")

    (large := tmp_path / "large.csv").write_bytes(b"1" * (MAX_BYTES + 1))
    page.find("#file").send_keys(str(large))
    assert "4 MB" in page.notice()
    assert estimate(page, "K") == 50


def test_simulated_data_show_the_truth_and_long_work_can_be_cancelled(page):
    page.open("K1=123&start=10,10&page-view=fit")
    page.network(latency=300)
    page.find("#simulate").click()
    assert "123" in shown(page, "from simulated data")
    page.find("#cancel").click()
    assert (page.text("#doing"), "How sure" in page.text("#fit-results")) == ("Stopped.", False)
    page.network(latency=0)
    page.find("#cancel").click()
    assert "Coexistence" in shown(page, "How sure is the outcome?")


def logistics(*rates):
    times = np.arange(14.0)
    noise = np.exp(np.random.default_rng(0).normal(0, 0.03, (len(rates), 14)))
    return np.c_[times, (noise * [240 / (1 + 59 * np.exp(-r * times)) for r in rates]).T]


def test_a_click_leaves_a_count_out_and_a_reload_keeps_it_all(page, tmp_path):
    rows = logistics(0.7)
    rows[10, 1] *= 1.5
    np.savetxt(file := tmp_path / "a.csv", rows, "%.5g", ",", header="day,n", comments="")
    page.open("model=logistic&page-view=fit").find("#file").send_keys(str(file))
    shown(page, "14 counts")
    for count in (13, 14, 13):
        page.rest().click(page.pixel(*rows[10], "fit-chart"))
        shown(page, f"{count} counts")
        rows[10, 1] = (
            page.rest().trace("left out", "fit-chart")[1, 0]
            if count == 13
            else page.trace("counts 0", "fit-chart")[1, 10]
        )
    assert page.find("#fit-omit").get_property("value") == "B12"
    page.find("#omissions summary").click()
    page.type(page.find("#fit-since"), "2")
    Select(page.find("#errors")).select_by_value("absolute")
    page.find("#fit-settings summary").click()
    page.type(page.find("#held [name=r]"), "0.7")
    shown(page, "held")
    before = page.rest().text("#fit-results")
    assert ("11 counts" in before, "absolute" in before) == (True, True)
    page.driver.refresh()
    wait_until(lambda: page.state == "rest" and page.text("#fit-results") == before, "the same fit")


def test_each_column_is_fitted_and_can_be_looked_at_and_saved(page, tmp_path):
    header = "day,A1,<i>A2,=A3"
    np.savetxt(
        file := tmp_path / "a.csv",
        logistics(0.5, 0.7, 0.9),
        "%.5g",
        ",",
        header=header,
        comments="",
    )
    page.open("model=logistic&page-view=fit").find("#file").send_keys(str(file))
    shown(page, "Fit each of the 3", "#reading")
    page.find("button[data-key=each]").click()
    shown(page, "3 fits", "#fit-each")
    rows = [row.text.split() for row in page.find_all("#each-table tbody tr")]
    assert [row[0] for row in rows] == header.split(",")[1:]
    assert [float(row[1]) for row in rows] == pytest.approx([0.5, 0.7, 0.9], rel=0.05)
    page.devtools(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    page.find("#save-fits-csv").click()
    wait_until((tmp_path / "fits.csv").exists, "the file")
    page.find_all("#each-table button")[1].click()
    shown(page, "95% interval")
    assert estimate(page, "r") == float(rows[1][1])
    page.find("#reading .back").click()
    shown(page, "3 fits", "#fit-each")


def test_a_phone_shows_one_view_at_a_time(page):
    page.resize(PHONE)
    page.open("model=logistic&page-view=fit").find("#simulate").click()
    shown(page, "Which variant?")
    for name, view in (
        ("steps", "steps"),
        ("sweep", "sweep"),
        ("explore", None),
        ("fit", "fitting"),
    ):
        page.find(f"#views [data-page={name}]").click()
        visible = [e.get_attribute("id") for e in page.rest().find_all(".view") if e.is_displayed()]
        assert visible == [view] * bool(view)
        assert page.run("return document.documentElement.scrollWidth") == PHONE[0]


def table_of(rows, header="day,n"):
    return "\n".join([header, *(",".join(f"{n:.5g}" for n in row) for row in rows)])


def test_new_data_replace_the_old_only_once_read_and_that_can_be_undone(rough_page):
    page = rough_page.open("model=logistic&page-view=fit")
    page.run(TRANSFER, "drop", table_of(logistics(0.7)))
    shown(page, "14 counts")
    for summary in page.find_all("#fit-settings summary"):
        summary.click()
    page.type(page.find("#fit-omit"), "B5")
    shown(page, "13 counts")
    page.type(page.find("#held [name=K]"), "250")
    shown(page, "held")
    before = page.rest().text("#fit-results")

    page.run(TRANSFER, "paste", "Dear all,\nhere are the data.")
    assert "No table of numbers" in page.notice()
    assert (page.text("#file-name"), page.rest().text("#fit-results")) == ("dropped.csv", before)

    page.find("#simulate").click()
    assert "held" not in shown(page, "from simulated data")
    assert page.rest().find("#held [name=K]").get_property("value") == ""
    page.find("#undo-source").click()
    wait_until(lambda: page.state == "rest" and page.text("#fit-results") == before, "the same fit")


def test_a_harvest_and_an_event_of_the_page_are_simulated_and_fitted(page):
    link = "model=logistic&r=0.5&K=100&effort-1=0.2&run-events=20,1,*0.3&start=5&duration=40"
    page.open(f"{link}&page-view=fit").find("#simulate").click()
    assert "×0.3 at 20" in shown(page, "the harvest E = 0.2")
    assert [estimate(page, name) for name in "rK"] == pytest.approx([0.5, 100], rel=0.15)


def test_growth_curves_under_two_species_can_each_be_fitted_as_one(page):
    page.open("page-view=fit")
    page.run(TRANSFER, "drop", table_of(logistics(0.5, 0.6, 0.7, 0.8), "day,a,b,c,d"))
    shown(page, "Fit each of the 4 as one species", "#reading")
    assert page.text(".preview").split()[:11] == [*"ABCDE", "day", *"abcd", "2"]
    page.find("#reading .main").click()
    shown(page, "4 fits", "#fit-each")
    for summary in page.find_all("#fit-settings summary"):
        summary.click()
    page.type(page.find("#fit-omit"), "C5")
    shown(page, "1 count left out", "#fit-each")
    page.type(page.find("#held [name=K]"), "abc")
    shown(page, "abc")


def test_an_epidemic_is_fitted_to_the_one_variable_that_is_chosen(page):
    """These are the infected for b/N = 0.002 and g = 0.45, from SciPy."""

    def rates(_, state):
        return state * [-0.002 * state[1], 0.002 * state[0] - 0.45]

    ill = solve_ivp(rates, (0, 14), [760, 3], t_eval=range(15), rtol=1e-9).y[1]
    page.open("equations=S'=-b*S*I/N;I'=b*S*I/N-g*I;R'=g*I&page-view=fit")
    page.run(TRANSFER, "paste", "day,ill\n" + "\n".join(f"{t},{n}" for t, n in enumerate(ill)))
    shown(page, "Which is in the column", "#reading")
    Select(page.rest().find_all("select[data-key=columns]")[1]).select_by_visible_text("ill")
    assert "b – undetermined" in shown(page, "b/N = 0.002")
    page.rest().find("#fit-settings summary").click()
    page.find("#held [name='N']").send_keys("1000\n")
    shown(page, "1000 held")
    assert (estimate(page, "b"), estimate(page, "S(0)")) == pytest.approx((2, 760), rel=1e-3)


def test_chaotic_counts_are_fitted_one_step_ahead_and_open_in_whole_steps(page):
    counts = [57.0]
    for _ in range(20):
        counts.append(counts[-1] * np.exp(2.9 * (1 - counts[-1] / 400)))
    rows = "\n".join(f"{1980 + 2 * step}\t{count:.7g}" for step, count in enumerate(counts))
    page.open("model=ricker&page-view=fit")
    page.run(TRANSFER, "paste", f"year\tmoths\n{rows}")
    assert "one step ahead" in shown(page, "Which variant")
    assert (estimate(page, "r"), estimate(page, "K")) == (2.9, 400)
    page.rest().find("#fit-results [data-do=visit]").click()
    page.until("duration", "20")
