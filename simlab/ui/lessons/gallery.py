"""The Lessons dialog: a card for each lesson, and the glossary."""

from functools import cache

from dash import html

from simlab.lessons.glossary import glossary
from simlab.lessons.library import lessons
from simlab.ui.context import Context
from simlab.ui.lessons.moves import lesson_at
from simlab.ui.lessons.pictures import thumbnail
from simlab.ui.parts.widgets import Node, button, does, note
from simlab.ui.view import Place


def gallery(context: Context) -> Node:
    intro = note("Predict, try it, see why. Your own case is kept.", "muted")
    links = [button("Glossary", "dialog", name="glossary"), button("Open your own…", "lesson_open")]
    cards = [_card(number, key) for number, key in enumerate(lessons(), 1)]
    return [html.Div([intro, *links], className="gallery-head"), html.Div(cards, className="gallery")]


@cache
def _card(number: int, key: str) -> Node:
    lesson, _ = lesson_at(Place(key=key))
    parts = [thumbnail(lesson), html.Strong(f"{number}. {lesson.title}"), html.Span(lesson.summary)]
    return html.Button(parts, type="button", className="gallery-card", **does("lesson", key=key))


def glossary_sheet(context: Context) -> Node:
    return html.Dl([html.Div([html.Dt(each.term), html.Dd(each.meaning)]) for each in glossary()], className="glossary")
