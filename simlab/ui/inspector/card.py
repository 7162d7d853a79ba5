"""What the card shows: an open page, or else the selection. With neither, there is no card."""

from dash import html

from simlab.ui.context import Context
from simlab.ui.inspector import components, pages, rules, several
from simlab.ui.inspector.experiment import trial_result
from simlab.ui.parts.widgets import Node
from simlab.ui.tabs.open_view import moment_on_show


def card(context: Context) -> Node:
    page, _, rule = context.view.page.partition(":")
    if rule in rules.RULES:
        sections = rules.rule_page(context, rule)
    elif page in pages.PAGES:
        sections = pages.PAGES[page](context)
    elif len(context.selection) == 1:
        page, part = context.selection[0].kind, context.case.components[context.selection[0]]
        sections = components.inspect(context, part, moment_on_show(context))
    elif context.selection:
        page, sections = "several", several.inspect(context)
    else:
        page, sections = "experiment", [trial_result(context)]
    if page in ("rule", "several", *pages.PAGES):
        sections.append(trial_result(context))
    shown = [section for section in sections if section is not None]
    return html.Div(shown, id=f"inspecting-{page}") if shown else None
