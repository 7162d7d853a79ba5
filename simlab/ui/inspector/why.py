"""Why a bus has its price, what that price is made of, and why a participant cleared as it did."""

import re

from dash import html

from simlab.case.model import Bus, Ref
from simlab.program.described import Constraint
from simlab.program.ranging import shadow_reach
from simlab.studies.why.dispatch import why_cleared
from simlab.studies.why.parts import price_parts
from simlab.studies.why.price import why_price
from simlab.text import count, fixed, number
from simlab.ui.context import Context
from simlab.ui.diagram.explanation import drawn_explanation
from simlab.ui.parts.widgets import Node, note, option, row, section, table

MOST_LINES = 6
MOST_BLOCKS = 3
LARGE = 20_000
"""Variables. Beyond this, ranges would hold up the inspector, so they are left to Python."""


def why_this_price(context: Context, bus: Bus) -> Node:
    cleared, t = context.cleared, context.period
    if not cleared or cleared.buses[bus.id].price[t] is None:
        return None
    why = context.cached(("why", bus.id, t), lambda: why_price(cleared, bus.id, t))
    words = _with_names(why.words, [step.variable.ref.id for step in why.steps[:6]])
    working, equals, answer = why.arithmetic.rpartition("= ")
    ending = [": ", html.Span([working + equals, html.B(answer), "."], className="arithmetic")] if answer else ["."]
    text = html.P([*words, *ending], className="note explanation")
    zonal = cleared.redispatch and cleared.market.lines
    aside = note("The price sees only the flows scheduled between zones, not the physical ones.", "muted")
    lit = None if context.trial else drawn_explanation(context, bus.id, why)
    return section("why", "Why this price", text, aside if zonal else None, lit, saved=True)


def _with_names(words: str, names: list[str]) -> list[Node]:
    """The names of those who move, in bold."""
    pattern = "|".join(map(re.escape, sorted(set(names), key=len, reverse=True)))
    pieces = re.split(rf"(?<= )({pattern})(?= (?:rises|falls|takes|holds) )", words) if names else [words]
    return [html.B(piece) if n % 2 else piece for n, piece in enumerate(pieces)]


def price_made_of(context: Context, bus: Bus) -> Node:
    cleared, t = context.cleared, context.period
    if not cleared or not cleared.market.lines or (price := cleared.buses[bus.id].price[t]) is None:
        return None
    names = {other.id: other.id for other in context.case.buses}
    chosen = context.choice("reference_bus", names)
    parts = context.cached(("parts", bus.id, chosen, t), lambda: price_parts(cleared, chosen, t, [bus.id]))[bus.id]
    lines = list(parts.congestion.items())
    rows = [row([f"Energy: the price at {parts.reference}", fixed(parts.energy)])]
    rows += [
        row([f"Congestion on {name}", fixed(part, sign=True)], Ref("line", name)) for name, part in lines[:MOST_LINES]
    ]
    if rest := lines[MOST_LINES:]:
        rows.append(row([f"Congestion on {count(len(rest), 'other line')}", fixed(sum(p for _, p in rest), sign=True)]))
    if not lines:
        rows.append(row(["Congestion", fixed(0)], look="muted"))
    rows.append(row(["Losses", fixed(parts.losses, sign=True)], look="" if abs(parts.losses) >= 0.005 else "muted"))
    rows.append(row([f"Price at {bus.id}", fixed(price)], look="total"))
    apart = (
        f"Power cannot reach here from {chosen}, so {parts.reference} stands in." if parts.reference != chosen else ""
    )
    reference = option("reference_bus", "Reference bus", chosen, names, inline=False)
    return section("parts", None, table(["", ""], rows), reference, note(apart, "muted") if apart else None)


def why_it_cleared(context: Context, ref: Ref) -> Node:
    cleared, t = context.cleared, context.period
    if not cleared or len(cleared.solution.x) > LARGE:
        return None
    blocks = context.cached(("why", ref, t), lambda: why_cleared(cleared, ref, t, MOST_BLOCKS))
    sentences = [[claim.words(context.case.currency) if claim else "" for claim in block] for block in blocks]
    notes = [note([reason, " ", html.Span(holds, className="aside")]) for reason, holds in sentences]
    if notes and context.case.settings.pricing == "pay_as_bid":
        notes.append(note("The marginal price decides what clears, though it is not what is paid.", "muted"))
    return section("reasons", None, *notes) if notes else None


def how_far(context: Context, constraint: Constraint) -> str:
    """Over what range a shadow price holds."""
    cleared, unit = context.cleared, constraint.family.unit
    if not cleared or len(cleared.solution.x) > LARGE:
        return ""
    tighter, looser = context.cached(("reach", constraint.key), lambda: shadow_reach(cleared.solution, constraint))
    if tighter is not None and looser is not None and tighter + looser < 1e-5:
        return "It holds only at this very point."
    less, more = ("any amount" if end is None else f"{number(end, 3)} {unit}" for end in (tighter, looser))
    if constraint.family.key == "balance":
        return f"It holds from {more} less load here to {less} more."
    return f"It holds from {less} tighter to {more} looser."
