"""The Designs tab: the same case under other market rules, and what those rules lead to."""

from collections.abc import Callable

from dash import html

from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.panels import comparison, price_maker, redispatch, sequence
from simlab.ui.parts.widgets import Node, note, option

VIEWS: dict[str, tuple[str, Callable[[Context, Cleared], Node]]] = {
    "compare": ("Compare", comparison.render),
    "sequence": ("Sequence", sequence.render),
    "price-maker": ("Price-maker", price_maker.render),
    "redispatch": ("Redispatch", redispatch.render),
}


def render(context: Context, cleared: Cleared) -> Node:
    key = context.choice("designs_view", list(VIEWS))
    return _framed(key, VIEWS[key][1](context, cleared))


def unsolved(context: Context) -> Node:
    """Another design may clear where the case's own cannot. The other views need a result."""
    if not context.outcome:
        return None
    key = context.choice("designs_view", list(VIEWS))
    why = note(f"This view needs a market that clears. {context.outcome.message}", "warning")
    return _framed(key, comparison.render(context) if key == "compare" else why)


def _framed(key: str, body: Node) -> Node:
    titles = {key: title for key, (title, _) in VIEWS.items()}
    chooser = option("designs_view", "Study", key, titles, look="segments")
    return html.Div([chooser, *(body if isinstance(body, list) else [body])], className="what-if designs")
