import pytest
from hypothesis import settings

from tests.harness.page import Page, chromium_options
from tests.harness.servers import gunicorn

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_setup_options():
    return chromium_options()


@pytest.fixture(scope="session")
def served():
    with gunicorn() as server:
        yield server.url


@pytest.fixture
def page(dash_br, served):
    """A blank page in a new browser, whose console must stay clean."""
    dash_br.driver.implicitly_wait(0)
    yield Page(dash_br.driver, served)
    assert dash_br.driver.get_log("browser") == []


@pytest.fixture
def rough_page(dash_br, served):
    """The same, for requests that are meant to fail. The browser logs those, and nothing else."""
    dash_br.driver.implicitly_wait(0)
    yield Page(dash_br.driver, served)
    assert [e for e in dash_br.driver.get_log("browser") if e["source"] != "network"] == []
