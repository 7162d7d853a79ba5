"""Imbalance at one price and at two, three ways to clear under uncertainty, and a wind farm's best day-ahead offer."""

from dataclasses import replace

from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.studies.uncertainty.offering import best_of, offer_curve, uncertain_units
from simlab.studies.uncertainty.stochastic import plans
from simlab.text import fixed, mw, number, shared_places
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, PALETTE
from simlab.ui.parts.findings import charted, finding_view
from simlab.ui.parts.widgets import Node, cell, note, option, row, table

MOST_ROWS, MOST_LINES = 12, 4
PLANS = {"expected": "On the mean", "stochastic": "Stochastic", "foresight": "Foresight"}


def imbalance(context: Context, cleared: Cleared) -> Node:
    first, case = context.cleared or cleared, context.case
    names = {str(n): stage.name for n, stage in enumerate(case.stages)}
    n = int(context.choice("imbalance_stage", names, "0" if case.stages[0].probability else str(len(names) - 1)))
    chooser = option("imbalance_stage", "Market", str(n), names) if len(names) > 1 else None
    later = context.cached("stages", lambda: clear_stages(first))[n][1]
    if not isinstance(later, Cleared) or not later.before:
        return finding_view("Imbalance", f"{names[str(n)]} cannot clear", note(later.message), controls=[chooser])
    if case.settings.pricing != "uniform":
        return note("Under pay as bid there is no price to settle an imbalance at. Remove that rule.")
    changed = frozenset(change.ref for change in case.stages[n].changes)
    one, two = (replace(later, at_two_prices=refs) for refs in (frozenset(), changed))
    moved = {part: part.SUPPLIES * case.energy(later.settled_mw(part.ref)) for part in case.devices}
    parts = [part for part in moved if part.ref in changed or abs(one.ledger.received(part.ref)) >= 0.005]
    places = shared_places(each.ledger.received(part.ref) for each in (one, two) for part in case.devices)
    rows = []
    for part in parts[:MOST_ROWS]:
        amounts = [fixed(each.ledger.received(part.ref), places) for each in (one, two)]
        side = ("long" if moved[part] > 0 else "short") if part.ref in changed else "balances"
        side = side if abs(moved[part]) > 1e-6 else "as sold"
        rows.append(
            row(
                [
                    part.id,
                    side,
                    number(moved[part], sign=True),
                    amounts[0],
                    cell(amounts[1], "bad" * (amounts[0] != amounts[1])),
                ],
                part.ref,
            )
        )
    kept = two.totals.imbalance_surplus
    rows.append(row(["Operator keeps", "", "", fixed(0, places), fixed(kept, places)], look="total"))
    listed = table(
        ["", "", "MWh", context.unit("One price, $"), context.unit("Two prices, $")],
        rows,
        (0, 1),
        len(parts) - MOST_ROWS,
    )
    finding = f"Two prices leave the operator {context.total(kept)}" if kept >= 0.005 else "The two agree here"
    about = caption("With two prices, an imbalance trades at the worse of this price and the one before")
    return finding_view("Imbalance", finding, listed, controls=[about, chooser])


def three_ways(context: Context, cleared: Cleared) -> Node:
    case, (goal, sign) = context.market, context.goal
    found = context.cached("plans", lambda: plans(case))
    rows = [row([f"Sold a day ahead{in_period(context)}, MW", "", "", ""], look="group")]
    for unit in case.generators[:MOST_ROWS]:
        rows.append(
            row(
                [
                    unit.id,
                    *(number(p.schedule[unit.id][context.period]) if p.schedule else "–" for p in found.values()),
                ],
                unit.ref,
                "indent",
            )
        )
    rows.append(row([context.unit(f"{goal} in the end, $"), "", "", ""], look="group"))
    for n, stage in enumerate(case.stages[:MOST_ROWS]):
        outcomes = [plan.outcomes[n] if plan.outcomes else None for plan in found.values()]
        cells = [fixed(sign * each.objective, 0) if isinstance(each, Cleared) else "–" for each in outcomes]
        rows.append(row([f"{stage.name}, {stage.probability:.0%}", *cells], look="indent"))
    rows.append(
        row(
            ["Expected", *("–" if p.objective is None else fixed(sign * p.objective, 0) for p in found.values())],
            look="total",
        )
    )
    mean, stochastic, foresight = (plan.objective for plan in found.values())
    finding, remarks = "Three ways to schedule a day ahead", [plan.message for plan in found.values()]
    if mean is not None and stochastic is not None and foresight is not None:
        finding = f"Stochastic clearing gains {context.total(stochastic - mean)}"
        remarks.append(f"A perfect forecast would gain {context.total(foresight - stochastic)} more.")
    if not any(unit.is_slow for unit in case.generators):
        remarks.append(
            "Every unit can move freely and for nothing, so the schedule does not matter. "
            "Set how fast they can move under the Later markets chip."
        )
    return finding_view(
        "Uncertainty", finding, table(["", *PLANS.values()], rows), note(" ".join(dict.fromkeys(remarks)), "muted")
    )


def best_offer(context: Context, cleared: Cleared) -> Node:
    case, t = context.market, context.period
    units = {unit.id: unit for unit in uncertain_units(case)}
    name = context.choice("offering_unit", list(units))
    curve = context.cached(("offer curve", name, t), lambda: offer_curve(case, units[name], t))
    if not curve:
        return note("With no offer do all the markets clear. Set a price cap, so that load can be shed.")
    best = best_of(curve)
    traces = [
        dot((best.mw, best.expected), ACCENT),
        lines([[(point.mw, point.expected) for point in curve]], ACCENT, "Expected", 3.5),
    ]
    for n, (stage, colour) in enumerate(zip(case.stages[:MOST_LINES], PALETTE[1:], strict=False)):
        traces.append(lines([[(point.mw, point.profits[n]) for point in curve]], colour, stage.name, 1.5, "dash"))
    x, y = unit_axis("MW", title="Offered a day ahead"), unit_axis("$", case.currency, "Profit")
    finding = f"{name} does best to offer {mw(best.mw)}{in_period(context)}"
    about = f"It then expects {context.total(best.expected)}. This is the best of {len(curve)} offers tried"
    chooser = option("offering_unit", "Unit", name, {key: key for key in units}) if len(units) > 1 else None
    return charted("Day-ahead offer", finding, about, figure(traces, x, y, "offer"), chooser)
