"""How often supply runs short, and what that pays: the load- and price-duration curves."""

from simlab.market.outcome import Cleared
from simlab.rules.scarcity import dearest_offers
from simlab.text import listing, number
from simlab.ui.context import Context
from simlab.ui.parts.charts import areas, lines, stacked, unit_axis
from simlab.ui.parts.colours import ACCENT, DANGER, RENT, faded
from simlab.ui.parts.findings import charted
from simlab.ui.parts.widgets import Node
from simlab.ui.tabs.results.duration import descending, hours_axis, load_duration, staircase


def render(context: Context, cleared: Cleared) -> Node:
    case, totals, cap = cleared.case, cleared.totals, cleared.case.settings.price_cap or 0.0
    prices = [max((bus.price[t] or 0.0 for bus in cleared.buses.values()), default=0.0) for t in range(case.periods)]
    floor = [min(price, max(cost, 0.0)) for price, cost in zip(prices, dearest_offers(cleared), strict=True)]
    order, hours = descending(prices), sum(case.weighted_hours)
    curve = staircase(case, prices, order)
    above = [
        areas([[*curve, *staircase(case, floor, order)[::-1]]], faded(RENT, 0.45), "Scarcity rent" * (prices != floor)),
        lines([curve], ACCENT, "Highest price" if len(case.buses) > 1 else "Price", 2.5),
    ]
    if max(prices) > cap / 4:
        above.append(lines([[(curve[0][0], cap), (hours, cap)]], DANGER, f"Cap {context.total(cap)}", 1.5, "dash"))
    x, zoom = hours_axis(context, "scarcity_log", at_first=True)
    y = unit_axis("$/MWh", case.currency, nticks=4, rangemode="tozero")
    finding = "No load is shed"
    if totals.shed_mwh > 1e-6:
        finding = f"{number(totals.shed_mwh)} MWh is shed, in {number(totals.shed_hours)} of {number(hours)} hours"
    earners = sorted(cleared.generators.items(), key=lambda item: -item[1].scarcity_rent)
    shares = [f"{name} {context.total(unit.scarcity_rent)}" for name, unit in earners if unit.scarcity_rent >= 0.005]
    about = f"Scarcity rent: {listing(shares, 4)}" if shares else "No price is above the dearest offer that runs"
    drawn = stacked([(above, y), load_duration(cleared)], x, "scarcity")
    return charted("Scarcity", finding, about, drawn, zoom, least_height=260)
