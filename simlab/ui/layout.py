"""The page: header, diagram, dock and inspector. Callbacks and the browser fill it in."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from simlab.lessons.glossary import spellings
from simlab.lessons.library import examples, lessons
from simlab.ui.actions import ACTIONS, hint_of, key_words
from simlab.ui.diagram.stage import stage
from simlab.ui.parts.widgets import Node, Widget, button, command, does, named

STORES = [f"{region}-{use}" for region in ("inspector", "dock-body", "lesson") for use in ("view", "slow")]


def page(boot: dict[str, Any]) -> Node:
    dock = html.Section(
        [html.Div([Widget("Tabs"), command("dock_size")], className="dock-head"), _dock_body()],
        id="dock",
        **named("Results"),
    )
    inspector = html.Aside(id="inspector", tabIndex=-1, **named("Inspector"))
    lesson = html.Section(id="lesson", **named("Lesson"))
    tooltip = Widget("Tooltip", meanings={words: term.meaning for words, term in spellings().items()})
    side = html.Div(
        [lesson, inspector, dock, Widget("Progress"), Widget("Invitation", first=next(iter(lessons()), None)), tooltip],
        id="side",
    )
    dialog = dbc.Modal(id="dialog", size="lg", centered=True, scrollable=True, fade=False, labelledby="dialog-title")
    stores = [dcc.Store(id=name) for name in (*STORES, "dialog-view")]
    return html.Div(
        [_header(), html.Main([stage(boot), side]), Widget("Find"), dialog, Widget("Toasts"), *stores],
        id="app",
    )


def _header() -> Node:
    file_menu = [
        *map(_item, ("new", "open", "save")),
        _entry("Earlier work…", "dialog", name="earlier"),
        _entry("Download as Excel", "download", name="workbook"),
        _entry("Excel template", "download", name="template"),
        dbc.DropdownMenuItem(divider=True),
        _item("table"),
        _item("defaults"),
        _item("theme"),
        dbc.DropdownMenuItem(divider=True),
        dbc.DropdownMenuItem("Examples", header=True),
        *(_entry(case.name, "example", key=key) for key, case in examples().items()),
    ]
    slides = [
        dbc.DropdownMenuItem(divider=True),
        *map(_item, ("diagram_slide", "tab_slide")),
        _entry("Deck of slides…", "dialog", name="deck"),
    ]
    results = [
        dbc.DropdownMenuItem(divider=True),
        _entry("Results as Excel", "download", name="results_xlsx"),
        _entry("Results as CSV", "download", name="results_csv"),
    ]
    parts = [
        html.H1("SimLab"),
        Widget("CaseName"),
        _menu("File", file_menu),
        button("Lessons", "dialog", "menu", name="lessons"),
        button("Market rules", "page", "menu", name="rules"),
        Widget("History", undo=hint_of("undo"), redo=hint_of("redo")),
        command("help"),
        html.Span(className="spacer"),
        Widget("Status"),
        button("Share", "dialog", name="share"),
        _menu("Export", [_item("diagram_png"), _item("diagram_svg"), *slides, *results], "quiet", align_end=True),
        button("Present", "present", "primary", hint_of("present")),
        _presenter(),
    ]
    return html.Header(parts, id="header")


def _presenter() -> Node:
    leave = button("Leave", "present", hint="Stop presenting (Escape)")
    return html.Div([Widget("Conceal", hint=hint_of("conceal")), command("theme"), leave], id="presenter")


def _menu(label: str, items: list[Node], look: str = "menu", **more: Any) -> Node:
    return dbc.DropdownMenu(items, label=label, caret=False, color="none", toggleClassName=f"button {look}", **more)


def _item(name: str) -> Node:
    action = ACTIONS[name]
    return _entry([action.label, *(html.Kbd(key_words(keys)) for keys in action.keys[:1])], name)


def _entry(label: Node, action: str, **arguments: Any) -> Node:
    return dbc.DropdownMenuItem(html.Span(label, **does(action, **arguments)))


def _dock_body() -> Node:
    return html.Div(id="dock-body", role="tabpanel", tabIndex=0, **named("Panel"))
