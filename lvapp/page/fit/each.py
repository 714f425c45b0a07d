"""The table of many fits, with a row for each treatment or run of a file."""

import re
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.explain.notation import number
from lvapp.fitting.batch import HEIGHT, WIDTH, Line, shared_tops, sketch
from lvapp.fitting.results import Quantity
from lvapp.fitting.words import explained
from lvapp.models.model import Model
from lvapp.models.system import Array
from lvapp.page.markup import filled
from lvapp.page.widgets import quiet

_GIST = re.compile(r"\. |: (?:very|they|it has)")
"""Matches where the gist of a warning ends."""
_NAME = Markup(
    '<th scope="row"><button type="button" class="inline" data-send="fit-pick" data-key="only" '
    'value="{0}">{0}</button></th>'
)
_PATHS = Markup('<g class="species-{0}"><path class="dots" d="{2}"/><path d="{1}"/></g>')
_PLOT = Markup(f'<td><svg viewBox="0 0 {WIDTH} {HEIGHT}" aria-hidden="true">{{}}</svg></td>')


def table_of(model: Model, lines: Sequence[Line]) -> list[Component]:
    """Return a summary and the table of many fits.

    The table is ready-made HTML, as Dash takes seconds to render the components for a whole plate.
    """
    tops, labels = shared_tops(lines), [parameter.label for parameter in model.parameters]
    plot = "each count against " + ("its prediction" if model.states[1:] else "the one before")
    plot = plot if model.discrete else "counts and curve"
    titles = ["name", plot, *labels, "explains", "warnings"]
    head = Markup('<th scope="col">{}</th>' * len(titles)).format(*titles)
    rows = (Markup("<tr>{}</tr>").format(_cells(line, tops, len(titles))) for line in lines)
    table = Markup("<thead><tr>{}</tr></thead><tbody>{}</tbody>").format(head, Markup().join(rows))
    kinds = [line.results.task.errors for line in lines if line.results]
    errors = (
        "log, but absolute where a count is not above 0"
        if len({*kinds}) > 1
        else "".join(kinds[:1])
    )
    scales = "Each plot has its own height." if tops is None else "The plots share one height."
    failed = len(lines) - len(kinds)
    summary = (
        f"{len(kinds)} fit{'s' * (len(kinds) > 1)}, with each 95% interval under its estimate. "
        f"Errors are {errors}{', one step ahead' * model.discrete}. {scales} "
    ) * bool(kinds) + f"{failed} could not be fitted. " * bool(failed)
    return [
        quiet(f"{summary}Click a name to look closer."),
        html.Div(filled(html.Table(), table), className="rows", tabIndex=0),
    ]


def _cells(line: Line, tops: Array | None, count: int) -> Markup:
    """Return one fit's cells: its name, plot, estimates and warnings, or else why it failed."""
    name, results = _NAME.format(line.name), line.results
    if not results:
        return name + Markup('<td colspan="{}" class="said">{}</td>').format(
            count - 1, line.trouble
        )
    paths = (_PATHS.format(i, *pair) for i, pair in enumerate(sketch(results, tops), 1))
    said = [_GIST.split(warning)[0].rstrip(".") + "." for warning in line.warnings]
    gone = results.data.omitted
    omitted = [f"{gone} count{'s' * (gone > 1)} left out."] * bool(gone)
    return Markup().join(
        [
            name,
            _PLOT.format(Markup().join(paths)),
            *(_estimate(q) for q in results.parameters if q.name not in results.model.harvests),
            Markup('<td>{}</td><td class="said">{}</td>').format(
                explained(results.estimate), " ".join(omitted + said[:2])
            ),
        ]
    )


def _estimate(quantity: Quantity) -> Markup:
    return Markup("<td>{}<small>{}</small></td>").format(value_of(quantity), interval_of(quantity))


def value_of(quantity: Quantity) -> str:
    """Return an estimate as text, or a dash if many others would do as well."""
    return "–" if quantity.arbitrary else number(quantity.value)


def interval_of(quantity: Quantity) -> str:
    """Return an estimate's 95% interval as text, or "undetermined", or "held" if it has none."""
    if quantity.interval and quantity.undetermined:
        return "undetermined"
    return " to ".join(number(end, 3) for end in quantity.interval or ()) or "held"
