"""A sequence of markets: prices, and each participant's position and money, from stage to stage."""

from collections.abc import Callable, Sequence
from functools import partial

from dash import html

from simlab.case.model import Ref
from simlab.case.stages import FIRST_MARKET, as_of
from simlab.market.outcome import Cleared, Outcome
from simlab.market.stages import clear_stages
from simlab.rules.pricing import only_fixed, surplus
from simlab.studies.uncertainty.offering import uncertain_units
from simlab.text import fixed, listing, money, number, sentence
from simlab.ui.context import Context, Moment
from simlab.ui.diagram.scene import scene_of
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.findings import paged
from simlab.ui.parts.widgets import Cell, Node, button, cell, note, option, overlay, row, table, view
from simlab.ui.tabs.designs import uncertainty

MOST_ROWS = 40
Markets = Sequence[Cleared | None]
"""`None` stands for a market that cannot clear."""


def _stages(context: Context, first: Cleared) -> list[tuple[str, Outcome]]:
    return [(FIRST_MARKET, first), *context.cached("stages", partial(clear_stages, first))]


def moment(context: Context) -> Moment | None:
    assert context.cleared
    if context.options.get("sequence_page", "Sequence") != "Sequence":
        return None
    stages = _stages(context, context.cleared)
    n = int(context.choice("sequence_stage", [str(n) for n in range(len(stages))]))
    return Moment(f"in the {stages[n][0]} market", stages[n][1], explained=True) if n else None


def render(context: Context, cleared: Cleared) -> Node:
    if not context.case.stages:
        words = "Forecasts change and units fail after the day-ahead market. Later markets trade the difference."
        return html.Div([note(words), button("Set up later markets", "page", "primary", name="rule:stages")])
    open_ended = all(stage.probability is not None for stage in context.case.stages)
    pages = {
        "Sequence": _sequence,
        "Imbalance": uncertainty.imbalance,
        "Uncertainty": uncertainty.three_ways if open_ended else None,
        "Day-ahead offer": uncertainty.best_offer if open_ended and uncertain_units(context.case) else None,
    }
    return paged(context, "sequence_page", cleared, pages)


def _sequence(context: Context, cleared: Cleared) -> Node:
    stages = _stages(context, context.cleared or cleared)
    names = [name for name, _ in stages]
    markets = [outcome if isinstance(outcome, Cleared) else None for _, outcome in stages]
    refs = _listed(context, markets)
    tables = [_positions(context, names, markets, refs), _money(context, names, markets, refs)]
    choices = {str(n): name for n, name in enumerate(names)}
    shown = "0" if context.trial else context.choice("sequence_stage", choices)
    controls = [
        option("sequence_stage", "Diagram", shown, choices, look="segments" if len(names) < 4 else ""),
        button("Edit", "page", "link", hint="Edit the later markets", name="rule:stages"),
    ]
    joints = ["", *(" or " if n and context.case.stages[n - 1].probability else " → " for n in range(len(markets) - 1))]
    prices = (joint + _price_words(context, market) for joint, market in zip(joints, markets, strict=True))
    path = caption(f"Price{in_period(context)}: {''.join(prices)}")
    parts = *_warnings(stages), html.Div(tables, className="sequence-tables"), _prices(context, names, markets)
    return [
        view("Sequence of markets", *parts, _remarks(context), controls=[path, *controls], look="sequence"),
        _overlay(context, int(shown), *stages[int(shown)]),
    ]


def _cash(amount: float) -> str:
    return money(amount, "", trim=True)


def _listed(context: Context, markets: Markets) -> list[Ref]:
    """In a large market, those who trade most after the first market."""
    refs = [device.ref for device in context.case.devices]
    busiest = sorted(refs, key=lambda ref: -sum(abs(market.ledger.received(ref)) for market in markets[1:] if market))
    kept = set(busiest[:MOST_ROWS])
    return [ref for ref in refs if ref in kept]


def _positions(context: Context, names: Sequence[str], markets: Markets, refs: Sequence[Ref]) -> Node:
    def held(amount: Callable[[Cleared], float]) -> list[Cell]:
        cells: list[Cell] = []
        for market in markets:
            if not market:
                cells.append("–")
                continue
            now = amount(market)
            change = now - amount(market.before) if market.before else 0.0
            moved = abs(change) >= 0.005
            cells.append(cell(f"({number(change, sign=True)}) " * moved + number(now), "strong" if moved else ""))
        return cells

    def position(ref: Ref, market: Cleared) -> float:
        return float(market.of(ref).mw[context.period])

    rows = [row([cell(ref.id, hint=ref.title), *held(partial(position, ref))], ref) for ref in refs]
    return html.Div(table([f"MW{in_period(context)}", *names], rows))


