"""Downward reserve, and the reserve demand curve with the adder that it puts on the energy price."""

from dataclasses import replace

from simlab.case.fields import at
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.reserve.results import islands_of
from simlab.text import fixed, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, CONSUMER
from simlab.ui.parts.findings import charted, finding_view
from simlab.ui.parts.widgets import Node, option, row, table

MOST_ROWS = 12


def downward(context: Context, cleared: Cleared) -> Node:
    t, rows = context.period, []
    units = [unit for unit in cleared.market.generators if unit.down_reserve_offers]
    for unit in units[:MOST_ROWS]:
        sold, price = cleared.generators[unit.id], cleared.buses[unit.bus].down_reserve_price[t]
        sizes = sold.mw[t], sold.on[t] * unit.least_mw(t), sold.down_reserve_mw[t]
        rows.append(row([unit.id, *map(number, sizes), fixed(price)], unit.ref))
    needed = sum(at(bus.down_reserve_requirement_mw, t) for bus in cleared.case.buses)
    dearest = max(bus.down_reserve_price[t] for bus in cleared.buses.values())
    finding = f"{mw(needed)} of downward reserve clears at {context.total(dearest)}{in_period(context)}"
    listed = table(
        ["Held by", "Output", "Minimum", "Downward", context.unit("$/MWh")], rows, more=len(units) - MOST_ROWS
    )
    return finding_view(
        "Downward reserve", finding, listed, controls=[caption("A unit must run above its minimum to be turned down")]
    )


def demand_curve(context: Context, cleared: Cleared) -> Node:
    case, t = cleared.case, context.period
    names = {bus.id: bus.id for bus in case.buses if bus.reserve_bids}
    name = context.choice("reserve_bus", names)
    island, here = islands_of(cleared)[name], cleared.buses[name]
    bids = [bid for bus in case.buses if bus.id in island.buses for bid in bus.reserve_bids]
    curve, start = list[tuple[float, float]](), island.required_mw[t]
    for bid in sorted(bids, key=lambda bid: -at(bid.price, t)):
        curve += [(start, at(bid.price, t)), (start + at(bid.mw, t), at(bid.price, t) + bid.slope * at(bid.mw, t))]
        start += at(bid.mw, t)
    held, price = island.held_mw[t] + island.received_mw[t], here.reserve_price[t]
    top = 1.15 * max(curve[0][1], price) or 1.0
    curve = [*[(curve[0][0], top)] * bool(curve[0][0]), *curve, (start, 0.0)]
    bare = replace(case, buses=tuple(replace(bus, reserve_bids=()) for bus in case.buses))
    without = context.cached(("no reserve bids", case), lambda: clear(bare))
    before, now = without.buses[name].price[t] if isinstance(without, Cleared) else None, here.price[t]
    finding, about = f"Reserve is worth {context.total(price)}", ""
    if before is not None and now is not None:
        finding = f"The curve adds {context.total(now - before)} to the price of energy"
        about = f"It is {context.total(now)}, and would be {context.total(before)} without the curve"
    traces = [
        lines([curve], CONSUMER, "Worth of reserve", 2.5),
        dot((held, price), ACCENT, f"{mw(held)} at {context.total(price)}"),
    ]
    x, y = (
        unit_axis("MW", title="Reserve", range=[0, 1.1 * max(start, held) or 1]),
        unit_axis("$/MWh", case.currency, range=[-0.02 * top, top]),
    )
    chooser = option("reserve_bus", "At", name, names) if len(names) > 1 else None
    return charted("Reserve demand curve", finding + in_period(context), about, figure(traces, x, y, "ordc"), chooser)
