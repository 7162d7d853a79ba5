"""The building blocks of panels. Those that keep focus or draw quickly are small components in assets/widgets."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html

from simlab.case.model import Ref
from simlab.lessons.glossary import split_terms
from simlab.program.notation import Formula
from simlab.ui.actions import ACTIONS, key_words

Node = Any
"""A Dash component, a string, `None`, or a flat list of them."""
Cell = str | Mapping[str, Any]


def Widget(widget: str, **props: Any) -> Node:
    """The component that assets/widgets/index.mjs exports under this name, as Dash sends any to the browser."""
    return {
        "namespace": "simlab",
        "type": widget,
        "props": {key: prop for key, prop in props.items() if prop is not None},
    }


def does(action: str, /, **arguments: Any) -> dict[str, Any]:
    """Attributes that make any element run an action of assets/app/actions.mjs when clicked."""
    return {"data-action": action, "data-arguments": json.dumps(arguments)}


def named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def button(label: Node, action: str, /, look: str = "quiet", hint: str | None = None, **arguments: Any) -> Node:
    """`look` is `primary`, `quiet` or `link`."""
    return html.Button(label, type="button", className=f"button {look}", title=hint, **does(action, **arguments))


def icon(name: str) -> Node:
    hidden: dict[str, Any] = {"aria-hidden": "true"}
    return html.I(className=f"bi bi-{name}", **hidden)


def icon_button(name: str, label: str, action: str, keys: str = "", /, **arguments: Any) -> Node:
    attributes = {"aria-label": label, **does(action, **arguments)}
    return html.Button(icon(name), type="button", className="button icon", title=label + keys, **attributes)


def command(name: str) -> Node:
    """The icon button of one of `ACTIONS`."""
    action = ACTIONS[name]
    return icon_button(action.icon, action.label, name, f" ({key_words(action.keys[0])})" if action.keys else "")


def option(name: str, label: str, value: Any, choices: Mapping[str, str] | None = None, **more: Any) -> Node:
    """A control for `Context.options[name]`: a switch for a bool, a list for `choices`, or else a box to type in.

    `look="segments"` shows choices side by side; `unit`, `error` and `help` are shown with the control.
    """
    kind = "choice" if choices is not None else "flag" if isinstance(value, bool) else "number"
    listed = None if choices is None else list(choices.items())
    return Widget("Field", option=name, label=label, value=value, type=kind, choices=listed, **{"inline": True, **more})


def row(cells: Iterable[Cell], ref: Ref | None = None, look: str = "") -> dict[str, Any]:
    """A table row. With a `ref` it selects that component; `look` is `total`, `group`, `indent`, `muted`, `marked`."""
    return {"cells": list(cells), "ref": ref and ref._asdict(), "look": look}


def cell(text: str, look: str = "", **more: Any) -> Cell:
    """`look` is `good`, `bad`, `muted` or `strong`. `more` is a `swatch` colour, a `formula`, a `hint`, or `does`."""
    return {"text": text, "look": look, **more}


def table(header: Sequence[str], rows: list[Any], text_columns: Sequence[int] = (0,), more: int = 0) -> Node:
    """A short table, its numbers aligned right, with `more` rows left out. Long ones belong in a grid."""
    rest = [row([f"and {more:,} more", *[""] * (len(header) - 1)], look="muted")] if more > 0 else []
    return Widget("Table", header=list(header), rows=[*rows, *rest], textColumns=list(text_columns))


def formula(runs: Formula) -> Node:
    return Widget("Formula", runs=runs)


def terms(text: str) -> Node:
    """The text, with a tooltip on each term of the glossary."""

    def marked(words: str, meaning: str) -> Node:
        explained: dict[str, Any] = {"data-meaning": meaning}
        return html.Span(words, className="term", tabIndex=0, **explained)

    pieces = split_terms(text)
    if not any(term for _, term in pieces):
        return text
    return [marked(words, term.meaning) if term else words for words, term in pieces]


def view(title: str, *children: Node, controls: Sequence[Node] = (), look: str = "") -> Node:
    """A titled chart or table that can be saved as a picture."""
    titled: dict[str, Any] = {"data-view": title}
    head = html.Header([html.H3(terms(title)), *controls, Widget("ExportButtons")])
    return html.Section([head, *children], className=f"view {look}", **titled)


def section(key: str, title: Node, *children: Node, saved: bool = False) -> Node:
    """A part of the inspector, which may be `saved` as a picture. Its key keeps a field's focus in a redraw."""
    titled: dict[str, Any] = {"data-view": title} if saved else {}
    head = [title, Widget("ExportButtons")] if saved else terms(title) if isinstance(title, str) else title
    return html.Section(
        [html.H3(head) if title else None, *children], id=f"section-{key}", className="section", **titled
    )


def page_heading(title: str, *more: Node) -> Node:
    close = icon_button("x-lg", "Close", "page", name=None)
    return html.Header([html.H2(title, className="page"), *more, close], id="section-title", className="title")


def note(text: Node, look: str = "") -> Node:
    """A sentence. `look` is `good`, `warning`, `bad` or `muted`."""
    return html.P(text, className=f"note {look}")


def highlight(refs: Iterable[Ref]) -> Node:
    """Lights these parts on the diagram for as long as it is on the page."""
    return Widget("Highlight", parts=[ref._asdict() for ref in refs])


def overlay(scene: Mapping[str, Any]) -> Node:
    """Shows this scene on the diagram, in place of the market's own, for as long as it is on the page."""
    return Widget("Overlay", scene=scene)
