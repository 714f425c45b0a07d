"""Makes the picture in the README: `make screenshot`."""

from tests.harness.page import new_page
from tests.harness.servers import ROOT, gunicorn

LINK = "a12=1.6&a21=1.2&start=60,20;20,60;14,8;14,100;95,90&duration=50&window=0,130,0,110"

if __name__ == "__main__":
    with gunicorn() as server, new_page(server.url) as page:
        page.open(LINK).screenshot().save(ROOT / "docs/screenshot.png", optimize=True)
