"""Firms: how concentrated the market is, and what Cournot competition among them would do."""

from collections.abc import Callable
from itertools import pairwise

from simlab.case.model import Case, Ref
from simlab.errors import CaseError, SolveError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.firms import variants
from simlab.studies.firms.concentration import hhi, standings
from simlab.studies.firms.cournot import ASSUMED, NO_SLOPE, cournot, without_slope
from simlab.studies.firms.game import Game
from simlab.text import fixed, listing, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, INK, MUTED, PALETTE
from simlab.ui.parts.findings import Page, charted, finding_view, paged
from simlab.ui.parts.widgets import Node, button, cell, note, row, table

MOST_LISTED = 12
POINTS = 100
COVERS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)


def render(context: Context, cleared: Cleared) -> Node:
    two = sum(bool(owner.units) for owner in context.case.owners.values()) == 2
    pages = {
        "Shares": _shares,
        "Cournot": _strategic(_side_by_side),
        "Reactions": _strategic(_reactions) if two else None,
        "Contract cover": _strategic(_cover),
    }
    return paged(context, "firms_page", cleared, pages)


def _shares(context: Context, cleared: Cleared) -> Node:
    found = standings(cleared, context.period)
    rows = []
    for each in found[:MOST_LISTED]:
        pivotal = each.residual_supply is not None and each.residual_supply < 1
        residual, lerner = ("–" if value is None else fixed(value) for value in (each.residual_supply, each.lerner))
        cells = [each.name, number(each.mw, 1), f"{each.share:.0%}", cell(residual, "bad" * pivotal), lerner]
        rows.append(row(cells, Ref("owner" if each.is_firm else "generator", each.name)))
    pivots = [each.name for each in found if each.residual_supply is not None and each.residual_supply < 1]
    about = f"Without {' or '.join(pivots[:3])}, the others cannot serve this demand" if pivots else "No one is pivotal"
    listed = table(["", "Output, MW", "Share", "Residual supply", "Lerner index"], rows, more=len(found) - MOST_LISTED)
    meanings = (
        "HHI is the sum of the squared shares. Residual supply is the others' capacity over demand. "
        "The Lerner index is price less marginal cost, over price."
    )
    finding = f"The HHI is {fixed(hhi(found), 0)}{in_period(context)}"
    return finding_view("Market shares", finding, listed, note(meanings, "muted"), controls=[caption(about)])


def _strategic(page: Page) -> Page:
    """Gives the page the equilibrium, or says why there is none."""

    def drawn(context: Context, cleared: Cleared) -> Node:
        own = context.cleared or cleared
        if without_slope(own.case):
            taken = {name: load.mw for name, load in own.loads.items()}
            mend = button("Make demand slope", "edit", "primary", op="slope_demand", price=_mean_price(own), mw=taken)
            return [note(NO_SLOPE.format(when="")), mend]
        try:
            return page(context, _solved(context, variants.competitive(own.case), cournot))
        except (CaseError, SolveError) as error:
            return note(str(error), "warning")

    return drawn


def _solved(context: Context, case: Case, solve: Callable[[Case], object]) -> Cleared:
    outcome = context.cached((solve.__name__, case), lambda: solve(case))
    if not isinstance(outcome, Cleared):
        raise SolveError(getattr(outcome, "message", ""))
    return outcome


def _mean_price(cleared: Cleared) -> float:
    prices = [price for bus in cleared.buses.values() for price in bus.price if price is not None]
    mwh = cleared.totals.load_mwh
    return cleared.totals.load_payment / mwh if mwh > 1e-6 else max(prices, default=0.0)


