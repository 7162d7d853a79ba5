"""The supply and demand curves of the whole market, or of one bus."""

import math

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.studies.equilibrium.elasticity import demand_elasticity
from simlab.text import fixed, listing, mw
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import chart
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, note, option
from simlab.ui.tabs.results.curves import Curves, curves
from simlab.ui.tabs.results.curves_figure import curves_figure
from simlab.ui.tabs.results.curves_title import finding

WHOLE_MARKET = ""
SURPLUSES = " surpluses"
"""The whole market with what traded first, so that areas are surpluses and rent. No id starts with a space."""


def render(context: Context, cleared: Cleared) -> Node:
    case, market = cleared.case, cleared.market
    trading = {part.bus for parts in (market.generators, market.loads, market.storage) for part in parts}
    found = curves(cleared, context.period)
    places = {WHOLE_MARKET: "Whole market"} | ({SURPLUSES: "Surplus and rent"} if len(found.prices) > 1 else {})
    places |= {bus.id: bus.ref.title for bus in case.buses if bus.id in trading and len(trading) > 1}
    place = context.choice("curves_bus", places)
    bus = "" if place == SURPLUSES else place
    if bus:
        found = curves(cleared, context.period, bus)
    if not found.supply and not found.demand and not found.off and not bus:
        return note("Add a generator with an offer, and a load, to see supply and demand.", "muted")
    summary = _summary(context, found)
    if (elasticity := demand_elasticity(cleared, context.period, bus or None)) is not None:
        flat = math.isinf(elasticity)
        summary += ". Demand is perfectly elastic there" if flat else f". Demand elasticity {fixed(elasticity, 3)}"
    for words, names in (
        ("Off", found.off),
        ("Cut short by ramps", found.slow),
        ("Cut short by reserve", found.reserved),
        ("Held back as a risk", found.risks),
    ):
        summary += f". {words}: {listing(names, 3)}" if names else ""
    controls = [caption(summary), option("curves_bus", "Show", place, places) if len(places) > 1 else None]
    name = f"Supply and demand at {Ref('bus', bus).label}" if bus else "Supply and demand"
    merit = len(found.prices) > 1 and place != SURPLUSES
    drawn = chart("supply-demand", curves_figure(context, cleared, found, place or "market", merit=merit), summary)
    title = finding(context, found) + (f" at {Ref('bus', bus).label}" if bus else "") + in_period(context)
    return finding_view(name + in_period(context), title, drawn, controls=controls, look="fills curves")


def _summary(context: Context, found: Curves) -> str:
    traded = f"{mw(found.traded_mw)} clears"
    if found.average is not None and found.traded_mw:
        return f"{traded}. Offers are paid as made, and loads pay their average, {context.money(found.average)}"
    if found.lost_mw and found.prices:
        span = " to ".join(dict.fromkeys(context.money(found.prices[end]) for end in (0, -1)))
        made = found.traded_mw + min(found.lost_mw, 0.0)
        return f"{mw(made)} supplies {mw(made - found.lost_mw)} of load, at {span}"
    if len(found.prices) > 1:
        low, high = (context.money(found.prices[end], trim=True) for end in (0, -1))
        return f"{traded} at {low} to {high} per MWh"
    if not found.traded_mw:
        return "Nothing clears"
    if found.price_range:
        low, high = ("" if end is None else context.money(end) for end in found.price_range)
        span = f"from {low} to {high}" if low and high else f"from {low} up" if low else f"up to {high}"
        return f"{traded} at any price {span}; settled at {context.money(found.prices[0])}"
    return f"{traded} at {context.money(found.prices[0])} per MWh" if found.prices else f"{traded}, with no price"
