import random
from functools import lru_cache

import pytest
from hypothesis import settings

from lvapp import analysis
from lvapp.sweeping.results import Sweep
from tests.harness.page import SHORT_LIVED, Page, chromium
from tests.harness.servers import gunicorn

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def seeded():
    """For the counts that the page simulates."""
    random.seed(0)


@pytest.fixture(scope="module")
def shared_work():
    """For tests that ask for many views of one scenario, which then share its searches and runs."""
    with pytest.MonkeyPatch.context() as patch:
        for name, most in (("run_starts", 12), ("visible_equilibria", 4)):
            patch.setattr(analysis, name, lru_cache(most)(getattr(analysis, name)))
        patch.setattr("lvapp.page.sweep.Sweep", lru_cache(1)(Sweep))
        yield


@pytest.fixture(scope="session")
def served():
    with gunicorn("tests.harness.seeded:server") as server:
        yield server.url


@pytest.fixture(scope="session")
def browser(served):
    with chromium(SHORT_LIVED) as driver:
        driver.get(f"{served}healthz")  # keeps the site's process, and its compiled scripts, alive
        yield driver


@pytest.fixture
def tab(browser, served):
    """A new tab, which has no emulation or storage left over from another test."""
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    origin = {"origin": served.rstrip("/"), "storageTypes": "local_storage"}
    browser.execute_cdp_cmd("Storage.clearDataForOrigin", origin)
    browser.get_log("browser")
    yield Page(browser, served)
    for handle in set(browser.window_handles) - {first}:
        browser.switch_to.window(handle)
        browser.close()
    browser.switch_to.window(first)


@pytest.fixture
def page(tab):
    """A blank page, whose console must stay clean."""
    yield tab
    assert tab.driver.get_log("browser") == []


@pytest.fixture
def rough_page(tab):
    """The same, for requests that are meant to fail. The browser logs those, and nothing else."""
    yield tab
    assert [e for e in tab.driver.get_log("browser") if e["source"] != "network"] == []
