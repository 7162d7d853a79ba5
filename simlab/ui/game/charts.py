"""The reveal's three views: offers over true costs, the rounds side by side, and the ranking."""

from collections.abc import Sequence

from simlab.case.model import Case
from simlab.game.plan import Plan, Round
from simlab.game.results import RANKING_RULE, Rung, merit_order
from simlab.game.settle import competitive
from simlab.game.standings import Played, Standing, markup
from simlab.text import count, fixed, mw, number, sentence
from simlab.ui.context import Context
from simlab.ui.parts import charts
from simlab.ui.parts.captions import caption
from simlab.ui.parts.charts import Point
from simlab.ui.parts.colours import ACCENT, INK, faded, unit_colours
from simlab.ui.parts.widgets import Node, row, table, view

MOST_RANKED = 10
MOST_NAMED = 8


def offers_view(context: Context, truth: Case, name: str, changed: str) -> Node:
    cleared, t = context.cleared, context.period
    fair = Context(context.view, competitive(truth)).cleared
    assert cleared
    offered, costs = merit_order(cleared, t), merit_order(fair, t) if fair else []
    colours, prices = unit_colours(truth), [0.0, 1.0, *(rung.price for rung in offered + costs)]
    sold: dict[str, list[list[Point]]] = {}
    unsold: dict[str, list[list[Point]]] = {}
    start = 0.0
    for unit, size, price, sold_mw in offered:
        if sold_mw > 1e-6:
            sold.setdefault(unit, []).append(charts.box(start, start + sold_mw, 0, price))
        if size - sold_mw > 1e-6:
            unsold.setdefault(unit, []).append(charts.box(start + sold_mw, start + size, 0, price))
        start += size
    named = len(sold | unsold) <= MOST_NAMED
    # A name stands in the wider part of its bar.
    mostly_sold = {unit: sum(2 * r.sold_mw - r.mw for r in offered if r.unit == unit) >= 0 for unit in sold | unsold}
    traces = [
        _bars(own, faded(colours[unit], 0.65), unit * (named and mostly_sold[unit])) for unit, own in sold.items()
    ]
    traces += [
        _bars(own, faded(colours[unit], 0.14), unit * (named and not mostly_sold[unit])) for unit, own in unsold.items()
    ]
    traces += [
        charts.lines([_stairs(costs)], INK, "", 2, "dash"),
        charts.lines([_stairs(offered)], ACCENT, "Offered", 3),
    ]
    x = charts.unit_axis(
        "MW", range=[0, 1.07 * max(start, sum(rung.mw for rung in costs), 1)], ticklabeloverflow="allow"
    )
    y = charts.unit_axis("$/MWh", truth.currency, range=[1.15 * min(prices), 1.15 * max(prices)])
    withheld = sum(rung.mw for rung in costs) - start
    finding = f"{name}: offers over true costs" + f", {mw(withheld)} withheld" * (withheld > 0.005)
    key = "Solid bars were sold. Dashes are true costs" + ". Both include carbon" * truth.settings.uses("carbon")
    about = caption(f"{sentence(changed)}. {key}" if changed else key)
    drawn = charts.chart("game-offers", charts.figure(traces, x, y, name), finding, 170)
    return view(finding, drawn, controls=[about], look="fills")


def _bars(boxes: list[list[Point]], colour: str, name: str) -> charts.Trace:
    """A name of several words may take two lines, so as to stand in its own bar."""
    first, _, last = name.rpartition(" ")
    trace = charts.areas(boxes, colour, name)
    return charts.with_amount(trace, first, last) if first else trace


def _stairs(steps: Sequence[Rung]) -> list[Point]:
    points, start = [], 0.0
    for _, size, price, _ in steps:
        points += [(start, price), (start := start + size, price)]
    return points


def rounds_view(context: Context, plan: Plan, runs: list[Played]) -> Node:
    """Where copies of the market run side by side, each figure is their mean."""
    paid: list[Point] = []
    fair_prices: list[Point] = []
    rows = []
    for run in runs:
        actual, fair = run.average("actual"), run.average("competitive")
        label = f"{run.number}. {in_short(context, plan, run.changes) or 'as it is'}"
        if not actual or not fair or actual.price is None or fair.price is None:
            rows.append(row([label, *"–" * 5]))
            continue
        paid.append((run.number, actual.price))
        fair_prices.append((run.number, fair.price))
        share = markup(actual, fair)
        prices = [fixed(actual.price), fixed(fair.price), "–" if share is None else f"{number(100 * share, 0)}%"]
        rows.append(row([label, *prices, fixed(actual.welfare, 0), fixed(fair.welfare - actual.welfare, 0)]))
    dots = {"mode": "lines+markers", "marker": {"size": 9}, "cliponaxis": False}
    traces = [
        charts.lines([fair_prices], INK, "Competitive", 2, "dash") | dots,
        charts.lines([paid], ACCENT, "Loads paid", 3) | dots,
    ]
    x = charts.axis("", dtick=1, tickprefix="Round " * (len(runs) < 7), range=[0.6, runs[-1].number + 0.4])
    drawn = charts.figure(traces, x, charts.unit_axis("$/MWh", context.case.currency, rangemode="tozero"), "rounds")
    copies = max(len(run.results) for run in runs)
    title = "Prices and welfare" + (f", mean of {copies} markets" if copies > 1 else ", round by round")
    header = ["Round", context.unit("$/MWh"), "Competitive", "Markup", context.unit("Welfare, $"), "Lost"]
    return view(title, charts.chart("game-rounds", drawn, title, 130), table(header, rows), look="fills")


def in_short(context: Context, plan: Plan, changes: Round) -> str:
    phrases = [
        plan.market.stages[changes.stage - 1].name if changes.stage else "",
        {True: "pay as bid", False: "uniform", None: ""}[changes.pay_as_bid],
        {True: "zonal", False: "nodal", None: ""}[changes.zonal],
        *(
            f"{key} {number(share)}%"
            for key in ("demand", "wind", "contracts")
            if (share := getattr(changes, key)) != 100
        ),
        f"{changes.outage.id} out" if changes.outage else "",
        f"cap {context.money(changes.price_cap, trim=True)}" if changes.price_cap else "",
        "" if changes.carbon_price is None else f"carbon {context.money(changes.carbon_price, trim=True)}",
    ]
    return ", ".join(filter(None, phrases))


def ranking_view(context: Context, ranked: list[Standing]) -> Node:
    """The top alone: each of the others sees their own place on their phone."""
    if not ranked:
        return view("Ranking", caption("Only bots have played so far, and they are not ranked"))
    rows = [
        row([f"{each.rank}. {each.nickname}", each.seat, fixed(each.profit, 0), fixed(each.score, 1)])
        if each.score is not None
        else row([each.nickname, each.seat, fixed(each.profit, 0), "–"])
        for each in ranked[:MOST_RANKED]
    ]
    header = ["Player", "Seat", context.unit("Profit, $"), "Score"]
    title = f"Ranking of {count(len(ranked), 'player')}" + f": the top {len(rows)}" * (len(ranked) > len(rows))
    return view(title, table(header, rows, (0, 1)), caption(RANKING_RULE))
