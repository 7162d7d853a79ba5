"""Supply and demand as pieces laid end to end: what traded first, then what did not.

Under one price that is the merit order. When bus prices differ it is still true, since each piece carries the
price of its own bus, and both sides stop trading at the same quantity.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from simlab.case.fields import at
from simlab.case.model import Bid, Generator, Load, Offer
from simlab.market.outcome import Cleared, PriceRange, is_range
from simlab.rules.blocks import ClearedBlock
from simlab.rules.carbon import per_mwh
from simlab.rules.ramps import ramp_down, ramp_up
from simlab.ui.tabs.results.pieces import TINY, Piece, State, in_order

MOST_RANGES = 30


@dataclass(frozen=True)
class Curves:
    supply: list[Piece]
    demand: list[Piece]
    traded_mw: float
    prices: list[float]
    """The distinct bus prices that the pieces face, rising."""
    price_range: PriceRange | None
    """Where one price clears them all but it is not one number."""
    off: list[str]
    """Units whose offers are left out because they are off."""
    slow: list[str]
    """Units whose offers are cut short by a ramp limit."""
    reserved: list[str]
    """Units whose offers are cut short by the reserve they hold."""
    risks: list[str]
    """Units that leave cheap energy unsold, since more output would need more reserve."""
    lost_mw: float
    average: float | None = None
    """Under pay as bid, what loads pay."""


def curves(cleared: Cleared, period: int, bus: str | None = None) -> Curves:
    """For the whole market, or for one bus with its net import or export as a fixed piece."""
    supply: list[Piece] = []
    demand: list[Piece] = []
    off, slow, reserved, risks = [], [], [], []
    for unit in map(cleared.sized, cleared.market.generators):
        if bus in (None, unit.bus):
            sold = cleared.generators[unit.id]
            spare = unit.capacity_mw(period) - sold.reserve_mw[period]
            room = min(spare, _ramp_ceiling(cleared, unit, period)) if sold.on[period] else 0.0
            carbon = per_mwh(cleared, unit.ref)
            offers = [replace(offer, price=at(offer.price, period) + carbon) for offer in unit.offers]
            offered = list(_pieces(unit, offers, sold.offers, sold.price[period], period, room))
            offered = [replace(piece, carbon=carbon) for piece in offered] if carbon else offered
            supply += offered
            if not sold.on[period] or unit.is_out(period):
                off.append(unit.id)
            elif room < min(spare, unit.offered_mw(period)) - TINY:
                slow.append(unit.id)
            elif room < min(unit.capacity_mw(period), unit.offered_mw(period)) - TINY:
                reserved.append(unit.id)
            if unit.risk and cleared.case.settings.reserves == "joint" and any(map(_passed_over, offered)):
                risks.append(unit.id)
    for store in cleared.market.storage:
        stored = cleared.storage[store.id]
        if bus in (None, store.bus) and abs(mw := stored.mw[period]) > TINY:
            name = f"{store.id} {'discharging' if mw > 0 else 'charging'}"
            piece = Piece(name, "fixed", abs(mw), bus_price=stored.price[period], ref=store.ref, bus=store.bus)
            (supply if mw > 0 else demand).append(piece)
    for load in cleared.market.loads:
        if bus in (None, load.bus):
            bought, cap = cleared.loads[load.id], cleared.case.settings.price_cap or 0.0
            mw = at(load.fixed_mw, period) - (shed := bought.shed_mw[period])
            if shed > TINY:
                demand.append(
                    Piece(f"{load.id}, shed", "left", shed, cap, cap, bought.price[period], load.ref, load.bus)
                )
            demand += _pieces(load, cleared.case.bids_of(load), bought.bids, bought.price[period], period)
            if abs(mw) > TINY:
                piece = Piece(load.id, "fixed", abs(mw), bus_price=bought.price[period], ref=load.ref, bus=load.bus)
                (demand if mw > 0 else supply).append(piece)
    made, taken = (sum(piece.mw for piece in side if piece.state != "left") for side in (supply, demand))
    lost = made - taken if bus is None and abs(made - taken) > TINY else 0.0
    if lost:
        (demand if lost > 0 else supply).append(Piece("Losses", "lost", abs(lost)))
    elif bus is not None and abs(made - taken) > 1e-4:
        name, price = "Export" if made > taken else "Import", cleared.buses[bus].price[period]
        (demand if made > taken else supply).append(Piece(name, "fixed", abs(made - taken), bus_price=price))
    pieces = [*supply, *demand]
    prices = sorted({round(p.bus_price, 4): p.bus_price for p in pieces if p.bus_price is not None}.values())
    spread = _common_range(cleared, period, {piece.bus for piece in pieces if piece.bus}) if len(prices) == 1 else None
    sides = in_order(supply, 1), in_order(demand, -1)
    return Curves(*sides, max(made, taken), prices, spread, off, slow, reserved, risks, lost, _average(cleared, period))


def _average(cleared: Cleared, period: int) -> float | None:
    if cleared.case.settings.pricing != "pay_as_bid":
        return None
    paid = (cleared.loads[load.id].paid_price[period] for load in cleared.market.loads)
    return next((price for price in paid if price is not None), None)


def _passed_over(offer: Piece) -> bool:
    return offer.state == "left" and offer.bus_price is not None and offer.first < offer.bus_price - 1e-4


def _ramp_ceiling(cleared: Cleared, unit: Generator, t: int) -> float:
    """The most it could produce, given its output in the periods on either side."""
    case, sold = cleared.case, cleared.generators[unit.id]
    if not case.settings.ramps:
        return math.inf
    before, up = sold.mw[t - 1] if t else unit.initial_mw or 0.0, ramp_up(unit, t, case.hours)
    was_on = sold.on[t - 1] if t else bool(before) or not case.settings.commitment
    ceiling = before + up.running_mw if was_on else up.switching_mw
    if t + 1 == case.periods:
        return ceiling
    down = ramp_down(unit, t + 1, case.hours)
    return min(ceiling, sold.mw[t + 1] + down.running_mw if sold.on[t + 1] else down.switching_mw)


def _pieces(
    part: Generator | Load,
    blocks: Sequence[Offer | Bid],
    sold: list[ClearedBlock],
    price: float | None,
    period: int,
    room: float = math.inf,
) -> Iterator[Piece]:
    way = 1 if isinstance(part, Generator) else -1
    room -= sum(block.mw[period] for block in sold)
    for index in sorted(range(len(blocks)), key=lambda n: way * at(blocks[n].price, period)):
        block, result = blocks[index], sold[index]
        first, taken = at(block.price, period), result.mw[period]
        left = max(0.0, min(part.block_mw(block, period) - taken, room))
        room -= left
        edge = first + block.slope * taken
        state: State = "forced" if price is not None and way * (edge - price) > 1e-4 else "accepted"
        if state == "forced" and price is not None and way * (price - first) > 1e-4:
            willing = (price - first) / block.slope
            yield Piece(part.id, "accepted", willing, first, price, price, part.ref, part.bus, block=index)
            first, taken = price, taken - willing
        if taken > TINY:
            yield Piece(part.id, state, taken, first, edge, price, part.ref, part.bus, block=index)
        if left > TINY:
            yield Piece(part.id, "left", left, edge, edge + block.slope * left, price, part.ref, part.bus, block=index)


def _common_range(cleared: Cleared, period: int, buses: set[str]) -> PriceRange | None:
    if len(buses) > MOST_RANGES:
        return None
    balances = [cleared.market.balance[cleared.market.node[bus], period] for bus in buses]
    found = cleared.solution.shadow_ranges(balances)
    alike = {tuple(end and round(end, 4) for end in ends) for ends in found}
    return found[0] if len(alike) == 1 and is_range(found[0]) else None
