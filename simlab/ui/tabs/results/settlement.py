"""Who pays and who is paid: the ledger, summed for each party. Surpluses add up to the objective."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from dash import html

from simlab.case.model import Device, Generator, Load, Ref
from simlab.market.outcome import Cleared
from simlab.rules.formulation import SYSTEM
from simlab.rules.ledger import ENERGY, GOVERNMENT, NETWORK, OPERATOR, RENT
from simlab.rules.pricing import only_fixed, surplus
from simlab.text import MINUS, fixed, listing, number, shared_places
from simlab.ui.context import Context
from simlab.ui.inspector.figures import total_figures
from simlab.ui.parts.captions import caption
from simlab.ui.parts.grid import Row, Shown, grid, grid_row, number_column, spare, text_column
from simlab.ui.parts.widgets import Node, view
from simlab.ui.tabs.results.benefit_bar import benefit_bar, grid_share

MOST_ROWS = 12
SPARE = {"role": 6, "before_fixed": 5, "benefit": 4, "price": 3, "mwh": 2, "cost": 1}
"""In a narrow sheet, the highest of these columns go first."""


class Account(NamedTuple):
    ref: Ref
    role: str
    mwh: float | None
    price: float | None
    """Its average over the periods; for a line, the gap between its ends; for storage, that of what it sells."""
    money: dict[str, float]


def accounts(cleared: Cleared) -> Iterator[Account]:
    """Loads, generators, storage, lines with the largest rent first, then the network and the operator."""
    ledger = cleared.ledger
    for part in sorted(cleared.market.devices, key=lambda part: part.SUPPLIES):
        yield _participant(cleared, part)
    lines = cleared.market.lines if cleared.case.settings.pricing == "uniform" or cleared.market.built else []
    for line in sorted(lines, key=lambda line: -round(abs(cleared.lines[line.id].rent), 2)):
        rent, mwh = cleared.lines[line.id].rent, cleared.case.energy(map(abs, cleared.lines[line.id].mw))
        cost = cleared.lines[line.id].build_cost
        money = {"receives": rent, "surplus": rent - cost} | ({"cost": cost} if cost else {})
        yield Account(line.ref, "Line rent", mwh, rent / mwh if mwh > 1e-9 else None, money)
    for ref in (*(owner.ref for owner in cleared.case.owners.values()), GOVERNMENT, SYSTEM):
        if money := _beside_energy(cleared, ref) | _unshared_cost(cleared, ref):
            yield Account(ref, ref.kind.capitalize(), None, None, money)
    for bus in cleared.case.buses:
        if worth := cleared.buses[bus.id].benefit:
            yield Account(bus.ref, "Reserve bids", None, None, {"benefit": worth, "surplus": worth})
    if ledger.purposes(NETWORK):
        kept = ledger.received(NETWORK)
        money = {"receives": kept, "surplus": kept} | _beside_energy(cleared, NETWORK)
        yield Account(NETWORK, "Losses" if kept else "Rights", cleared.totals.loss_mwh, None, money)
    if passed_on := {key: amount for key, amount in _beside_energy(cleared, OPERATOR).items() if abs(amount) > 1e-6}:
        yield Account(OPERATOR, "Passes on", None, None, passed_on | {"surplus": ledger.received(OPERATOR)})


def _unshared_cost(cleared: Cleared, ref: Ref) -> dict[str, float]:
    """The objective counts a tax as a cost, the harm that it stands for, and so too a shortfall of capacity."""
    taxed = sum(sum(cleared.objective_terms(unit.ref, "tax")) for unit in cleared.case.generators)
    cost = taxed if ref == GOVERNMENT else sum(cleared.objective_terms(ref, "cost"))
    kept = cleared.ledger.received(ref)
    return {"cost": cost, "surplus": kept - cost} if cost or kept else {}


def _participant(cleared: Cleared, part: Device) -> Account:
    result, ledger = cleared.of(part.ref), cleared.ledger
    mwh, energy = cleared.case.energy(result.mw), part.SUPPLIES * ledger.received(part.ref, ENERGY)
    money = {"pays" if isinstance(part, Load) else "receives": energy, "surplus": surplus(cleared, part)}
    if only_fixed(part):
        del money["surplus"]
    elif isinstance(part, Load):
        money["benefit"] = result.benefit
    elif not isinstance(part, Generator):
        sold = [max(mw, 0.0) for mw in result.mw]
        mwh, earned = cleared.case.energy(sold), sum(cleared.value(result.paid_price, sold))
        money |= {"pays": earned - energy, "receives": earned}
        energy = earned
    if (cost := sum(cleared.objective_terms(part.ref, "cost"))) or isinstance(part, Generator):
        money["cost"] = cost
    if isinstance(part, Generator) and cleared.totals.profit_before_fixed != cleared.totals.profit:
        money["before_fixed"] = result.profit + result.fixed_cost
    idle_price = result.paid_price[0] if cleared.case.settings.pricing == "uniform" else None
    role = "Fixed load" if isinstance(part, Load) and part.fixed_mw else part.KIND.capitalize()
    price = energy / mwh if abs(mwh) > 1e-9 else idle_price
    return Account(part.ref, role, mwh, price, money | _beside_energy(cleared, part.ref))


def _beside_energy(cleared: Cleared, party: Ref) -> dict[str, float]:
    """What it gets, by column. A payment settled apart shares a column with the charge that funds it."""
    columns: dict[str, float] = {}
    for purpose in cleared.ledger.purposes(party):
        if purpose not in (ENERGY, RENT):
            funded = (each for each in cleared.ledger.purposes() if each.charge is purpose and each.apart)
            key = next(funded, purpose).label.lower()
            columns[key] = columns.get(key, 0.0) + cleared.ledger.received(party, purpose)
    return columns


def render(context: Context, cleared: Cleared) -> Node:
    found = list(accounts(cleared))
    used = {key for account in found for key in account.money}
    others = [each for each in cleared.ledger.all_purposes() if each.label.lower() in used]
    titles = {"pays": "Pays", "receives": "Revenue"} | {
        each.label.lower(): each.label for each in others if not each.apart
    }
    optional = {"benefit": "Benefit", "cost": "Cost", "before_fixed": "Before fixed"}
    titles |= {key: title for key, title in optional.items() if key in used}
    crowded = bool(others) or "before_fixed" in used
    titles["surplus"] = "Surplus" if "benefit" in used else "Profit"
    titles |= {each.label.lower(): each.label for each in others if each.apart}
    columns = [
        text_column("name", "Participant", 84, 1.4),
        text_column("role", "Role", 90),
        number_column("mwh", "MWh", 40, 0.8),
        number_column("price", context.unit("$/MWh"), 40, 0.8),
        *(number_column(key, title, 40) for key, title in titles.items()),
    ]
    columns = [spare(column, SPARE.get(column["field"], 0)) for column in columns]
    remark = "Columns after this one are settled apart."
    if any(load.fixed_mw and load.bids for load in cleared.market.loads):
        remark += " Fixed load names no benefit, so what it pays counts against its surplus."
    elif not any(map(only_fixed, cleared.market.loads)):
        remark += " Surpluses add up to the objective."
    sums = {key: sum(account.money.get(key, 0.0) for account in found) for key in titles}
    places = shared_places([amount for account in found for amount in account.money.values()])
    total = grid_row(name=context.unit("Total, $"), surplus_hint=remark, **_cells(sums, places))
    table = grid("settlement", columns, [_row(account, remark, places) for account in found], total)
    title = "Settlement" if cleared.case.periods == 1 else "Settlement, all periods"
    height = {"--rows": min(len(found), MOST_ROWS)}
    look = "fills crowded" if crowded else "fills"
    about = _summary(context, cleared)
    if apart := [each.label.lower() for each in others if each.apart]:
        about += f". {titles['surplus']} leaves out the {listing(apart)}"
    sheet = html.Div(view(title, table, controls=[caption(about)], look=look), style=height, className="by-rows")
    return [sheet, benefit_bar(context, cleared), total_figures(context, cleared)]


def _summary(context: Context, cleared: Cleared) -> str:
    totals, ledger, uniform = cleared.totals, cleared.ledger, cleared.case.settings.pricing == "uniform"
    sums = totals.load_payment, totals.generator_revenue, totals.storage_revenue, totals.grid_revenue
    money = partial(context.money, places=shared_places(sums))

    def term(amount: float, words: str) -> str:
        return f" {MINUS if amount <= -0.005 else '+'} {money(abs(amount))} {words}"

    words = f"Loads pay {money(totals.load_payment)} = {money(totals.generator_revenue)} to generators"
    if cleared.market.storage:
        words += term(totals.storage_revenue, "to storage")
    words += term(totals.grid_revenue, f"of {grid_share(cleared).lower()}") if uniform else ". Offers are paid as made"
    funded = {each.label.lower(): ledger.received(OPERATOR, each.charge) for each in ledger.purposes() if each.charge}
    charges = [f"{context.total(amount)} for {what}" for what, amount in funded.items() if abs(amount) >= 0.005]
    return f"{words}. On top they are charged {listing(charges)}" if charges else words


def _cells(money: dict[str, float], places: int) -> dict[str, Any]:
    return {key: Shown(amount, fixed(amount, places)) for key, amount in money.items()}


def _row(account: Account, remark: str, places: int) -> Row:
    price = Shown(account.price, "–" if account.price is None else fixed(account.price))
    mwh = Shown(account.mwh, "–" if account.mwh is None else number(account.mwh))
    look = "" if account.mwh or any(account.money.values()) else "muted"
    words = {"name": account.ref.id, "role": account.role, "surplus_hint": remark}
    return grid_row(account.ref, look, mwh=mwh, price=price, **words, **_cells(account.money, places))
