"""Four things a market design is judged by, worked out from one cleared market's settlement."""

from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Case, Ref, Settings
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.ledger import OPERATOR
from simlab.rules.losses import link_share
from simlab.text import MINUS, listing, money

CENT = 0.005
MOST_LOSERS = 3


class Property(NamedTuple):
    key: str
    name: str
    meaning: str
    holds: bool | None
    """`None` if it is not proven either way."""
    amount: float
    """The welfare lost, the operator's balance, its deficit, or the sellers' losses."""
    reason: str


def properties(cleared: Cleared) -> list[Property]:
    return [_efficiency(cleared), *_budget(cleared), _cost_recovery(cleared)]


def _money(cleared: Cleared, value: float) -> str:
    return money(value, cleared.case.currency, trim=True)


def ideal_settings(case: Case) -> Settings:
    """The rules under which this case gives the most welfare."""
    reserves = "joint" if case.settings.reserves == "sequential" else case.settings.reserves
    settings = replace(case.settings, network="nodal", reserves=reserves)
    return replace(settings, block_orders="made_whole") if case.block_orders else settings


def _efficiency(cleared: Cleared) -> Property:
    def found(holds: bool | None, lost: float, reason: str) -> Property:
        return Property("efficiency", "Efficiency", "No dispatch gives more welfare", holds, lost, reason)

    case, reached = cleared.case, _money(cleared, cleared.objective)
    settings = ideal_settings(case)
    reserves = settings.reserves
    ideal = cleared if settings == case.settings else clear(replace(case, settings=settings, stages=()))
    if not isinstance(ideal, Cleared):
        return found(False, 0.0, f"The network cannot carry any dispatch of this market. {ideal.message}")
    if unproven := cleared.message or ideal.message:
        return found(None, 0.0, unproven)
    tolerance = CENT + abs(ideal.objective) * (ideal.gap + cleared.gap + 1e-9)
    extra, best = cleared.totals.redispatch_cost or 0.0, _money(cleared, ideal.objective)
    lost = ideal.objective - (cleared.objective - extra)
    if extra > tolerance:
        after = f"{_money(cleared, lost)} below the best, {best}" if lost > tolerance else "the best possible"
        left = f"{reached} {MINUS} {_money(cleared, extra)} = {_money(cleared, cleared.objective - extra)}"
        return found(False, max(lost, 0.0), f"{obstacle(cleared)} Redispatch leaves {left}: {after}.")
    if cleared.redispatch and not cleared.redispatch.mended:
        return found(False, 0.0, f"{obstacle(cleared)} No redispatch can serve the same loads.")
    if lost < -tolerance:
        return found(False, 0.0, f"Its {reached} ignores the network. The best that the lines can carry gives {best}.")
    if lost > tolerance:
        how = "Clearing reserve with energy" if reserves != case.settings.reserves else "A nodal market"
        if case.settings.network == "nodal" and cleared.solution.program.lumps:
            how = "Accepting block orders at a loss" + ", with joint reserve," * (reserves != case.settings.reserves)
        return found(False, lost, f"{how} gives {best}, which is {_money(cleared, lost)} more than {reached}.")
    if not cleared.totals.benefit and cleared.objective < 0:
        cost = _money(cleared, -cleared.objective)
        return found(True, 0.0, f"The cost is {cost}, the least possible if offers are truthful.")
    return found(True, 0.0, f"Benefit minus cost is {reached}, the most possible if offers and bids are truthful.")


def obstacle(cleared: Cleared) -> str:
    """Why a schedule made without some of the lines cannot stand as it is."""
    assert cleared.redispatch
    if cleared.redispatch.overloads or cleared.redispatch.stranded:
        return "The lines cannot carry this dispatch."
    if cleared.case.settings.uses("security"):
        return "This dispatch is made without regard to outages."
    if cleared.case.settings.uses("line_losses") or any(map(link_share, cleared.case.lines)):
        return "This dispatch leaves out some of what the lines lose."
    return "This dispatch leaves out what the lines mean for reserve."


