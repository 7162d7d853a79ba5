"""Reserve in the inspector: an island's cover, a participant's share, and a generator's feasible region."""

from itertools import pairwise

from simlab.case.model import Bus, Generator, Line, Load, Ref
from simlab.rules.reserve.results import islands_of
from simlab.text import listing, mw, number
from simlab.ui.context import Context
from simlab.ui.inspector.blocks import block_editor
from simlab.ui.parts import sketch
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.widgets import Node, note, row, section, table


def _cause(ref: Ref) -> str:
    return "the fixed requirement" if ref.kind == "bus" else f"the risk of losing {ref.label}"


def island(context: Context, bus: Bus) -> Node:
    if not context.cleared or not (found := islands_of(context.cleared).get(bus.id)):
        return None
    t = context.period
    rows = [row(["Required", mw(found.required_mw[t])]), row(["Held here", mw(found.held_mw[t])])]
    if found.received_mw[t] > 1e-6:
        rows.append(row(["Received over HVDC", mw(found.received_mw[t])]))
    price = context.money(context.cleared.buses[bus.id].reserve_price[t])
    rows.append(row(["Reserve price, per MWh", price], look="total"))
    causes = listing(dict.fromkeys(map(_cause, found.set_by[t]))) if found.required_mw[t] > 1e-6 else ""
    first = " Reserve clears first, so each risk counts at its full size."
    first *= context.case.settings.reserves == "sequential" and any(ref.kind != "bus" for ref in found.set_by[t])
    why = note(f"The requirement is set by {causes}.{first}") if causes else None
    return section("reserve", "Reserve", table([f"Island of {listing(found.buses, 4)}", ""], rows), why)


def _sets_requirement(context: Context, ref: Ref, *buses: str) -> Node:
    islands, t = islands_of(context.cleared) if context.cleared else {}, context.period
    for found in (islands[bus] for bus in buses if bus in islands):
        if ref in found.set_by[t] and found.required_mw[t] > 1e-6:
            return note(f"The risk of losing it sets the reserve requirement of {mw(found.required_mw[t])}.")
    return None


def link(context: Context, line: Line) -> Node:
    cleared = context.cleared
    if not (
        cleared and context.case.settings.uses("reserves") and line.kind == "hvdc" and line in cleared.market.lines
    ):
        return None
    shared, sharing = cleared.lines[line.id].reserve_mw[context.period], None
    if abs(shared) > 1e-6:
        sender, receiver = (line.from_bus, line.to_bus) if shared > 0 else (line.to_bus, line.from_bus)
        counted = mw(abs(shared) * line.sharing_factor)
        sharing = note(f"It shares {mw(abs(shared))} of reserve from {sender}; {counted} counts at {receiver}.")
    risk = _sets_requirement(context, line.ref, line.from_bus, line.to_bus)
    return section("reserve", "Reserve", sharing, risk) if sharing is not None or risk is not None else None


def provider(context: Context, part: Generator | Load) -> list[Node]:
    if not context.case.settings.uses("reserves"):
        return []
    t, point = context.period, None
    more = [_sets_requirement(context, part.ref, part.bus)]
    if context.cleared and part.in_service and part.reserve_offers:
        result = context.cleared.of(part.ref)
        point = result.mw[t], result.reserve_mw[t]
        span = " over all periods" if context.case.periods > 1 else ""
        held = f"It holds {mw(point[1])} of reserve at {context.money(result.reserve_price[t])}"
        if context.case.settings.pricing == "pay_as_bid":
            held = f"It holds {mw(point[1])} of reserve at the prices it offered"
        more.append(note(f"{held}, and is paid {context.money(result.reserve_revenue)}{span}."))
    if isinstance(part, Generator) and part.reserve_offers:
        more.append(_region(context, part, point))
    down = [block_editor(context, part, "down_reserve_offers")] if isinstance(part, Generator) else []
    return [block_editor(context, part, "reserve_offers", *more), *down]


def _region(context: Context, unit: Generator, point: sketch.Point | None) -> Node:
    t, colour, plsr = context.period, unit_colours(context.case)[unit.id], context.case.settings.uses("plsr_percent")
    cap, least = unit.capacity_mw(t), unit.least_mw(t)
    most = min(cap, unit.offered_mw(t))
    blocks = [(unit.block_mw(block, t), block.plsr_percent if plsr else None) for block in unit.reserve_offers]
    offered = sum(size for size, _ in blocks)
    if least > most:
        return None

    def allowed(output: float) -> float:
        return sum(size if percent is None else min(size, percent / 100 * output) for size, percent in blocks)

    bends = {100 * size / percent for size, percent in blocks if percent}
    outputs = {least, most, *(bend for bend in bends if least < bend < most)}
    for low, high in pairwise(sorted(outputs)):
        under, over = cap - low - allowed(low), allowed(high) - (cap - high)
        if under > 0 and over > 0:
            outputs.add(low + (high - low) * under / (under + over))
    edge = [(least, 0.0), *((p, min(allowed(p), cap - p)) for p in sorted(outputs)), (most, 0.0)]
    top = min(offered, cap)
    marks = [sketch.area(edge, colour, 0.2), sketch.line(edge, colour)]
    marks.append(sketch.line([(cap - top, top), (cap, 0.0)], dashed=True, label="maximum"))
    if offered <= cap:
        marks.append(sketch.line([(0.0, offered), (cap, offered)], "var(--muted)", dashed=True, label="offered"))
    if any(percent is not None for _, percent in blocks):
        limit = [(p, allowed(p)) for p in sorted({0.0, cap, *(bend for bend in bends if bend < cap)})]
        marks.append(sketch.line(limit, "var(--danger)", dashed=True, label="PLSR"))
    if least:
        marks.append(sketch.line([(least, 0.0), (least, top)], "var(--accent)", dashed=True, label="minimum"))
    if point:
        marks.append(sketch.dot(point, label=f"cleared {number(point[0], 1)}, {number(point[1], 1)}"))
    return sketch.figure(f"{unit.id}: feasible energy and reserve", marks, "MW of energy", "MW of reserve")
