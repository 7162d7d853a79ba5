"""What opens over the page. Each dialog is a title and a function of the context."""

from collections.abc import Callable

import dash_bootstrap_components as dbc
from dash import html

from simlab.text import count, listing, number
from simlab.ui.actions import ACTIONS, key_words
from simlab.ui.context import Context
from simlab.ui.dialogs.quiz import quiz_dialog
from simlab.ui.dialogs.share import class_address, earlier_work, share
from simlab.ui.game.dialog import game_dialog
from simlab.ui.lessons.gallery import gallery, glossary_sheet
from simlab.ui.parts.widgets import Node, Widget, note

GESTURES = {
    "Add a part": "Click its button, or drag it into place",
    "Move a bus": "Drag it",
    "Reconnect": "Drag a generator, a load or a line's end to another bus",
    "Select several": "Shift+click, or Shift+drag a box",
    "Pan and zoom": "Drag the background; wheel or pinch",
    "Paste blocks": "Copy two columns from a spreadsheet into a block",
}


def dialog(context: Context) -> Node:
    title, render = DIALOGS[context.view.dialog]
    return [dbc.ModalHeader(html.H2(title, id="dialog-title")), dbc.ModalBody(render(context))]


def _help(context: Context) -> Node:
    keys = [
        html.Div([html.Dt(action.label), html.Dd([html.Kbd(key_words(keys)) for keys in action.keys])])
        for action in ACTIONS.values()
        if action.keys
    ]
    gestures = [html.Div([html.Dt(what), html.Dd(how)]) for what, how in GESTURES.items()]
    return [html.Dl(keys, className="keys"), html.Dl(gestures, className="gestures")]


def _warnings(context: Context) -> Node:
    status = context.view.status
    return [note(text, "warning") for text in (*status.imported, *status.warnings)] or note("There are none.", "muted")


def _checks(context: Context) -> Node:
    if not (cleared := context.shown) or not context.case.devices:
        return note(context.view.status.detail)
    intro = "Separate code checks every result against the case, without looking at the solver's equations."
    checks = [
        note(
            " ".join([check.name + (":" if check.faults else ""), *check.faults[:5]]), "bad" if check.faults else "good"
        )
        for check in cleared.checks
    ]
    figures = cleared.statistics
    sizes = [count(int(figures[noun + "s"]), noun) for noun in ("variable", "constraint", "iteration")]
    work = f"It took {listing(sizes)}, and {number(1000 * figures['seconds'], 1)} ms to build, solve, price and verify."
    unproven = note(cleared.message, "warning") if cleared.message else None
    return [note(intro, "muted"), *checks, unproven, note(work, "muted")]


DIALOGS: dict[str, tuple[str, Callable[[Context], Node]]] = {
    "help": ("Keys and gestures", _help),
    "share": ("Share this case", share),
    "class": ("Open SimLab on your phone or laptop", class_address),
    "earlier": ("Earlier work", earlier_work),
    "import": ("Check these tables", lambda context: Widget("ImportPreview")),
    "lessons": ("Lessons", gallery),
    "game": ("Class game", game_dialog),
    "glossary": ("Glossary", glossary_sheet),
    "picture": ("For a slide", lambda context: Widget("Picture")),
    "deck": ("Deck of slides", lambda context: Widget("Deck")),
    "quiz": ("Exercises with their own numbers", quiz_dialog),
    "warnings": ("Before you trust this result", _warnings),
    "checks": ("Verification", _checks),
}
