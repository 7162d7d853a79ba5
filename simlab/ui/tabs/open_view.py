"""The open view of the sheet, or what stands in the way of results."""

from dash import html

from simlab.errors import CaseError
from simlab.ui.context import Context, Moment
from simlab.ui.parts.widgets import Node, button, note
from simlab.ui.tabs.views import VIEWS, view_key


def open_view(context: Context) -> Node:
    if context.view.concealed:
        lines = ", and which lines will fill" * bool(context.case.lines)
        words = note(f"What will the prices be? Who will run{lines}?")
        return html.Div([html.H3("Make your guess"), words, button("Reveal", "conceal")], className="no-results")
    if context.view.guessing:
        words = note("The results appear once you have answered the lesson's question.")
        return html.Div([html.H3("Predict first"), words, button("Show me", "lesson_next")], className="no-results")
    key = view_key(context.view.tab, context.options, context.case)
    if context.case.devices or key == "table":
        drawn = draw(context, key)
        if context.shown or drawn is not None:
            return html.Div(drawn, id=f"panel-{key}", className="panel")
    status = context.view.status
    waits = context.outcome is None and context.case.devices and status.look != "muted"
    solve = button("Solve", "solve", "primary") if waits else None
    return html.Div([html.H3(status.text), note(status.detail), solve], className=f"no-results {status.look}")


def draw(context: Context, key: str) -> Node:
    try:
        return VIEWS[key].render(context, context.shown) if context.shown else VIEWS[key].unsolved(context)
    except CaseError as refusal:
        return note(str(refusal))


def moment_on_show(context: Context) -> Moment | None:
    """What the diagram shows, if that is not the market's own result."""
    if context.trial:
        return Moment("with the experiment", context.trial.after)
    if not context.cleared or not context.case.devices:
        return None
    return VIEWS[view_key(context.view.tab, context.options, context.case)].moment(context)
