"""The layout of the page, put together from that of each view."""

from dash import html
from dash.development.base_component import Component

from lvapp.models.catalogue import DEFAULT_MODEL
from lvapp.page import actions, controls, help, regions, steps, sweep, teach
from lvapp.page.actions import does, put
from lvapp.page.editor import editor
from lvapp.page.experiment.fold import fold
from lvapp.page.experiment.kept import comparison
from lvapp.page.explore.axes import axes_dialog
from lvapp.page.explore.equilibria import equilibria
from lvapp.page.explore.series import inset, series
from lvapp.page.explore.stage import stage
from lvapp.page.explore.starts import trajectories
from lvapp.page.explore.toolbar import toolbar
from lvapp.page.explore.values import values
from lvapp.page.fit import sources
from lvapp.page.gallery import gallery
from lvapp.page.lesson import tasks
from lvapp.page.picture import Picture
from lvapp.page.presets import offers
from lvapp.page.share import files, handouts, links
from lvapp.page.widgets import aria, button, classes, data, sign
from lvapp.scenario import PAGES
from lvapp.scenario.activities import Build, Quiz
from lvapp.scenario.reveal import shows_starts

TITLE = "Lotka–Volterra explorer"


def layout() -> Component:
    """Return the whole page, with the first preset's controls, which a link then replaces."""
    work = html.Div(
        [stage(), teach.panel(), controls.panel(editor(), fold()), toolbar()], className="work"
    )
    results = html.Div([inset(), series(), equilibria(), trajectories()], className="results")
    main = html.Main([work, steps.view(), sweep.view(), sources.view(), results], id="main")
    dialogs = [
        *links.dialogs(),
        files.exports(),
        handouts.preview(),
        sources.pasting(),
        help.sheet(),
        values(),
        axes_dialog(),
        comparison(),
        gallery(),
    ]
    whole = html.Div([html.Div([_header(), main, _messages()], id="page"), *dialogs], id="whole")
    first = Picture(offers(DEFAULT_MODEL)[0].scenario)
    whole.children += actions.stores() + tasks.stores() + regions.furnished(whole, first)
    return whole


def _header() -> Component:
    tools = [
        teach.teach_menu(),
        links.share_menu(),
        button("Project", id="project", title="Projector mode (P)"),
        help.opener(),
    ]
    navigation = [html.Nav(id="views", **aria(label="Views")), html.Div(tools, id="tools")]
    return html.Header([html.H1(TITLE), html.Div(id="menu"), html.Div(navigation, id="navigation")])


@regions.region("views", lambda picture: picture.scenario.page)
def _views(picture: Picture) -> list[Component]:
    return [
        button(
            page.capitalize(),
            **does(put, f"page-view={page}"),
            **data(page=page),
            **aria(current="page" if page == picture.scenario.page else "false"),
        )
        for page in PAGES
    ]


@regions.label("main", prop="className")
def _activity_classes(picture: Picture) -> str:
    """Return the CSS classes that tell the style sheets what the activity shows and hides."""
    activity, building = picture.scenario.activity, not shows_starts(picture.scenario)
    secretive = isinstance(activity, Quiz | Build) or not picture.decided
    return classes(
        active=activity, secretive=secretive, building=building, withholding=not picture.decided
    )


def _messages() -> Component:
    """Return the places for connection trouble, screen readers' announcements and refusals."""
    notice = [
        html.Span(id="notice-text", role="alert"),
        sign("×", "Dismiss this message", id="dismiss"),
    ]
    parts = [
        html.Div(id="away", role="status"),
        html.Div(id="announcement", className="spoken", role="status"),
        html.Div(notice, id="notice"),
    ]
    return html.Div(parts, id="messages")


regions.declare_show()
