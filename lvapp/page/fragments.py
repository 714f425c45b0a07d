"""Pieces of the page from templates, with all text escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from lvapp.explain import notation

_TEMPLATES = Environment(
    loader=PackageLoader("lvapp.page"),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals["zip"] = zip
_TEMPLATES.filters |= {
    "number": notation.number,
    "point": notation.point,
    "eigenvalues": notation.eigenvalues,
}


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)
