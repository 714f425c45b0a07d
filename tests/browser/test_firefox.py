import pytest
from PIL import Image

from tests.harness.firefox import firefox
from tests.harness.servers import wait_until

pytestmark = pytest.mark.firefox


def test_firefox_loads_clicks_drags_and_exports(served, tmp_path):
    with firefox(served, tmp_path) as page:
        assert "Stable coexistence" in page.open("start=10,10").text("#verdict")
        page.click(page.pixel(150, 100))
        wait_until(lambda: len(page.starts) == 2, "the start")
        assert page.rest().starts[1] == pytest.approx((150, 100), abs=1)

        page.drag(page.pixel(0, 200), page.pixel(0, 50))
        wait_until(lambda: "Species 2 wins" in page.text("#verdict"), "the ring")
        x, y = page.rest().middle("[data-parameter=a21] [type=range]")
        page.drag((x, y), (x + 60, y))
        wait_until(lambda: "Founder control" in page.text("#verdict"), "the slider")

        for control in ("#share summary", "[data-dialog=exports]", "#save-plane-png"):
            page.click(page.rest().middle(control))
        wait_until(lambda: "Saved" in page.text("#exports .status"), "the export")
        wait_until(
            lambda: any(file.stat().st_size for file in tmp_path.glob("plane.png")), "the file"
        )
        assert Image.open(tmp_path / "plane.png").width > 2000
        assert page.errors == []
