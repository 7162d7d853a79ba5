"""The header: its menus, and everything that Find can reach."""

import json
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from simlab.lessons.library import examples, lessons
from simlab.ui.actions import ACTIONS, hint_of, key_words
from simlab.ui.game.routes import are_on
from simlab.ui.inspector.rules import RULES, adding
from simlab.ui.parts.widgets import Node, Widget, button, command, does

Item = tuple[str, str, dict[str, Any]]
"""A label, an action and its arguments."""


def _action(name: str) -> Item:
    return ACTIONS[name].label, name, {}


def _opens(label: str, name: str) -> Item:
    return label, "dialog", {"name": name}


def _downloads(label: str, name: str) -> Item:
    return label, "download", {"name": name}


FILE: list[list[Item]] = [
    [*map(_action, ("new", "open", "save")), _opens("Earlier work…", "earlier"), _action("record")],
    [_downloads("Download as Excel", "workbook"), _downloads("Excel template", "template")],
    [*map(_action, ("defaults", "theme", "help"))],
]
EXPORT: list[list[Item]] = [
    [*map(_action, ("diagram_png", "diagram_svg"))],
    [*map(_action, ("diagram_slide", "tab_slide")), _opens("Deck of slides…", "deck")],
    [_downloads("Results as Excel", "results_xlsx"), _downloads("Results as CSV", "results_csv")],
    [_downloads("Case for PyPSA", "pypsa"), _downloads("Case for MATPOWER", "matpower")],
    [_opens("Exercises…", "quiz")],
]
DIALOGS = [_opens("Share", "share"), _opens("Lessons", "lessons"), _opens("Glossary", "glossary")]
ONLY_KEYS = ("nudge", "escape", "find")


def _game() -> list[Item]:
    return [_opens("Class game", "game")] if are_on() else []


def header() -> Node:
    listed = [_entry(case.name, "example", {"key": key}) for key, case in examples().items()]
    on_a_phone = [_entry(*item, look="phone-only") for item in (DIALOGS[0], *_game())]
    file_menu = [
        *_items(FILE),
        *on_a_phone,
        dbc.DropdownMenuItem(divider=True),
        dbc.DropdownMenuItem("Examples", header=True),
        *listed,
    ]
    leave = button("Leave", "present", hint="Stop presenting (Escape)")
    presenter = [Widget("PaneChooser"), Widget("Conceal", hint=hint_of("conceal")), command("theme"), leave]
    parts = [
        html.H1("SimLab"),
        Widget("CaseName"),
        _menu("File", file_menu),
        button("Lessons", "dialog", "menu", name="lessons"),
        button("Class game", "dialog", "menu wide-only", name="game") if are_on() else None,
        Widget("GameTitle"),
        Widget("History", undo=hint_of("undo"), redo=hint_of("redo")),
        command("find"),
        html.Span(className="spacer"),
        Widget("Progress"),
        Widget("Status"),
        button("Share", "dialog", "quiet wide-only", name="share"),
        _menu("Export", _items(EXPORT), "quiet", align_end=True, className="wide-only"),
        button("Present", "present", "primary wide-only", hint_of("present")),
        html.Div(presenter, id="presenter"),
    ]
    return html.Header(parts, id="header")


def findable() -> list[dict[str, Any]]:
    """The browser adds the open case's views and components."""
    menus = [item for group in (*FILE, *EXPORT) for item in group if item[1] not in ACTIONS]
    kinds: dict[str, list[Item]] = {
        "Action": [*(_action(name) for name in ACTIONS if name not in ONLY_KEYS), *menus, *DIALOGS, *_game()],
        "Rule": [(rule.title, "add_rule", adding(key)) for key, rule in RULES.items()],
        "Lesson": [(json.loads(text)["title"], "lesson", {"key": key}) for key, text in lessons().items()],
        "Example": [(case.name, "example", {"key": key}) for key, case in examples().items()],
    }
    return [
        {"kind": kind, "label": label, "action": action, "values": values}
        for kind, items in kinds.items()
        for label, action, values in items
    ]


def _menu(label: str, items: list[Node], look: str = "menu", **more: Any) -> Node:
    return dbc.DropdownMenu(items, label=label, caret=False, color="none", toggleClassName=f"button {look}", **more)


def _items(groups: list[list[Item]]) -> list[Node]:
    divided = [[dbc.DropdownMenuItem(divider=True), *(_entry(*item) for item in group)] for group in groups]
    return [item for group in divided for item in group][1:]


def _entry(label: str, action: str, arguments: dict[str, Any], look: str = "") -> Node:
    keys = [html.Kbd(key_words(keys)) for keys in ACTIONS[action].keys[:1]] if action in ACTIONS else []
    return dbc.DropdownMenuItem(html.Span([label, *keys], **does(action, **arguments)), className=look)
