"""Documents from templates, with all text escaped: Steps, the report and the worksheet."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from lvapp.explain import notation
from lvapp.models.starts import time_of

_TEMPLATES = Environment(
    loader=PackageLoader("lvapp.page"),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"number": notation.number, "point": notation.point, "time_of": time_of}


def render(template: str, **values: Any) -> Markup:
    """Return the HTML of a template in `page/templates`, filled with these values."""
    return Markup(_TEMPLATES.get_template(template).render(values))