def _money(context: Context, names: Sequence[str], markets: Markets, refs: Sequence[Ref]) -> Node:
    def figures(group: Sequence[Ref], operator: bool = False) -> list[Cell]:
        received, total, kept = list[float | None](), 0.0, 0.0
        for market, share in zip(markets, odds, strict=True):
            own = market.totals.operator_surplus if market and operator else 0.0
            received.append(own + sum(map(market.ledger.received, group)) if market else None)
            total += share * (received[-1] or 0.0)
            kept += (
                share * (own + sum(surplus(market, context.case.components[ref]) for ref in group)) if market else 0.0
            )
        each = ["–" if amount is None else _cash(amount) for amount in received]
        only_pays = any(only_fixed(context.case.components[ref]) for ref in group)
        return [*each, cell(_cash(total), "strong"), "–" if only_pays else _cash(kept)]

    odds = [1.0, *(stage.probability or 1.0 for stage in context.case.stages)]
    everyone = [device.ref for device in context.case.devices]
    rows = [row([cell(ref.id, hint=ref.title), *figures([ref])], ref) for ref in refs]
    if rest := [ref for ref in everyone if ref not in refs]:
        rows.append(row([f"{len(rest):,} more", *figures(rest)], look="muted"))
    if any(abs(market.totals.operator_surplus) >= 0.005 for market in markets if market):
        name = cell("Operator", hint="Keeps the lines' rent, and pays for reserve.")
        rows.append(row([name, *figures([], operator=True)]))
    rows.append(row(["All", *figures(everyone, operator=True)], look="total"))
    return html.Div(
        table([context.unit("Received, $"), *names, "Expected" if min(odds) < 1 else "Total", "Surplus"], rows)
    )


def _bus_prices(context: Context, market: Cleared | None) -> list[float]:
    prices = (bus.price[context.period] for bus in market.buses.values()) if market else ()
    return sorted({round(price, 2) for price in prices if price is not None})


def _price_words(context: Context, market: Cleared | None) -> str:
    prices = _bus_prices(context, market)
    return " to ".join(context.money(end, trim=True) for end in dict.fromkeys(prices[:1] + prices[-1:])) or "none"


def _prices(context: Context, names: Sequence[str], markets: Markets) -> Node:
    """Only where the caption cannot say it all."""
    if all(len(_bus_prices(context, market)) < 2 for market in markets):
        return None
    rows = []
    for bus in context.case.buses[:MOST_ROWS]:
        prices = (market.buses[bus.id].price[context.period] if market else None for market in markets)
        rows.append(row([bus.id, *("–" if price is None else fixed(price) for price in prices)], bus.ref))
    return table(
        [f"Price{in_period(context)}, {context.unit('$/MWh')}", *names], rows, more=len(context.case.buses) - MOST_ROWS
    )


def _warnings(stages: Sequence[tuple[str, Outcome]]) -> list[Node]:
    what = {"infeasible": "cannot clear, so nothing is traded in it", "time_limit": "is not proven best"}
    what["within_gap"] = what["time_limit"]
    return [
        note(f"{name} {what[outcome.status]}. {sentence(outcome.message)}", "warning")
        for name, outcome in stages
        if outcome.status in what
    ]


def _remarks(context: Context) -> Node:
    case = context.case
    how = "its bill, as bid" if case.settings.pricing == "pay_as_bid" else "position, at its own price"
    remarks = [f"A later market settles only the change in {how}. Surplus is before uplift."]
    if two := [stage.name for stage in case.stages if stage.settlement == "two_price"]:
        remarks.append(f"In {listing(two, 3)}, whoever changed trades at the worse of two prices.")
    if case.periods > 1:
        remarks.append("Money covers all periods.")
    if case.settings.network != "nodal":
        remarks.append("Redispatch is left out.")
    if any(load.fixed_mw and load.bids for load in case.loads):
        remarks.append("Fixed load names no benefit, so what it pays counts against its surplus.")
    if context.trial:
        remarks.append("The experiment on show is left out.")
    return note(" ".join(remarks), "muted")


def _overlay(context: Context, n: int, name: str, outcome: Outcome) -> Node:
    if not n or context.trial:
        return None
    scene = scene_of(as_of(context.case, n), outcome, context.period)
    return overlay(scene | {"caption": ". ".join(filter(None, [f"Later market: {name}", scene.get("caption")]))})
