"""The panel of an activity.

Its buttons carry what they do: `data-set` has changes to the link, and `data-open` a whole link.
"""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.fixed_step import METHODS, MOST_STEPS
from lvapp.explain.description import part_title, part_words
from lvapp.explain.stepping import trial_headline, trial_words
from lvapp.link import read_link
from lvapp.page.fragments import render
from lvapp.scenario.activities import HIDDEN, SHOWN, Build, Lab, Quiz, Reading
from lvapp.scenario.reveal import STAGES, Part
from lvapp.teaching.lessons import LESSONS
from lvapp.teaching.outcomes import choices
from lvapp.teaching.quiz import feedback, question


def activity_panel(analysis: Analysis) -> str:
    match activity := analysis.scenario.activity:
        case Build():
            return _build(analysis, activity)
        case Quiz():
            return _quiz(analysis, activity)
        case Reading():
            return _lesson(analysis, activity)
        case Lab():
            return _lab(analysis, activity)
    return ""


def _build(analysis: Analysis, build: Build) -> str:
    stages = STAGES[analysis.system.dimension]
    part = stages[build.step - 1]
    words = part_words(analysis, part)
    if part in (Part.FIRST, Part.SECOND) and analysis.system.dimension == 2:
        words += " The arrows show where it rises and where it falls."
    return render(
        "activity/build.html",
        step=build.step,
        count=len(stages),
        title=part_title(analysis, part),
        words=words,
    )


def _quiz(analysis: Analysis, quiz: Quiz) -> str:
    scenario = analysis.scenario
    return render(
        "activity/quiz.html",
        seed=quiz.seed,
        question=question(analysis),
        choices=choices(analysis) if scenario.starts or analysis.portrait.regime else {},
        start=scenario.focus + 1 if scenario.starts and analysis.system.dimension < 3 else None,
        feedback=None if quiz.answer == HIDDEN else feedback(analysis, quiz.answer),
        hidden=HIDDEN,
        shown=SHOWN,
    )


def _lesson(analysis: Analysis, reading: Reading) -> str:
    lesson, scenario = LESSONS[reading.lesson], analysis.scenario
    step = lesson.steps[reading.step - 1]
    written = read_link(step.link)
    same = (scenario.model.unnamed, scenario.values) == (written.model, written.values)
    return render("activity/lesson.html", lesson=lesson, number=reading.step, step=step, same=same)


def _lab(analysis: Analysis, lab: Lab) -> str:
    duration, trial = analysis.scenario.duration, analysis.trial
    lab = replace(lab, size=lab.step(duration))
    return render(
        "activity/lab.html",
        lab=lab,
        methods=METHODS,
        ends=(duration / MOST_STEPS, duration / 4),
        start=analysis.scenario.focus + 1,
        failed=bool(trial and trial.failed),
        headline=trial and trial_headline(trial),
        words=trial_words(trial) if trial else [],
    )
