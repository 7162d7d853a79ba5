"""What stands beside a view's title: a line that says what it shows, and the choice of which periods."""

from dash import html

from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, option


def caption(text: str) -> Node:
    return html.P(text, className="view-caption")


def in_period(context: Context) -> str:
    """` in period 7`, or nothing when there is only one."""
    return f" in period {context.period + 1}" if context.case.periods > 1 else ""


def scope(context: Context, name: str, default: str) -> tuple[int | None, Node]:
    """The period to show, or `None` for all, and the control that chooses. `default` is `one` or `all`."""
    if context.case.periods == 1:
        return 0, None
    choices = {"one": "This period", "all": "All periods"}
    chosen = context.choice(name, choices, default)
    control = option(name, "Periods shown", chosen, choices, look="segments")
    return (context.period if chosen == "one" else None), control
