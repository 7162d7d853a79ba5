"""The inspector: it follows the selection, unless a page such as Market rules is open."""

from dash import html

from simlab.ui.context import Context
from simlab.ui.inspector import components, pages
from simlab.ui.parts.widgets import Node


def inspector(context: Context) -> Node:
    if (page := context.view.page) in pages.PAGES:
        sections = pages.PAGES[page](context)
    elif len(context.selection) == 1:
        page = context.selection[0].kind
        sections = components.inspect(context, context.case.components[context.selection[0]])
    else:
        page = "several" if context.selection else "case"
        sections = pages.several(context) if context.selection else pages.overview(context)
    return html.Div([section for section in sections if section is not None], id=f"inspecting-{page}")
