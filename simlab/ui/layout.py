"""The page: the header, and two panes, the diagram and the sheet. Callbacks and the browser fill it in."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from simlab.lessons.glossary import spellings
from simlab.lessons.library import lessons
from simlab.ui.actions import hint_of
from simlab.ui.diagram.stage import stage
from simlab.ui.header import findable, header
from simlab.ui.parts.widgets import Node, Widget, named


def page(boot: dict[str, Any]) -> Node:
    dialog = dbc.Modal(id="dialog", size="lg", centered=True, scrollable=True, fade=False, labelledby="dialog-title")
    tooltip = Widget("Tooltip", meanings={words: term.meaning for words, term in spellings().items()})
    over = [Widget("Find", commands=findable()), dialog, tooltip]
    panes = html.Main([stage(boot), Widget("Splitter"), _sheet()])
    return html.Div([header(), panes, Widget("Toasts"), *over], id="app")


def _sheet() -> Node:
    parts = [
        Widget("Recorder"),
        Widget("GameControls"),
        html.Section(id="game", **named("Game")),
        Widget("GamePlayers"),
        html.Section(id="lesson", **named("Lesson")),
        html.Section(id="inspector", tabIndex=-1, **named("Selection")),
        Widget("Tabs", hint=hint_of("sheet_size")),
        html.Div(id="sheet-view", role="tabpanel", tabIndex=0, **named("View")),
        Widget("Invitation", first=next(iter(lessons()), None)),
    ]
    return html.Div(parts, id="sheet")
