"""`make screenshot`: the README's animation, of intercepts dragged through the regimes."""

import numpy as np
from PIL import Image, ImageDraw

from tests.harness.page import new_page
from tests.harness.servers import ROOT, gunicorn, wait_until

LINK = "a12=0.8&a21=0.64&start=110,70;25,115;14,8&duration=50&window=0,150,0,140"
DRAGS = (((0, 125), (0, 55)), ((125, 0), (55, 0)), ((0, 55), (0, 125)), ((55, 0), (125, 0)))
STEPS, MOVE, HOLD = 10, 90, 1100
ARROW = np.array([(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)])


def frames(page):
    """Each picture, and the milliseconds for which it shows."""
    for ends in DRAGS:
        path = np.linspace(*(page.rest().pixel(*end) for end in ends), STEPS + 1).tolist()
        page.mouse("Moved", path[0])
        page.mouse("Pressed", path[0])
        for at in path[1:]:
            before = page.pictures
            page.mouse("Moved", at, held=True)
            wait_until(lambda before=before: page.pictures > before and page.state == "live")
            image = page.screenshot()
            ImageDraw.Draw(image).polygon((ARROW + at).ravel().tolist(), "black", "white")
            yield image, HOLD if at == path[-1] else MOVE
        page.mouse("Released", path[-1])


if __name__ == "__main__":
    with gunicorn() as server, new_page(server.url) as page:
        page.resize((1366, 650))
        images, times = zip(*frames(page.open(LINK)), strict=True)
    palette = images[2 * STEPS - 1].quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(ROOT / "docs/regimes.gif", save_all=True, append_images=rest, duration=times, loop=0)
