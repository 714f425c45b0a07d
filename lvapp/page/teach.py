"""The Teach menu, and the panel of each activity."""

import random
from dataclasses import replace
from math import log10
from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.core.integrate.fixed_step import METHODS
from lvapp.core.step_size_trial import MOST_STEPS
from lvapp.explain.description import MOST_LISTED, part_title, part_words
from lvapp.explain.reasons import reasons
from lvapp.explain.stepping import trial_headline, trial_words
from lvapp.explain.wording import in_words_of
from lvapp.numbers import write_number
from lvapp.page.actions import Entry, action, does, put, with_pairs
from lvapp.page.lesson import department, reading
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.sliders import type_number
from lvapp.page.turning import BACK, FORWARD, posed, stage_count, turned, visited
from lvapp.page.widgets import aria, box, button, classes, data, group, menu, section, spoken, track
from lvapp.scenario import PAGES, Scenario
from lvapp.scenario.activities import HIDDEN, SHOWN, Build, Lab, ProblemNumber, Quiz, Reading
from lvapp.scenario.reveal import STAGES, Part, asking
from lvapp.teaching.lessons import LESSONS
from lvapp.teaching.outcomes import choices
from lvapp.teaching.problems import read_problem_number
from lvapp.teaching.quiz import feedback, question
from lvapp.view.axes import Plot

NEW_SEEDS = 9999
"""The largest number of a random problem. It is short enough to read out to a class."""
NO_STEP_SIZE = (
    "This lab is for differential equations. A map moves a whole generation at a time, so it has "
    "no step size to choose. Choose a model in continuous time from the gallery."
)


def teach_menu() -> Component:
    """Return the Teach menu of activities and lessons."""
    items = [
        button("Build the picture step by step", **does(begin, "build-step=1")),
        button("Predict, then reveal", **does(begin, f"quiz-answer={HIDDEN}")),
        button("Step-size lab", **does(begin, "step-method=euler")),
        html.Hr(),
        button("Write a lesson", **data(lesson="write")),
        button("Open a lesson’s file…", **data(lesson="open")),
        *department.menu_items(),
        html.H2("Lessons"),
        *(button(one.title, **does(visit, f"lesson-step={n},1")) for n, one in LESSONS.items()),
    ]
    return menu("teach", "Teach", items)


def panel() -> Component:
    """Return the empty places for the current activity, and for writing a lesson."""
    places = [section("activity", "Activity", tabIndex=-1), html.Div(id="writing")]
    return html.Div(places, className="wrapper")


@action
def begin(scenario: Scenario, entry: Entry) -> Scenario:
    """Begin the activity whose link keys are given. It needs the plane, so Explore opens."""
    return with_pairs(replace(scenario, activity=None, page=PAGES[0]), entry.given)


@action
def leave(scenario: Scenario, _: Entry) -> Scenario:
    """Close the activity, and keep the system as it is."""
    return replace(scenario, activity=None)


@action
def visit(scenario: Scenario, entry: Entry) -> Scenario:
    """Open the link in `entry.given`, keeping the class's settings, such as projector mode."""
    return visited(scenario, entry.given)


@action
def turn_page(scenario: Scenario, entry: Entry) -> Scenario:
    """Go to the next step, or to the previous one if `entry.given` is "back"."""
    return turned(scenario, BACK if entry.given == "back" else FORWARD)


@action
def pose_problem(scenario: Scenario, entry: Entry) -> Scenario:
    """Pose the problem whose number is typed. From the button, pose a random one."""
    if not entry.texts:
        return posed(scenario, ProblemNumber(random.randint(1, NEW_SEEDS)))
    if not (text := entry.text.strip()):
        return scenario
    return posed(scenario, read_problem_number(text, "The number of a problem"))


@region("activity", whenever(lambda picture: picture.scenario.activity))
def activity_panel(picture: Picture) -> list[Component] | None:
    """Return the current activity's title, text and controls, or None if there is no activity."""
    scenario, analysis = picture.scenario, picture.analysis
    match activity := scenario.activity:
        case Build(step):
            title = picture.worded(
                part_title(analysis, STAGES[analysis.system.dimension][step - 1])
            )
            parts = [_told(picture), _pager(scenario, activity)]
        case Reading():
            title = reading.worded(scenario, activity, activity.step.title or activity.lesson.title)
            parts = [*reading.step_words(picture, activity), _pager(scenario, activity)]
            parts.append(reading.tools())
        case Quiz():
            title, parts = "Predict, then reveal", [_told(picture), _problems(scenario, activity)]
        case Lab() if scenario.model.discrete:
            title, parts = "Step-size lab", [html.P(NO_STEP_SIZE, className="told")]
        case Lab():
            title, parts = "Step-size lab", [_stepper(scenario, activity), _told(picture)]
        case _:
            return None
    names = {"title": "Close (Esc)", **aria(label="Close this activity")}
    close = button("×", className="close", **names, **does(leave))
    return [html.Div([html.H2(title), close], className="heading"), *parts]


@drafted("activity-words")
def _told(picture: Picture) -> Any:
    """Return the activity's text, which is updated during a drag."""
    match activity := picture.scenario.activity:
        case Build():
            return _build(picture.analysis, activity)
        case Quiz():
            return _quiz(picture.analysis, activity)
        case Lab() if not picture.model.discrete:
            return _trial(picture.analysis)
    return None


