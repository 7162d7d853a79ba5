"""Block orders: an offer or bid that is taken whole in every period, or not at all, and never at a loss.

A block may be cut evenly down to a least share, be one of a group of which only one is taken, or need a parent, whose
loss it may cover. `program/lumps.py` makes the choice.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from simlab.case.fields import at
from simlab.case.model import Case, Generator, Load, Ref
from simlab.errors import CaseError
from simlab.program.described import ConstraintFamily, Lump, Variable, VariableFamily, total
from simlab.rules import blocks
from simlab.rules.blocks import ClearedBlock
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import LAST_RESORT, Formulation
from simlab.rules.quantity import Quantity
from simlab.text import listing

PRICES = ("balance", "emitting", "total_output")
"""The rows whose duals a block is paid, or pays."""

_logic = partial(ConstraintFamily, unit="", horizon=True, price_weight=LAST_RESORT, firmness=1e7)
ACCEPTED = VariableFamily(
    key="accepted",
    name="{id}, block {n} accepted",
    symbol="a",
    unit="",
    horizon=True,
    meaning="1 if the all-or-nothing block is accepted, and 0 if it is rejected.",
    integer=True,
    held=_logic(
        key="block_decided",
        name="Decision on {id}'s block {n}",
        symbol="π^block",
        meaning="Fixed for pricing, as the search left it. Its dual is what the block would lose at these prices.",
        general="a_{g,b} = a^{*}_{g,b}",
        routine=True,
    ),
)
SHARE = VariableFamily(
    key="block_share", name="{id}, share of block {n}", symbol="ā", unit="", horizon=True, meaning="How much is taken."
)
WHOLE = ConstraintFamily(
    key="whole_block",
    name="{id}'s block {n} as a whole",
    symbol="μ^block",
    meaning="The same share of the block clears in every period. The dual is what a MWh of it loses in this one.",
    general="p_{g,b} − P_{g,b} a_{g,b} = 0",
    routine=True,
    broken=("{id}'s block {n} is all or nothing, and {amount} too large",) * 2,
    remedy=("Let it be taken in part.",) * 2,
    firmness=10.0,
)
AT_MOST = _logic(
    key="share_most",
    name="Whole of {id}'s block {n}",
    symbol="μ^all",
    meaning="No more than all of it is taken, and none if it is rejected.",
    general="ā_{g,b} − a_{g,b} ≤ 0",
    routine=True,
)
AT_LEAST = _logic(
    key="share_least",
    name="Least share of {id}'s block {n}",
    symbol="μ^least",
    meaning="If it is accepted, at least this share of it is taken.",
    general="ā_{g,b} − S^{least}_{g,b} a_{g,b} ≥ 0",
)
ONE_OF = _logic(
    key="block_group",
    name="Group of {id}'s block {n}",
    symbol="μ^group",
    meaning="At most one block of the group is accepted.",
    general="Σ_{b in the group} a_{g,b} ≤ 1",
    routine=True,
)
LINKED = _logic(
    key="block_link",
    name="Link of {id}'s block {n}",
    symbol="μ^link",
    meaning="No larger a share of it is taken than of its parent.",
    general="ā_{g,b} − ā_{g,parent} ≤ 0",
)


def add_block_orders(market: Formulation) -> None:
    program, case = market.program, market.case
    orders = [(part, n, block) for part, n, block in case.block_orders if part.in_service]
    groups: dict[tuple[Ref, str], list[Variable]] = defaultdict(list)
    for part, n, block in orders:
        _refuse_what_cannot_combine(case, part)
        members = [market.blocks[part.ref, t][n] for t in market.periods]
        share = accepted = program.variable(ACCEPTED, part.ref, 0, n, low=0.0, high=1.0)
        if block.min_share < 1:
            share = program.variable(SHARE, part.ref, 0, n)
            program.constrain(AT_MOST, part.ref, 0, [(share, 1.0), (accepted, -1.0)], "<=", 0.0, n)
            program.constrain(AT_LEAST, part.ref, 0, [(share, 1.0), (accepted, -block.min_share)], ">=", 0.0, n)
        ties = [
            program.constrain(WHOLE, part.ref, v.period, [(v, 1.0), (share, -v.high)], "=", 0.0, n) for v in members
        ]
        market.orders[part.ref, n] = Lump(accepted, share, ties, None, PRICES)
        if block.group is not None:
            groups[part.ref, block.group].append(accepted)
    for (ref, _), members in groups.items():
        program.constrain(ONE_OF, ref, 0, total(members), "<=", 1.0, members[0].item)
    for part, n, block in orders:
        if block.parent is not None:
            child, parent = market.orders[part.ref, n], market.orders[part.ref, block.parent - 1]
            program.constrain(LINKED, part.ref, 0, [(child.share, 1.0), (parent.share, -1.0)], "<=", 0.0, n)
            market.orders[part.ref, n] = child._replace(parent=parent.decision.index)
    if case.settings.block_orders == "rejected":
        program.lumps = list(market.orders.values())


def _refuse_what_cannot_combine(case: Case, part: Generator | Load) -> None:
    where = f'{part.KIND.capitalize()} "{part.id}", all_or_nothing'
    if part in case.candidates:
        problem = "a candidate's block grows with what is built, so it has no whole size"
        raise CaseError(f"{problem}. Let the block be taken in part, or take away the build cost.", where)
    if case.settings.uses("convex_hull") and case.settings.block_orders == "rejected":
        problem = "convex-hull prices cannot promise that no block makes a loss"
        raise CaseError(f"{problem}. Use fixed-commitment prices, or let a block at a loss be made whole.", where)


def gain(cleared: Cleared, part: Generator | Load, n: int) -> float:
    """What the whole block would gain at these prices, over the horizon."""
    market, solution = cleared.market, cleared.priced
    formula = cleared.case.settings.losses == "formula"
    outputs = {r.period: r for r in (solution.program.rows if formula else ()) if r.key[:2] == (PRICES[2], part.ref)}
    orders = part.offers if isinstance(part, Generator) else cleared.case.bids_of(part)
    rate, gains = getattr(part, "emissions_t_per_mwh", 0.0), []
    for t in market.periods:
        price = solution.shadow_price(market.balance[market.node[part.bus], t])
        if own := outputs.get(t):  # Its incremental loss.
            price += solution.shadow_price(own)
        carbon = rate and rate * cleared.totals.carbon_price
        gains.append(part.SUPPLIES * (price - at(orders[n].price, t) - carbon) * part.block_mw(orders[n], t))
    return cleared.case.energy(gains)


def _judged(cleared: Cleared, part: Generator | Load) -> list[ClearedBlock]:
    if not part.orders:
        return []
    found = blocks.read_blocks(cleared.solution, cleared.market.blocks, part.ref, len(part.orders))
    if not cleared.case.block_orders:
        return found
    whole = {n: block for n, block in enumerate(part.orders) if block.all_or_nothing}
    lumps = {n: cleared.market.orders.get((part.ref, n)) for n in whole}
    accepted = {n for n, lump in lumps.items() if lump and cleared.solution.value(lump.decision) > 0.5}
    for n, block in whole.items():
        rival = block.group is not None and any(whole[other].group == block.group for other in accepted)
        orphan = block.parent is not None and block.parent - 1 not in accepted
        could = part.in_service and n not in accepted and not rival and not orphan
        found[n] = found[n]._replace(accepted=n in accepted, paradoxical=could and gain(cleared, part, n) > 1e-4)
    return found


def case_warnings(case: Case) -> Iterator[str]:
    parts: list[Generator | Load] = [*case.generators, *case.loads]
    names = [
        part.id
        for part in parts
        if any((b.group, b.parent, b.min_share) != (None, None, 1) and not b.all_or_nothing for b in part.orders)
    ]
    if names:
        yield f"Some blocks of {listing(names, 4)} are not all or nothing, so their group, parent or share is unused."


_BLOCKS = (
    "Each block's `mw[]`, and the `shadow_price[]` of its size. An all-or-nothing block also has `accepted`, and "
    "`paradoxical`: rejected, though it would gain at these prices and neither its group nor its parent bars it."
)
QUANTITIES = [
    Quantity("generator", "offers", "Offers", "", _BLOCKS, _judged, detail=True),
    Quantity("load", "bids", "Bids", "", "Shaped like a generator's offers.", _judged, detail=True),
]
