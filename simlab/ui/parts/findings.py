"""A view headed by what it shows in this case, rather than by its name."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import html

from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption
from simlab.ui.parts.charts import chart
from simlab.ui.parts.widgets import Node, option, view

Page = Callable[[Context, Cleared], Node]


def finding_view(name: str, finding: str, *children: Node, controls: Sequence[Node] = (), look: str = "") -> Node:
    """`name` still names its exported files."""
    section = view(finding, *children, controls=controls, look=look)
    setattr(section, "data-view", name)
    return section


def paged(context: Context, name: str, cleared: Cleared, pages: Mapping[str, Page | None]) -> Node:
    """One of several views of a topic, under the choice among those that this case has."""
    offered = {title: page for title, page in pages.items() if page}
    chosen = context.choice(name, list(offered))
    chooser = option(name, "Show", chosen, {title: title for title in offered}, look="segments")
    drawn = offered[chosen](context, cleared)
    return [
        html.Div(chooser, className="pages") if len(offered) > 1 else None,
        *(drawn if isinstance(drawn, list) else [drawn]),
    ]


def charted(name: str, finding: str, about: str, drawn: dict[str, Any], *controls: Node, least_height: int = 0) -> Node:
    picture = chart(name.lower().replace(" ", "-"), drawn, f"{finding}. {about}", least_height)
    return finding_view(name, finding, picture, controls=[caption(about), *controls], look="fills")