def _pager(scenario: Scenario, activity: Build | Reading) -> Component:
    """Return the Back and Next buttons, with the step's number between them."""
    if isinstance(activity, Build):
        step, count, last = activity.step, stage_count(scenario), stage_count(scenario)
    else:
        step, count, last = activity.number, len(activity.lesson.steps), activity.lesson.stops
    alone = not scenario.class_part
    first = alone and step == 1 and isinstance(activity, Reading)
    back = does(turn_page, "back") | aria(disabled=first or None)
    forward = does(turn_page, "forward") | aria(disabled=(alone and step == last) or None)
    onward = "Reveal" if step == count < last else "Next"
    parts = [
        button("Back", id="back", title="← or Page Up", **back),
        html.Span(f"{step} of {count}" if step <= count else f"{count} of {count}, revealed"),
        button(onward, id="forward", className="main", title="→ or Page Down", **forward),
    ]
    return html.Div(parts, className="pager")


def _build(analysis: Analysis, build: Build) -> Component:
    """Return the text for the current step of building the picture."""
    part = STAGES[analysis.system.dimension][build.step - 1]
    words = part_words(analysis, part)
    if part is Part.STABILITY and 0 < len(equilibria := analysis.visible.equilibria) <= MOST_LISTED:
        words = reasons(list(equilibria))
    if part in (Part.FIRST, Part.SECOND) and analysis.system.dimension == 2:
        words += " The arrows show where it rises and where it falls."
    return html.P(in_words_of(analysis.scenario, words), className="told stage-words")


def _quiz(analysis: Analysis, quiz: Quiz) -> Component:
    """Return the question and its choices, or the feedback once it is answered."""
    scenario = analysis.scenario
    if quiz.answer != HIDDEN:
        mark = feedback(analysis, quiz.answer)
        words: list[Any] = [in_words_of(scenario, " ".join(mark.sentences))]
        if mark.right is not None:
            verdict, look = ("Right.", "right") if mark.right else ("Not this time.", "wrong")
            words[:0] = [html.Strong(verdict, className=look), " "]
        return html.Div(html.P(words, className="told"), className="feedback")
    offered = choices(analysis) if scenario.starts or analysis.equilibria.regime else {}
    buttons = [button(name, **does(put, f"quiz-answer={guess}")) for guess, name in offered.items()]
    parts = [html.P(question(analysis), className="told"), html.Div(buttons, className="choices")]
    if scenario.starts and analysis.axes.kind in (Plot.LINE, Plot.COBWEB, Plot.PLANE):
        task = f"Or click on the plot where start {scenario.focus + 1} will end."
        parts.append(html.P(task, className="task"))
    return html.Div(parts, className="asking")


def _problems(scenario: Scenario, quiz: Quiz) -> Component:
    """Return a quiz's controls: reveal or hide, the problem's number, and a new problem."""
    words, answer = ("Reveal", SHOWN) if asking(scenario) else ("Hide again", HIDDEN)
    keys = "→ or Page Down" if asking(scenario) else "← or Page Up"
    seed = str(quiz.number or "")
    number: list[Any] = ["No. ", spoken("of the problem"), box(seed, id="seed")]
    look = classes(main=not asking(scenario))
    parts = [
        button(words, title=keys, **does(put, f"quiz-answer={answer}")),
        html.Label(number, **does(pose_problem), **data(value=seed)),
        button("New problem", id="new-problem", className=look, **does(pose_problem)),
    ]
    return html.Div(parts, className="pager")


def _stepper(scenario: Scenario, lab: Lab) -> Component:
    """Return the step-size lab's controls. The slider is even in the logarithm of the step."""
    methods = [
        button(method.name, **does(put, f"step-method={name}"), **aria(pressed=name == lab.method))
        for name, method in METHODS.items()
    ]
    step = lab.step(scenario.duration)
    low, high = log10(scenario.duration / MOST_STEPS), log10(scenario.duration / 4)
    parts = [
        group("Method", methods, className="segments"),
        html.Label([html.Var("h"), spoken(", the step size")], htmlFor="step-box"),
        track("h, the step size", min(max(log10(step), low), high), low, high, id="step-slider"),
        box(write_number(step), digits=True, id="step-box"),
    ]
    typed = does(type_number, "step-size") | data(
        parameter="step-size", scale="log", value=write_number(step)
    )
    return html.Div(parts, className="stepper", **typed)


def _trial(analysis: Analysis) -> Component:
    """Return the text on how the fixed-step method compares with the true trajectory."""
    words: Any = "Add a start, and its steps are drawn over its true trajectory."
    if trial := analysis.trial:
        headline = f"{trial_headline(trial)}, from start {analysis.scenario.focus + 1}."
        look = "wrong" if trial.failed else "method"
        words = [html.Strong(headline, className=look), " ", " ".join(trial_words(trial))]
        if trial.interrupted:
            words.append(" The steps stop at the first event or extinction.")
        words += [" ", button("Table of values", className="inline", **data(dialog="values"))]
    return html.P(words, className="told trial")
