"""Turns a link into a QR code, or into an HTML snippet for a course page."""

from html import escape

import segno

LONGEST_QR = 1200
"""The longest link for a QR code, in bytes. A denser code could not be read across a room."""


def qr_code(address: str) -> str | None:
    """Return a link's QR code as the data URI of an SVG image, or None if the link is too long."""
    if len(address.encode()) > LONGEST_QR:
        return None
    code = segno.make_qr(address, error="l", encoding="utf-8")
    return code.svg_data_uri(omitsize=True, light="#fff")


def embed_snippet(address: str) -> str:
    """Return the HTML of an <iframe> that embeds the app at this address."""
    return (
        f'<iframe src="{escape(address)}" title="Lotka–Volterra explorer" '
        'width="100%" height="720" style="border: 0" loading="lazy" allowfullscreen></iframe>'
    )
