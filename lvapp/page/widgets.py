"""The components that several views are made of."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.explain.typeset import Html, Plain, stated
from lvapp.models.model import Model
from lvapp.page.markup import filled

Attributes = dict[str, Any]

_HIDDEN_AXES = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}


def aria(**attributes: str | bool | None) -> Attributes:
    """Return `aria-*` attributes from keywords, with bools as "true" and "false"."""
    return {
        f"aria-{name}": str(value).lower() if isinstance(value, bool) else value
        for name, value in attributes.items()
    }


def data(**attributes: object) -> Attributes:
    """Return `data-*` attributes from keywords, with each value as text."""
    return {f"data-{name}": str(value) for name, value in attributes.items()}


def classes(**wanted: object) -> str:
    """Return a `className` of the keywords whose values are true, with hyphens for underscores."""
    return " ".join(name.replace("_", "-") for name, on in wanted.items() if on)


def colour_of(species: int | None, otherwise: str = "") -> str:
    """Return the CSS class for the colour of a species, counted from 0, or `otherwise` for None."""
    return otherwise if species is None else f"species-{species + 1}"


def quiet(words: Any) -> Component:
    """Return a paragraph in the muted style of hints and notes."""
    return html.P(words, className="quiet")


def spoken(words: str) -> Component:
    """Return text that is for screen readers only."""
    return html.Span(words, className="spoken")


def symbol(shape: str) -> Component:
    """Return a small marker, such as that of a stable equilibrium, which a style sheet draws."""
    return html.I(className=f"symbol {shape}")


def button(text: Any, **attributes: Any) -> Component:
    """Return a button that submits no form, unless it is given `type="submit"`."""
    return html.Button(text, **Attributes({"type": "button"}, **attributes))


def sign(text: str, meaning: str, **attributes: Any) -> Component:
    """Return a button that shows a sign, with its meaning as a tooltip and for screen readers."""
    return button(text, title=meaning, **aria(label=meaning), **attributes)


def toggle(text: str, on: bool, **attributes: Any) -> Component:
    """Return a button that acts as a checkbox."""
    return button(text, className="toggle", role="checkbox", **aria(checked=on), **attributes)


def group(label: str, children: Any, **attributes: Any) -> Component:
    """Return a Div that screen readers announce as a group with this label."""
    return html.Div(children, role="group", **aria(label=label), **attributes)


def section(name: str, label: str, children: Any = None, **attributes: Any) -> Component:
    """Return a Section with the id `name`, and a label for screen readers."""
    return html.Section(children, id=name, **aria(label=label), **attributes)


def menu(name: str, title: str, items: Any) -> Component:
    """Return a drop-down panel of items, which opens at a click on its title."""
    return html.Details([html.Summary(title), html.Div(items)], id=name, className="menu")


def select(options: Iterable[tuple[str, str]], chosen: str, **attributes: Any) -> Component:
    """Return a native menu of (value, label) pairs, with the value `chosen` selected."""
    items = [html.Option(words, value=value, selected=value == chosen) for value, words in options]
    return html.Select(items, **data(shown=chosen), **attributes)


def box(value: str = "", digits: bool = False, **attributes: Any) -> Component:
    """Return a text box. `digits` brings up a phone's number pad, which has no minus sign.

    `dcc.Input` takes no `aria-label`, so the box needs a label around it.
    """
    mode: Any = "decimal" if digits else "text"
    settings: Attributes = {"autoComplete": "off", "spellCheck": False, "debounce": True}
    return dcc.Input(value=value, type="text", inputMode=mode, **settings, **attributes)


def track(label: str, value: float, low: float, high: float, **attributes: Any) -> Component:
    """Return a native slider. It has no step size, as that would snap a typed value."""
    slider = dcc.Input(value=value, type="range", min=low, max=high, step="any", **attributes)
    return html.Label([spoken(label), slider], className="track")


def text_table(rows: Sequence[Sequence[str]], **attributes: Any) -> Component:
    """Return a table of texts, whose first row and first column are headings."""
    head, *body = rows
    markup = Markup("<thead><tr>{}</tr></thead><tbody>{}</tbody>").format(
        Markup().join(
            Markup('<th scope="col">{}</th>' if cell else "<td>{}</td>").format(cell)
            for cell in head
        ),
        Markup().join(
            Markup('<tr><th scope="row">{}</th>' + "<td>{}</td>" * len(row[1:]) + "</tr>").format(
                *row
            )
            for row in body
        ),
    )
    return filled(html.Table(**attributes), markup)


def dialog(name: str, title: str, *children: Any) -> Component:
    """Return a dialog with a title, a close button, and a status line with the id `name`-status."""
    close = button("×", className="close", **data(close=""), **aria(label="Close"))
    heading = html.Div([html.H2(title, id=f"{name}-title"), close], className="heading")
    status = html.P(id=f"{name}-status", className="status", role="status")
    return html.Dialog([heading, *children, status], id=name, **aria(labelledby=f"{name}-title"))


def graph(name: str, **config: bool) -> Component:
    """Return an empty responsive graph with no mode bar. `config` adds to plotly's settings."""
    settings: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False} | config
    blank = {"data": [], "layout": _HIDDEN_AXES}
    return dcc.Graph(id=name, figure=blank, config=settings, responsive=True)


def chart(name: str, label: str) -> Component:
    """Return a graph that cannot be zoomed, under a canvas for the marks that move on it."""
    parts = [graph(f"{name}-graph", staticPlot=True), html.Canvas(className="marks")]
    return html.Div(parts, id=name, className="figure", role="img", **aria(label=label))


def formula(words: str, typeset: str) -> Component:
    """Return what `Html` has typeset, with what `Plain` has written for screen readers."""
    return filled(html.Div(className="equation", role="math", **aria(label=words)), Markup(typeset))


def equations(model: Model) -> list[Component]:
    """Return a model's equations, typeset."""
    return [formula(Plain(model).equation(s), Html(model).equation(s)) for s in stated(model)]
