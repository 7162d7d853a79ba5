"""Fixed-commitment, relaxed and convex-hull prices: side by side, and as slopes of the cost of demand."""

from itertools import groupby

from simlab.market.outcome import Cleared
from simlab.studies.commitment.pricing import at_three_prices, cost_curve
from simlab.text import fixed, mw, shared_places
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, DANGER, INK, MUTED
from simlab.ui.parts.findings import charted, finding_view
from simlab.ui.parts.widgets import Node, note, row, table

MOST_LISTED = 8


def _priced(context: Context, cleared: Cleared) -> dict[str, Cleared]:
    return context.cached(("three prices", cleared.case), lambda: at_three_prices(cleared))


def side_by_side(context: Context, cleared: Cleared) -> Node:
    priced, t, rows = _priced(context, cleared), context.period, []
    for bus in cleared.case.buses[:MOST_LISTED]:
        prices = (each.buses[bus.id].price[t] for each in priced.values())
        label = f"Price at {bus.id}" if len(cleared.buses) > 1 else "Price"
        rows.append(
            row([label + in_period(context), *("–" if price is None else fixed(price) for price in prices)], bus.ref)
        )
    places = shared_places(each.totals.lost_opportunity for each in priced.values())
    for key, title in (("uplift", "Make-whole payments, $"), ("lost_opportunity", "Lost opportunity, $")):
        rows.append(
            row(
                [context.unit(title), *(fixed(getattr(each.totals, key), places) for each in priced.values())],
                look="total",
            )
        )
        amounts = {
            unit: [getattr(each.of(unit.ref), key) for each in priced.values()] for unit in cleared.market.generators
        }
        for unit in sorted(amounts, key=lambda unit: -max(amounts[unit]))[:MOST_LISTED]:
            rows += [row([unit.id, *(fixed(amount, places) for amount in amounts[unit])], unit.ref, "indent")] * (
                max(amounts[unit]) >= 0.005
            )
    before, after = (context.total(priced[name].totals.lost_opportunity) for name in ("Fixed", "Convex hull"))
    finding = (
        f"Convex-hull prices take lost opportunity from {before} to {after}"
        if before != after
        else f"Lost opportunity is {after} either way"
    )
    meaning = "Lost opportunity is a unit's best profit at these prices, less its profit on the dispatch."
    return finding_view(
        "Three prices",
        finding,
        table(["", *priced], rows),
        note(meaning, "muted"),
        controls=[caption("The dispatch is the same")],
    )


def hull_chart(context: Context, cleared: Cleared) -> Node:
    curve, priced = context.cached(("cost curve", cleared.case), lambda: cost_curve(cleared)), _priced(context, cleared)
    demand = sum(unit.mw[0] for unit in cleared.generators.values())
    paths = [
        [(x, y or 0.0) for x, y in run] for met, run in groupby(curve.points, lambda point: point[1] is not None) if met
    ]
    cost = min((point for path in paths for point in path), key=lambda point: abs(point[0] - demand))[1]
    at_fixed, at_hull = (next(iter(priced[name].buses.values())).price[0] or 0.0 for name in ("Fixed", "Convex hull"))
    # The line of that slope which touches the hull from below.
    below = min(y - at_hull * (x - demand) for x, y in curve.hull)
    reach = curve.points[-1][0] / 7

    def slope(height: float, price: float) -> list[list[tuple[float, float]]]:
        return [[(demand + step, height + price * step) for step in (-reach, reach)]]

    traces = [
        lines(slope(cost, at_fixed), DANGER, f"Fixed: {context.total(at_fixed)}", 4),
        lines(slope(below, at_hull), ACCENT, f"Convex hull: {context.total(at_hull)}", 4),
        lines(paths, INK, "Least cost", 2),
        lines([curve.hull], MUTED, "Its hull", 1.5, "dash"),
        dot((demand, cost), INK),
    ]
    x, y = unit_axis("MW", title="Demand"), unit_axis("$", cleared.case.currency, "Cost per hour", rangemode="tozero")
    finding = f"At {mw(demand)}, cost rises by {context.total(at_fixed)} and its hull by {context.total(at_hull)}"
    about = f"Each price is a slope. The gap of {context.total(cost - below)} is what no price can support"
    return charted("Convex hull", finding, about, figure(traces, x, y, "hull"))
