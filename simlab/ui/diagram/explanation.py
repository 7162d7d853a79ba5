"""Why a bus has its price, drawn on the diagram."""

from simlab.studies.why.price import WhyPrice
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, highlight


def drawn_explanation(context: Context, bus: str, why: WhyPrice) -> Node:
    return highlight(why.parts)
