"""Each island's reserve: what it must cover, which risk sets the requirement, who holds it and what they are paid."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dash import html

from simlab.case.fields import at
from simlab.case.model import Generator, Load, Ref
from simlab.market.outcome import Cleared
from simlab.rules.reserve.cover import full_size_mw
from simlab.rules.reserve.results import Island, islands_of
from simlab.text import MINUS, fixed, listing, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.findings import finding_view, paged
from simlab.ui.parts.widgets import Node, cell, note, row, table
from simlab.ui.tabs.results import more_reserve

MOST_ROWS = 12


class Risk(NamedTuple):
    ref: Ref | None
    """`None` for the fixed requirement."""
    working: str
    mw: float
    cover: float
    binds: bool


def risks(cleared: Cleared, island: Island, t: int) -> list[Risk]:
    """Those that bind first, then by size. Shared reserve never covers a link."""
    buses, held, binding = set(island.buses), island.held_mw[t], island.set_by[t]
    cover = held + island.received_mw[t]
    found, first = [], cleared.case.settings.reserves == "sequential"
    if needed := sum(at(bus.reserve_requirement_mw, t) for bus in cleared.case.buses if bus.id in buses):
        found.append(Risk(None, "", needed, cover, any(ref.kind == "bus" for ref in binding)))
    for plant in cleared.market.generators:
        if plant.risk and plant.bus in buses:
            output, own = cleared.generators[plant.id].mw[t], cleared.generators[plant.id].reserve_mw[t]
            working = f"{number(output)} output + {number(own)} reserve" if own else "its output"
            size, working = (plant.capacity_mw(t), "its full size") if first else (output + own, working)
            found.append(Risk(plant.ref, working, size, cover, plant.ref in binding))
    for link in cleared.market.lines:
        if link.kind == "hvdc" and link.risk and (link.from_bus in buses) != (link.to_bus in buses):
            flow = cleared.lines[link.id]
            size = flow.mw[t] if link.to_bus in buses else -flow.mw[t]
            full = full_size_mw(cleared.case, link, t, 1 if link.to_bus in buses else -1)
            size, what = (full, "full size") if first else (size, "import")
            if size > 1e-6 or link.ref in binding:
                less = link.risk_subtractor_mw
                working = f"{number(size)} {what} {MINUS} {number(less)}" if less else f"its {what}"
                found.append(Risk(link.ref, working, max(size - less, 0.0), held, link.ref in binding))
    return sorted(found, key=lambda risk: (not risk.binds, -risk.mw))


def render(context: Context, cleared: Cleared) -> Node:
    case = cleared.case
    down = any(bus.down_reserve_requirement_mw for bus in case.buses) or any(
        u.down_reserve_offers for u in case.generators
    )
    pages = {
        "Demand curve": more_reserve.demand_curve if any(bus.reserve_bids for bus in case.buses) else None,
        "Upward": _upward if _offering(cleared) or not down else None,
        "Downward": more_reserve.downward if down else None,
    }
    return paged(context, "reserve_page", cleared, pages)


def _upward(context: Context, cleared: Cleared) -> Node:
    islands = list({island.buses[0]: island for island in islands_of(cleared).values()}.values())
    islands.sort(key=lambda island: -island.required_mw[context.period])
    drawn = [part for island in islands for part in _island(context, cleared, island, named=len(islands) > 1)]
    if not drawn:
        return note("Nothing needs reserve yet. Mark a generator as a risk, or give a bus a requirement.", "muted")
    held = sum(island.held_mw[context.period] for island in islands)
    paid = sum(_holding(cleared, part, context.period)[2] for part in _offering(cleared))
    summary = f"Loads fund {context.money(paid)} for {mw(held)}"
    summary += ", as offered" if cleared.case.settings.pricing == "pay_as_bid" else ""
    summary += ", bought before energy clears" if cleared.case.settings.reserves == "sequential" else ""
    binding = [risk for island in islands for risk in risks(cleared, island, context.period) if risk.binds]
    setters = list(dict.fromkeys(risk.ref.id if risk.ref else "a fixed requirement" for risk in binding))
    finding = f"The need for reserve is set by {listing(setters, 3)}" if setters else "No need for reserve binds"
    if any(bus.reserve_bids for bus in cleared.case.buses):
        finding = "Reserve is held while it is worth its cost"
    when = in_period(context)
    return finding_view("Reserve" + when, finding + when, *drawn, controls=[caption(summary)], look="reserve")


def _offering(cleared: Cleared) -> list[Generator | Load]:
    parts: list[Generator | Load] = [*cleared.market.generators, *cleared.market.loads]
    return [part for part in parts if part.reserve_offers]


def _holding(cleared: Cleared, part: Generator | Load, t: int) -> tuple[float, float, float]:
    """Its MW, its price and its payment."""
    result, hours = cleared.of(part.ref), cleared.case.weighted_hours[t]
    held, price = result.reserve_mw[t], result.reserve_price[t]
    if cleared.case.settings.pricing == "uniform" or held <= 1e-9:
        return held, price, held * price * hours
    paid = cleared.objective_terms(part.ref, "reserve")[t]
    return held, paid / (hours * held), paid


def _island(context: Context, cleared: Cleared, island: Island, named: bool) -> Iterator[Node]:
    t, buses = context.period, set(island.buses)
    found, holders = risks(cleared, island, t), [part for part in _offering(cleared) if part.bus in buses]
    if not found and not holders:
        return
    local = context.money(cleared.buses[island.buses[0]].reserve_price[t])
    as_bid = cleared.case.settings.pricing == "pay_as_bid"
    price = context.money(_holding(cleared, holders[0], t)[1]) if holders and not as_bid else local
    words = f"{mw(island.held_mw[t])} held"
    words += f" and {mw(island.received_mw[t])} shared from another island" if island.received_mw[t] > 1e-6 else ""
    words += f", at {'a marginal ' * as_bid}{price} per MWh. "
    setters = [risk.ref.id if risk.ref else "the fixed requirement" for risk in found if risk.binds]
    bidding = any(bus.reserve_bids for bus in cleared.case.buses if bus.id in buses)
    words += (
        "Its demand curve values what is spare"
        if bidding
        else f"Set by {listing(setters, 3)}"
        if setters
        else "Nothing binds here"
        if found
        else "It needs none itself"
    )
    if price != local:
        words += f". Its own reserve price is {local}; the rest is earned by sharing"
    yield html.P([html.Strong(f"Island of {listing(island.buses, 3)}: ") if named else None, words], className="island")
    sides = _risks(found) if found else None, _holders(context, cleared, holders) if holders else None
    yield html.Div([html.Div(side) for side in sides], className="side-by-side")


def _risks(found: Sequence[Risk]) -> Node:
    rows = []
    for risk in found[:MOST_ROWS]:
        name = f"{risk.ref.id}: {risk.working}" if risk.ref else "Fixed requirement"
        spare = cell("binds", "strong") if risk.binds else number(risk.cover - risk.mw)
        rows.append(row([name, number(risk.mw), number(risk.cover), spare], risk.ref, "marked" if risk.binds else ""))
    return table(["Risk", "MW", "Cover", "Spare"], rows, more=len(found) - MOST_ROWS)


def _holders(context: Context, cleared: Cleared, parts: Sequence[Generator | Load]) -> Node:
    colours, rows = unit_colours(cleared.case), []
    held = sorted(((part, *_holding(cleared, part, context.period)) for part in parts), key=lambda entry: -entry[1])
    for part, amount, price, paid in held[:MOST_ROWS]:
        name = cell(part.id, swatch=colours[part.id]) if isinstance(part, Generator) else f"{part.id}, interruptible"
        if isinstance(part, Generator) and amount and not cleared.generators[part.id].on[context.period]:
            name = cell(f"{part.id}, not spinning", swatch=colours[part.id])
        rate = fixed(price) if amount or cleared.case.settings.pricing == "uniform" else "–"
        rows.append(row([name, number(amount), rate, fixed(paid)], part.ref, "" if amount else "muted"))
    if rest := held[MOST_ROWS:]:
        amount, paid = sum(entry[1] for entry in rest), sum(entry[3] for entry in rest)
        rows.append(row([f"and {len(rest):,} more", number(amount), "", fixed(paid)], look="muted"))
    return table(["Held by", "MW", context.unit("$/MWh"), context.unit("Paid, $")], rows)
