"""Each block order over the price curve, what forcing one in does, and the welfare that the no-loss rule costs."""

from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Generator, Load, Order
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.rules.block_orders import gain
from simlab.rules.blocks import ClearedBlock
from simlab.text import count, fixed, listing, number
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption
from simlab.ui.parts.charts import axis, chart, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, CONSUMER, DANGER, INK, MUTED
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, cell, does, note, row, table
from simlab.ui.tabs.results.timeline import steps

MOST_LISTED, MOST_NAMED = 30, 6
LOOKS = {"accepted": (CONSUMER, "solid"), "paradoxically rejected": (DANGER, "dash"), "rejected": (MUTED, "dash")}
Entry = tuple[Generator | Load, int, Order]


def _result(cleared: Cleared, part: Generator | Load, n: int) -> ClearedBlock:
    return getattr(cleared.of(part.ref), "offers" if isinstance(part, Generator) else "bids")[n]


def _fate(cleared: Cleared, part: Generator | Load, n: int) -> str:
    block = _result(cleared, part, n)
    return "accepted" if block.accepted else "paradoxically rejected" if block.paradoxical else "rejected"


def _name(part: Generator | Load, n: int) -> str:
    return part.id if len(part.orders) == 1 else f"{part.id} {n + 1}"


def forced_in(cleared: Cleared, part: Generator | Load, n: int) -> Outcome:
    """With every other block as it is, but for the block's parents and its group."""
    decisions = {lump.decision.key: cleared.solution.value(lump.decision) for lump in cleared.market.orders.values()}
    wanted: int | None = n
    while wanted is not None:
        block = part.orders[wanted]
        for other, rival in enumerate(part.orders):
            if other == wanted or rival.all_or_nothing and block.group is not None and rival.group == block.group:
                decisions[cleared.market.orders[part.ref, other].decision.key] = float(other == wanted)
        wanted = None if block.parent is None else block.parent - 1
    return clear(cleared.case, decisions=decisions)


def render(context: Context, cleared: Cleared) -> Node:
    orders = [entry for entry in cleared.case.block_orders if entry[0].in_service]
    if not orders:
        return note("No all-or-nothing block is in service.", "muted")
    keys = {f"{part.KIND}:{n}:{part.id}": (part, n, block) for part, n, block in orders}
    forcing = keys.get(str(context.options.get("forced_block")))
    forcing = forcing if forcing and not _result(cleared, *forcing[:2]).accepted else None
    forced = forcing and context.cached(("forced", cleared.case, forcing), lambda: forced_in(cleared, *forcing[:2]))
    paradoxes = [_name(part, n) for part, n, _ in orders if _result(cleared, part, n).paradoxical]
    taken = sum(bool(_result(cleared, part, n).accepted) for part, n, _ in orders)
    finding, about = f"{taken} of {count(len(orders), 'block order')} accepted", _cost_of_rule(context, cleared)
    if paradoxes:
        finding = f"{listing(paradoxes, 3)} {'is' if len(paradoxes) == 1 else 'are'} paradoxically rejected"
    if forcing and forced:
        finding, about = _forcing_words(context, cleared, forced, forcing)
    rows = []
    for key, (part, n, _) in list(keys.items())[:MOST_LISTED]:
        fate, chosen = _fate(cleared, part, n), forcing is not None and forcing[:2] == (part, n)
        force = cell(
            "Undo" if chosen else "Force in", does=does("option", name="forced_block", value="" if chosen else key)
        )
        words = cell(fate.capitalize(), {"accepted": "good", "paradoxically rejected": "bad"}.get(fate, "muted"))
        rows.append(row([_name(part, n), words, fixed(gain(cleared, part, n), 0), "" if fate == "accepted" else force]))
    listed = table(["Block", "", context.unit("Gain if whole, $"), ""], rows, (0, 1), len(keys) - MOST_LISTED)
    drawn = _figure(
        context, cleared, orders, forced if isinstance(forced, Cleared) else None, (forcing or orders[0])[0].bus
    )
    picture = chart("block-orders", drawn, f"{finding}. {about}", 200)
    return finding_view("Block orders", finding, picture, listed, controls=[caption(about)], look="fills")


def _cost_of_rule(context: Context, cleared: Cleared) -> str:
    case = cleared.case
    if case.settings.block_orders != "rejected":
        return f"Blocks are accepted for welfare alone, and {context.total(cleared.totals.uplift)} of uplift is paid"
    free = replace(case, settings=replace(case.settings, block_orders="made_whole"))
    best = context.cached(("made whole", case), lambda: clear(free))
    lost = best.objective - cleared.objective if isinstance(best, Cleared) else 0.0
    return (
        f"Keeping every block from a loss costs {context.total(lost) if lost >= 0.005 else 'nothing'}"
        + " of welfare" * (lost >= 0.005)
    )


def _forcing_words(context: Context, cleared: Cleared, forced: Outcome, entry: Entry) -> tuple[str, str]:
    part, n, block = entry
    if not isinstance(forced, Cleared):
        return f"{_name(part, n)} cannot be forced in", forced.message
    sizes = [part.block_mw(block, t) for t in cleared.market.periods]

    def mean(prices: list[float]) -> str:
        return context.total(
            cleared.case.energy(p * mw for p, mw in zip(prices, sizes, strict=True)) / (cleared.case.energy(sizes) or 1)
        )

    before, after = (mean([price or 0.0 for price in each.buses[part.bus].price]) for each in (cleared, forced))
    own, gained = mean([at(block.price, t) for t in cleared.market.periods]), gain(forced, part, n)
    change = forced.objective - cleared.objective
    about = f"At its own {own}, the whole of it {'gains' if gained > -0.005 else 'loses'} {context.total(abs(gained))}"
    about += f". Welfare {'rises' if change > -0.005 else 'falls'} by {context.total(abs(change))}"
    return f"Forcing {_name(part, n)} in takes its price from {before} to {after}", about


def _figure(
    context: Context, cleared: Cleared, orders: list[Entry], forced: Cleared | None, bus: str
) -> dict[str, object]:
    case, periods = cleared.case, cleared.market.periods
    traces = [lines(steps(cleared.buses[bus].price), INK, f"Price at {bus}" if len(case.buses) > 1 else "Price", 2.5)]
    if forced:
        traces.append(lines(steps(forced.buses[bus].price), ACCENT, "Price with it forced in", 2.5, "dot"))
    named = set[str]()
    for part, n, block in orders:
        fate = _fate(cleared, part, n)
        levels = [at(block.price, t) if part.block_mw(block, t) else None for t in periods]
        size = number(max(part.block_mw(block, t) for t in periods))
        label = f"{_name(part, n)}, {size} MW" if len(orders) <= MOST_NAMED else fate.capitalize() * (fate not in named)
        named.add(fate)
        traces.append(
            lines(steps(levels), LOOKS[fate][0], label, 5 if len(orders) <= MOST_NAMED else 2, LOOKS[fate][1])
        )
    x = axis(
        "Period" * (case.periods > 1),
        range=[0.5, case.periods + 0.5],
        showgrid=False,
        zeroline=False,
        nticks=min(case.periods + 1, 8),
    )
    x["showticklabels"] = case.periods > 1
    top = max((y for trace in traces for y in trace["y"] if y is not None), default=1.0)
    low = min((y for trace in traces for y in trace["y"] if y is not None), default=0.0)
    return figure(traces, x, unit_axis("$/MWh", case.currency, range=[min(1.15 * low, 0), 1.15 * top or 1]), "blocks")
