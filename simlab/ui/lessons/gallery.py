"""The Lessons dialog: the course by units, a card for each lesson, and the glossary."""

from functools import cache

from dash import html

from simlab.lessons.glossary import glossary
from simlab.lessons.library import lessons
from simlab.ui.context import Context
from simlab.ui.lessons.moves import lesson_at
from simlab.ui.lessons.pictures import thumbnail
from simlab.ui.parts.widgets import Node, Widget, button, does, note
from simlab.ui.view import Place


def gallery(context: Context) -> Node:
    intro = note("Predict, see, explain. Your own case is kept.", "muted")
    links = [button("Glossary", "dialog", name="glossary"), button("Open your own…", "lesson_open")]
    units: dict[str, list[str]] = {}
    for key in lessons():
        lesson, _ = lesson_at(Place(key=key))
        units.setdefault(lesson.unit, []).append(key)
    return [html.Div([intro, *links], className="gallery-head"), *(_unit(name, keys) for name, keys in units.items())]


def _unit(name: str, keys: list[str]) -> Node:
    heading = html.H3([name, Widget("UnitProgress", lessons=keys)], className="gallery-unit")
    return html.Section([heading, html.Div([_card(key) for key in keys], className="gallery")])


@cache
def _card(key: str) -> Node:
    lesson, _ = lesson_at(Place(key=key))
    number = list(lessons()).index(key) + 1
    progress = Widget("LessonProgress", lesson=key, steps=len(lesson.steps))
    facts = html.Span([html.Span(f"{lesson.minutes} min"), progress], className="gallery-facts")
    parts = [thumbnail(lesson), html.Strong(f"{number}. {lesson.title}"), html.Span(lesson.summary), facts]
    return html.Button(parts, type="button", className="gallery-card", **does("lesson", key=key))


def glossary_sheet(context: Context) -> Node:
    return html.Dl([html.Div([html.Dt(each.term), html.Dd(each.meaning)]) for each in glossary()], className="glossary")
