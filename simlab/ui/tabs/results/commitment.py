"""How a market with on/off decisions is priced, who loses at those prices, and the LP relaxation beside it."""

from collections import defaultdict

from dash import html

from simlab.market.outcome import Cleared
from simlab.studies.commitment.pricing import has_one_cost_curve
from simlab.studies.commitment.relaxation import Relaxed, relaxation
from simlab.text import count, fixed, listing, number, precise
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.findings import finding_view, paged
from simlab.ui.parts.widgets import Node, cell, row, table
from simlab.ui.tabs.results import pricing

MOST_PRICES = 12


def render(context: Context, cleared: Cleared) -> Node:
    compared = pricing.side_by_side if cleared.market.on and not cleared.solution.program.lumps else None
    curve = pricing.hull_chart if compared and has_one_cost_curve(cleared.case) else None
    return paged(
        context, "commitment_page", cleared, {"Uplift": _uplift, "Three prices": compared, "Convex hull": curve}
    )


def _uplift(context: Context, cleared: Cleared) -> Node:
    relaxed = context.cached(("relaxation", cleared.case), lambda: relaxation(cleared))
    losers = [name for name, unit in cleared.generators.items() if unit.uplift >= 0.005]
    finding, summary = "No unit makes a loss at these prices", "So there is no uplift"
    if losers:
        verb, whom = ("makes", "it") if len(losers) == 1 else ("make", "them")
        uplift = context.money(cleared.totals.uplift, trim=True)
        finding = f"{listing(losers, 3)} {verb} a loss at these prices"
        summary = f"{uplift} of uplift makes {whom} whole"
    tables = [html.Div(_units(context, cleared, relaxed)), html.Div(_prices(context, cleared, relaxed))]
    parts = _steps(context, cleared, relaxed), html.Div(tables, className="side-by-side")
    return finding_view(
        "Commitment" + in_period(context), finding, *parts, controls=[caption(summary)], look="commitment"
    )


def _steps(context: Context, cleared: Cleared, relaxed: Relaxed) -> Node:
    money, (goal, sign) = context.total, context.goal

    def step(title: str, figure: str, detail: str, look: str = "") -> Node:
        return html.Div([html.H4(title), html.Strong(figure), html.P(detail)], className=look)

    proven = cleared.status == "optimal"
    gap = "0" if cleared.gap < 1e-9 else precise(float(f"{100 * cleared.gap:.2g}"))
    search = f"{'Proven' if proven else 'Not proven'}: gap {gap}%, {count(cleared.solution.optimum.nodes, 'node')}"
    decisions = [cleared.generators[ref.id].on[t] for ref, t in cleared.market.on]
    held = f"{count(len(decisions), 'decision')}: {sum(decisions):,} on" if decisions else "Nothing to decide"
    known = sorted(price for bus in cleared.buses.values() for price in bus.price if price is not None)
    span = " to ".join(dict.fromkeys(map(money, known[:1] + known[-1:])))
    better = relaxed.objective - cleared.objective
    bound = f"{money(better)} better, with units partly on" if better >= 0.005 else "No better with units partly on"
    steps = [
        step("1. Solve the MILP", f"{goal} {money(sign * cleared.objective)}", search, "" if proven else "unproven"),
        step("2. Let units mix schedules", "Each its own convex hull", "That too is an LP")
        if cleared.hull
        else step("2. Fix the on/off decisions", held, "What remains is an LP"),
        step(
            "3. Its duals are the prices",
            f"{span} per MWh" if known else "No price",
            "They count fixed and start-up cost" if cleared.hull else "Blind to fixed and start-up cost",
        ),
        step("Compare: the LP relaxation", f"{goal} {money(sign * relaxed.objective)}", bound, "aside"),
    ]
    return html.Div(steps, className="steps")


def _units(context: Context, cleared: Cleared, relaxed: Relaxed) -> Node:
    colours, t, rows = unit_colours(cleared.case), context.period, []
    for plant in sorted(cleared.market.generators, key=lambda plant: -cleared.generators[plant.id].uplift):
        unit = cleared.generators[plant.id]
        loses, share = unit.uplift >= 0.005, relaxed.on[plant.id][t]
        cells = [
            cell(plant.id, swatch=colours[plant.id]),
            cell(fixed(unit.profit), "bad" if loses else ""),
            cell(fixed(unit.uplift), "strong") if loses else "–",
            "1" if unit.on[t] else "0",
            cell(number(share, 3), "strong" if 1e-6 < share < 1 - 1e-6 else ""),
        ]
        rows.append(row(cells, plant.ref))
    profit = "Total profit, $" if cleared.case.periods > 1 else "Profit, $"
    return table(["Unit", context.unit(profit), context.unit("Uplift, $"), f"On{in_period(context)}", "Relaxed"], rows)


def _prices(context: Context, cleared: Cleared, relaxed: Relaxed) -> Node:
    groups = defaultdict(list)
    for bus in cleared.case.buses:
        pair = cleared.buses[bus.id].price[context.period], relaxed.prices[bus.id][context.period]
        groups[tuple("–" if price is None else fixed(price) for price in pair)].append(bus)
    rows = [
        row([listing((bus.id for bus in buses), 3), *pair], buses[0].ref if len(buses) == 1 else None)
        for pair, buses in list(groups.items())[:MOST_PRICES]
    ]
    return table(
        ["Bus", f"Price{in_period(context)}", "Relaxed"], rows, more=sum(map(len, list(groups.values())[MOST_PRICES:]))
    )