def _budget(cleared: Cleared) -> list[Property]:
    """The market's own books: what loads are charged on top is what makes up for a deficit."""
    totals, ledger = cleared.totals, cleared.ledger
    beyond = {
        f"for {each.label.lower()}": -ledger.received(OPERATOR, each) for each in ledger.purposes() if each.charge
    }
    paid = {"to generators": totals.generator_revenue, "to storage": totals.storage_revenue, **beyond}
    energy = totals.grid_revenue
    left = energy - sum(beyond.values())
    left = left if abs(left) >= CENT else 0.0
    working = f"{_money(cleared, totals.load_payment)} from loads"
    for words, amount in paid.items():
        if abs(amount) >= CENT or words == "to generators":
            working += f" {'+' if amount <= -CENT else MINUS} {_money(cleared, abs(amount))} {words}"
    working += f" = {_money(cleared, left)}."
    if left > 0:
        causes = ["congestion"] * (totals.congestion_rent >= CENT)
        causes += ["pricing losses at the margin"] * (totals.loss_surplus >= CENT)
        causes += ["the reserve that links need"] * (totals.reserve_rent >= CENT)
        working += f" The operator keeps it, from {listing(causes) or 'price differences'}."
    adequacy = f"The operator is left with {_money(cleared, left)}."
    if left < 0:
        unfunded = [f"{_money(cleared, amount)} {words}" for words, amount in beyond.items() if amount >= CENT]
        adequacy = f"The operator is {_money(cleared, -left)} short."
        if energy <= -CENT:
            adequacy += f" It pays {_money(cleared, -energy)} more for energy than it collects."
        elif energy >= CENT:
            adequacy += f" Energy leaves it only {_money(cleared, energy)}."
        adequacy += f" It takes a separate charge on loads to find the {listing(unfunded)}." if unfunded else ""
    return [
        Property("budget_balance", "Budget balance", "Payments in equal payments out", not left, left, working),
        Property(
            "revenue_adequacy", "Revenue adequacy", "The operator has no deficit", left >= 0, max(0.0, -left), adequacy
        ),
    ]


def _cost_recovery(cleared: Cleared) -> Property:
    profits = {part.ref: cleared.of(part.ref).profit for part in cleared.market.devices if part.SUPPLIES > 0}
    losers = sorted((ref for ref in profits if profits[ref] <= -CENT), key=profits.__getitem__)
    lost = sum((-profits[ref] for ref in losers), 0.0)
    sentences = [
        f"{ref.id} loses {_money(cleared, -profits[ref])}{_why_it_loses(cleared, ref)}." for ref in losers[:MOST_LOSERS]
    ]
    if len(losers) > MOST_LOSERS:
        sentences.append(f"In all, {len(losers):,} sellers lose {_money(cleared, lost)}.")
    if losers and cleared.totals.uplift >= CENT:
        sentences.append(f"It takes {_money(cleared, cleared.totals.uplift)} of uplift to make generators whole.")
    if not profits:
        sentences.append("There is no seller.")
    elif not losers:
        least = min(profits, key=profits.__getitem__)
        sentences.append(f"The lowest profit is {least.id}'s, {_money(cleared, profits[least])}.")
    meaning = "No seller makes a loss"
    return Property("cost_recovery", "Cost recovery", meaning, not losers, lost, " ".join(sentences))


def _why_it_loses(cleared: Cleared, ref: Ref) -> str:
    words = ""
    if ref.kind == "generator":
        unit = cleared.generators[ref.id]
        words = f": it earns {_money(cleared, unit.profit + unit.cost)} and its costs are {_money(cleared, unit.cost)}"
        if unit.fixed_cost >= CENT:
            words += f", of which {_money(cleared, unit.fixed_cost)} are fixed or start-up costs that prices ignore"
        if unit.profit + unit.fixed_cost > -CENT:
            return words
    solution = cleared.solution
    own = (row for row in solution.program.rows if row.ref == ref and any(row.family.remedy))
    holding = dict.fromkeys(row.name for row in own if solution.shadow_price(row) > 1e-7)
    return words + (f". What binds it: {listing(holding, 3)}" if holding else "")