def _side_by_side(context: Context, equilibrium: Cleared) -> Node:
    case = variants.competitive(equilibrium.case)
    outcomes = {"Competition": _solved(context, case, clear), "Cournot": equilibrium}
    remarks = [ASSUMED] * bool(equilibrium.market.lines)
    try:
        outcomes["Monopoly"] = (
            _solved(context, variants.monopoly(case), cournot) if len(case.owners) > 1 else equilibrium
        )
    except (CaseError, SolveError) as error:
        remarks.append(str(error))
    best = outcomes["Competition"].objective
    figures: dict[str, Callable[[Cleared], float]] = {
        "Price paid, $/MWh": _mean_price,
        "Load, MWh": lambda each: each.totals.load_mwh,
        "Consumer surplus, $": lambda each: each.totals.consumer_surplus,
        "Producer surplus, $": lambda each: each.totals.producer_surplus,
        "Welfare lost, $": lambda each: best - each.objective,
    }
    values = {label: list(map(read, outcomes.values())) for label, read in figures.items()}
    rows = [
        row([context.unit(label), *(fixed(value, 0 if label.endswith(", $") else 2) for value in found)])
        for label, found in values.items()
    ]
    outputs = {position.id: equilibrium.of(Ref("owner", position.id)).mw for position in equilibrium.case.positions}
    made = listing(f"{name} {mw(each[context.period])}" for name, each in outputs.items())
    action = button("Show Cournot on the diagram", "edit", "primary", op="positions", mw=outputs, exact=True)
    if context.case.positions:
        action = button("Let the firms compete again", "edit", op="positions", mw=dict.fromkeys(outputs))
    before, after = (context.total(_mean_price(each)) for each in (outcomes["Competition"], equilibrium))
    finding = f"Cournot takes the price from {before} to {after}" if before != after else f"The price stays at {after}"
    about = caption(f"{made}{in_period(context)}. No firm gains by changing its output")
    parts = table(["", *outcomes], rows), note(" ".join(remarks), "muted") if remarks else None
    return [finding_view("Cournot", finding, *parts, controls=[about]), action]


def _reactions(context: Context, equilibrium: Cleared) -> Node:
    game = Game(equilibrium, context.period)
    (first, x), (second, y) = game.outputs.items()
    reach = 1.1 * min(max(firm.most_mw for firm in game.firms.values()), max(game.wanted_mw, x, y)) or 1.0
    rivals = [reach * n / POINTS for n in range(POINTS + 1)]
    curves = (
        [(game.best_response(first, mw), mw) for mw in rivals],
        [(mw, game.best_response(second, mw)) for mw in rivals],
    )
    traces = []
    for name, points, colour in zip(game.firms, curves, PALETTE, strict=False):
        # A jump in the best response is left open.
        pieces = [
            pair
            for pair in pairwise(points)
            if abs(pair[1][0] - pair[0][0]) + abs(pair[1][1] - pair[0][1]) < reach / 15
        ]
        traces.append(lines(pieces, colour, f"{name}'s best response", 3))
    traces.append(dot((x, y), INK, f"Cournot: {number(x, 1)} and {number(y, 1)}"))
    axes = [unit_axis("MW", title=name, range=[0, reach]) for name in (first, second)]
    finding = f"Best responses cross at {number(x)} and {mw(y)}{in_period(context)}"
    return charted(
        "Reaction curves",
        finding,
        ASSUMED * bool(equilibrium.market.lines),
        figure(traces, axes[0], axes[1], "reactions"),
    )


def _cover(context: Context, equilibrium: Cleared) -> Node:
    competition = _solved(context, variants.competitive(equilibrium.case), clear)
    points = []
    for share in COVERS:
        try:
            points.append((100 * share, _mean_price(_solved(context, variants.covered(competition, share), cournot))))
        except SolveError:
            continue
    if not points:
        return note("No equilibrium was found at any cover.", "warning")
    floor = _mean_price(competition)
    traces = [
        lines([[(0, floor), (100, floor)]], MUTED, "Competition", 1.5, "dash"),
        lines([points], ACCENT, "Cournot", 3) | {"mode": "lines+markers"},
    ]
    x = unit_axis("%", title="Sold forward, of each firm's competitive output", range=[-2, 102])
    y = unit_axis("$/MWh", context.case.currency, rangemode="tozero")
    finding = f"Selling forward takes the price from {context.total(points[0][1])} to {context.total(points[-1][1])}"
    about = "These futures stand in place of the case's own contracts" * bool(context.case.contracts)
    about += ". A cover with no equilibrium is left out" * (len(points) < len(COVERS))
    return charted("Contract cover", finding, about.removeprefix(". "), figure(traces, x, y, "cover"))
