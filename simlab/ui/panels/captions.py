"""The line beside a view's title that says what it shows. It goes with the view into a picture."""

from dash import html

from simlab.ui.widgets import Node


def caption(text: str) -> Node:
    return html.P(text, className="view-caption")
