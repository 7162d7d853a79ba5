"""The open tab of the dock, or what stands in the way of results."""

from dash import html

from simlab.ui.context import Context
from simlab.ui.panels import PANELS
from simlab.ui.parts.widgets import Node, button, note


def dock(context: Context) -> Node:
    if context.view.concealed:
        words = note("What will the prices be? Who will run, and which lines will fill?")
        return html.Div([html.H3("Make your guess"), words, button("Reveal", "conceal")], className="no-results")
    if context.view.guessing:
        words = note("The results appear once you have answered the lesson's question.")
        return html.Div([html.H3("Predict first"), words, button("Show me", "lesson_next")], className="no-results")
    key = context.view.tab
    if context.case.devices or key == "table":
        key = key if key in PANELS and PANELS[key].applies(context.case) else "results"
        drawn = PANELS[key].render(context, context.shown) if context.shown else PANELS[key].unsolved(context)
        if context.shown or drawn is not None:
            return html.Div(drawn, id=f"panel-{key}", className="panel")
    status = context.view.status
    waits = context.outcome is None and context.case.devices and status.look != "muted"
    solve = button("Solve", "solve", "primary") if waits else None
    return html.Div([html.H3(status.text), note(status.detail), solve], className=f"no-results {status.look}")
