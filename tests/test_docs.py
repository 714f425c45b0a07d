import re

import pytest

from lvapp.link import read_link
from tests.harness.servers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_opens(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8")):
        if target.startswith("http://127.0.0.1:8050/#"):
            assert read_link(target).model
        else:
            assert (page.parent / target.partition("#")[0]).exists()
