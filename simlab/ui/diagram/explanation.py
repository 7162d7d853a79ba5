"""Why a bus has its price, drawn on the diagram: who moves for one more MW, and how the flows change."""

from typing import Any

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.studies.why.price import WhyPrice
from simlab.text import mw
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, Widget

MOST_BADGES = 8
"""Of movers, and again of lines. In a meshed grid nearly every flow changes a little."""
LEAST_MW = 0.005


def drawn_explanation(context: Context, bus: str, why: WhyPrice) -> Node:
    badges = badges_of(context.cleared, bus, context.period, why) if context.cleared else []
    marked = {Ref(badge["kind"], badge["id"]) for badge in badges}
    # A full line stands out already. What else matters, such as a unit that moves in another period, is lit.
    lit = [ref._asdict() for ref in why.parts if ref not in marked and ref.kind != "line"]
    caption = f"Badges show what changes for one MW {'more' if why.way > 0 else 'less'} of load at {bus}"
    return Widget("Explanation", badges=badges, period=context.period, caption=caption, lit=lit)


def badges_of(cleared: Cleared, bus: str, period: int, why: WhyPrice) -> list[dict[str, Any]]:
    if not why.moves:
        return []
    moves = sorted(why.moves.items(), key=lambda move: -abs(move[1]))
    moves = [(ref, change) for ref, change in moves if abs(change) >= LEAST_MW]
    movers = [(ref, change) for ref, change in moves if ref.kind != "line"]
    # Under zonal pricing the diagram shows physical flows, which are not the ones that the price sees.
    lines = [] if cleared.redispatch else [(ref, change) for ref, change in moves if ref.kind == "line"]
    badges = [ref._asdict() | {"text": mw(change, sign=True)} for ref, change in movers[:MOST_BADGES]]
    badges.append({"kind": "bus", "id": bus, "text": f"{mw(why.way, sign=True)} load"})
    for ref, change in lines[:MOST_BADGES]:
        flow = cleared.lines[ref.id].mw[period]
        growth = -abs(change) if flow * change < -1e-9 else abs(change)
        badges.append(ref._asdict() | {"text": mw(growth, sign=True), "direction": 1 if change > 0 else -1})
    return badges
