"""What contracts pay, how they flatten each party's profit, and whether the rent covers the transmission rights."""

from simlab.case.fields import at
from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.contracts import overloads_of_rights, sides
from simlab.rules.ledger import NETWORK
from simlab.studies.firms.exposure import profits, reference
from simlab.text import fixed, listing, mw, shared_places
from simlab.ui.context import Context
from simlab.ui.inspector.forms import choice_words
from simlab.ui.parts.captions import in_period
from simlab.ui.parts.charts import areas, axis, box, dot, figure, lines, stacked, unit_axis
from simlab.ui.parts.colours import ACCENT, DANGER, MUTED, RENT, faded
from simlab.ui.parts.findings import charted, finding_view, paged
from simlab.ui.parts.widgets import Node, highlight, option, row, table

POINTS = 80
MOST_LISTED = 40


def render(context: Context, cleared: Cleared) -> Node:
    rights = _rights if any(contract.kind == "ftr" for contract in cleared.case.contracts) else None
    return paged(context, "contracts_page", cleared, {"Hedge": _hedge, "Payoffs": _payoffs, "Rights": rights})


def _hedge(context: Context, cleared: Cleared) -> Node:
    case, t = cleared.case, context.period
    names = {contract.id: contract.id for contract in case.contracts}
    selected = next((ref.id for ref in context.selection if ref.kind == "contract"), "")
    contract = case.components[Ref("contract", context.choice("contract", names, selected))]
    now, strike = reference(cleared, contract, t), at(contract.strike, t)
    low, high = min(0.0, 1.5 * now, strike), 2 * max(abs(now), abs(strike), 10.0)
    levels = sorted({strike, now, *(low + (high - low) * n / POINTS for n in range(POINTS + 1))})
    plots, parties = [], [party for party in sides(case, contract) if party != NETWORK]
    for party in parties:
        bare, hedged = zip(*(profits(cleared, contract, party, t, level) for level in levels), strict=True)
        traces = [
            lines([list(zip(levels, bare, strict=True))], MUTED, f"{party.id} without it", 2, "dash"),
            lines([list(zip(levels, hedged, strict=True))], ACCENT, f"{party.id} with it", 3),
            dot((now, hedged[levels.index(now)]), ACCENT),
        ]
        plots.append((traces, unit_axis("$", case.currency, nticks=4)))
    across = (
        f"Price at {contract.to_bus} less price at {contract.from_bus}"
        if contract.kind == "ftr"
        else f"Price at {contract.bus}"
    )
    drawn = stacked(plots, unit_axis("$/MWh", case.currency, across, range=[low, high]), contract.id)
    payoff = cleared.of(contract.ref).payoff
    finding = f"{contract.id} {'pays' if payoff > -0.005 else 'costs'} {contract.buyer} {context.total(abs(payoff))}"
    about = f"Profit per hour{in_period(context)}, if the price were otherwise"
    chooser = option("contract", "Contract", contract.id, names) if len(names) > 1 else None
    return charted("Hedge", finding + " in all" * (case.periods > 1), about, drawn, chooser, least_height=240)


def _payoffs(context: Context, cleared: Cleared) -> Node:
    case = cleared.case
    payoffs = {contract: cleared.of(contract.ref).payoff for contract in case.contracts[:MOST_LISTED]}
    places = shared_places(payoffs.values())
    rows = [
        row(
            [each.id, choice_words(each.kind), *(side.id for side in sides(case, each)), fixed(payoff, places)],
            each.ref,
        )
        for each, payoff in payoffs.items()
    ]
    header = ["Contract", "Kind", "Seller", "Buyer", context.unit("To the buyer, $")]
    listed = table(header, rows, (0, 1, 2, 3), len(case.contracts) - MOST_LISTED)
    return finding_view("Payoffs", "Contracts move money, not power", listed)


def _rights(context: Context, cleared: Cleared) -> Node:
    rent, owed = cleared.totals.grid_revenue, cleared.totals.ftr_payment
    overloads, stranded = overloads_of_rights(cleared)
    short = owed > rent + 0.005
    bars = {"Rent": (rent, RENT), "Owed to rights": (owed, DANGER if short else ACCENT)}
    traces = [
        areas([box(0, amount, n - 0.3, n + 0.3)], faded(colour, 0.85), context.total(amount))
        for n, (amount, colour) in enumerate(bars.values())
    ]
    y = axis("", range=[1.6, -0.6], showgrid=False, zeroline=False, tickvals=[0, 1], ticktext=list(bars))
    finding = (
        f"The rent falls {context.total(owed - rent)} short of the rights" if short else "The rent covers the rights"
    )
    faults = [f"put {Ref('line', name).label} {mw(max(over))} over its limit" for name, over in overloads.items()]
    faults += [f"need a line to {listing(stranded, 3)}"] * bool(stranded)
    about = (
        f"Flowing at once, they would {listing(faults, 3)}" if faults else "They are feasible: all could flow at once"
    )
    drawn = figure(traces, unit_axis("$", context.case.currency, rangemode="tozero"), y, "rights")
    return [charted("Transmission rights", finding, about, drawn), highlight(Ref("line", name) for name in overloads)]
