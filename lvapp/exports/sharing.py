"""A link as a QR code, and as a snippet for a course page."""

from html import escape

import segno

LONGEST_QR = 1200
"""In characters. A denser code could not be read from a screen across a room."""


def qr_code(address: str) -> str | None:
    """As a data address of an SVG image. None if the link is too long for one."""
    if len(address.encode()) > LONGEST_QR:
        return None
    code = segno.make_qr(address, error="l", encoding="utf-8")
    return code.svg_data_uri(omitsize=True, light="#fff")


def embed_snippet(address: str) -> str:
    return (
        f'<iframe src="{escape(address)}" title="Lotka–Volterra explorer" '
        'width="100%" height="720" style="border: 0" loading="lazy" allowfullscreen></iframe>'
    )
