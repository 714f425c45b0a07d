import random
from functools import lru_cache

import pytest
from hypothesis import settings

from lvapp import analysis
from lvapp.sweeping.results import Sweep
from tests.harness.page import SHORT_LIVED, Page, chromium_options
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


def pytest_setup_options():
    """Dash's hook for the browser of `dash_duo`."""
    return chromium_options(SHORT_LIVED)


@pytest.fixture
def tab(dash_duo, served):
    """`dash_duo`'s browser, before the app as gunicorn serves it."""
    dash_duo.driver.implicitly_wait(0)  # tests ask for elements that should be absent
    return Page(dash_duo.driver, served)


@pytest.fixture
def page(tab, dash_duo):
    """A blank page, whose console must stay clean."""
    yield tab
    assert dash_duo.get_logs() == []


@pytest.fixture
def rough_page(tab, dash_duo):
    """The same, for requests that are meant to fail. The browser logs those, and nothing else."""
    yield tab
    assert [e for e in dash_duo.get_logs() if e["source"] != "network"] == []
