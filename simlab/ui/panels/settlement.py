"""Who pays and who is paid. Payments add up to receipts, and surpluses to the objective."""

from collections.abc import Iterator
from typing import NamedTuple

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.text import MINUS, fixed, number
from simlab.ui.context import Context
from simlab.ui.panels.benefit_bar import grid_share
from simlab.ui.parts.captions import caption
from simlab.ui.parts.grid import Row, Shown, grid, grid_row, number_column, text_column
from simlab.ui.parts.widgets import Node, view

MONEY = {
    "pays": "Pays",
    "receives": "Revenue",
    "reserve": "Reserve",
    "benefit": "Benefit",
    "cost": "Cost",
    "before_fixed": "Before fixed",
    "surplus": "Profit or surplus",
    "uplift": "Uplift",
}
OPTIONAL = {"reserve", "before_fixed", "uplift"}
HINTS = {
    "reserve_hint": "Received for holding reserve. The system operator pays it.",
    "before_fixed_hint": "Profit before fixed and start-up costs.",
}


class Account(NamedTuple):
    ref: Ref | None
    role: str
    mwh: float | None
    price: float | None
    """Its average over the periods; for a line, the gap between its ends; for storage, that of what it sells."""
    money: dict[str, float]
    name: str = ""
    """For an account that is no component's."""


def accounts(cleared: Cleared) -> Iterator[Account]:
    """Loads, generators, storage, lines with the largest rent first, then the network and the system operator."""
    hours, settings, totals = cleared.case.hours, cleared.case.settings, cleared.totals
    reserve, as_bid = settings.uses("reserves"), settings.pricing == "pay_as_bid"
    lumpy = any(unit.fixed_cost for unit in cleared.generators.values())

    def account(ref: Ref, role: str, mwh: float, idle_price: float | None, **money: float) -> Account:
        paid = money.get("pays", money.get("receives", 0.0))
        if as_bid:
            return Account(ref, role, mwh, paid / mwh if abs(mwh) > 1e-9 else None, money)
        return Account(ref, role, mwh, paid / mwh if abs(mwh) > 1e-9 and idle_price is not None else idle_price, money)

    for part in cleared.market.loads:
        load = cleared.loads[part.id]
        money = {"pays": load.payment, "benefit": load.benefit, "surplus": load.surplus}
        if reserve and part.reserve_offers:
            money |= {"reserve": load.reserve_revenue, "cost": load.reserve_cost}
        yield account(
            part.ref, "Fixed load" if part.fixed_mw else "Load", hours * sum(load.mw), load.paid_price[0], **money
        )
    for plant in cleared.market.generators:
        unit = cleared.generators[plant.id]
        money = {"receives": unit.revenue, "cost": unit.cost, "surplus": unit.profit}
        money |= {"reserve": unit.reserve_revenue} if reserve and plant.reserve_offers else {}
        money |= {"before_fixed": unit.profit + unit.fixed_cost} if lumpy else {}
        money |= {"uplift": unit.uplift} if unit.uplift else {}
        yield account(plant.ref, "Generator", hours * sum(unit.mw), unit.paid_price[0], **money)
    for device in cleared.market.storage:
        store = cleared.storage[device.id]
        sold = hours * sum(max(mw, 0.0) for mw in store.mw)
        trades = zip(store.mw, store.paid_price, strict=True)
        earned = hours * sum(max(mw, 0.0) * (price or 0.0) for mw, price in trades)
        money = {"pays": earned - store.revenue, "receives": earned, "surplus": store.revenue}
        yield Account(device.ref, "Storage", sold, earned / sold if sold > 1e-9 else None, money)
    for line in sorted(
        () if as_bid else cleared.market.lines, key=lambda line: -round(abs(cleared.lines[line.id].rent), 2)
    ):
        flow = cleared.lines[line.id]
        mwh = hours * sum(map(abs, flow.mw))
        price = flow.rent / mwh if mwh > 1e-9 else None
        yield Account(line.ref, "Line rent", mwh, price, {"receives": flow.rent, "surplus": flow.rent})
    if settings.losses == "formula":
        money = {"receives": totals.grid_revenue, "surplus": totals.grid_revenue}
        yield Account(None, "Losses", totals.loss_mwh, None, money, "Network")
    if reserve:
        money = {"reserve": -totals.reserve_payment, "surplus": -totals.reserve_payment}
        yield Account(None, "Reserve", None, None, money, "Operator")


def render(context: Context, cleared: Cleared) -> Node:
    found = list(accounts(cleared))
    uplift = cleared.totals.uplift
    used = {field for account in found for field in account.money}
    titles = {field: title for field, title in MONEY.items() if field in used or field not in OPTIONAL}
    titles |= {"surplus": "Surplus"} if used & OPTIONAL else {}
    sums = {field: sum(account.money.get(field, 0.0) for account in found) for field in titles}
    columns = [
        text_column("name", "Participant", 90, 1.4),
        {**text_column("role", "Role", 90), "context": {"spare": True}},
        number_column("mwh", "MWh", 50, 0.8),
        number_column("price", context.unit("$/MWh"), 50, 0.8),
        *(number_column(field, title, 50) for field, title in titles.items()),
    ]
    total = grid_row(None, "", name=context.unit("Total, $"), **{f: Shown(v, fixed(v)) for f, v in sums.items()})
    paid, received, rent = cleared.totals.load_payment, cleared.totals.generator_revenue, cleared.totals.grid_revenue

    def term(amount: float, words: str) -> str:
        return f" {MINUS if amount <= -0.005 else '+'} {context.money(abs(amount))} {words}"

    summary = f"Loads pay {context.money(paid)} = {context.money(received)} to generators"
    summary += term(cleared.totals.storage_revenue, "to storage") if cleared.market.storage else ""
    if cleared.case.settings.pricing == "uniform" or abs(rent) >= 0.005:
        summary += term(rent, f"of {grid_share(cleared).lower()}")
    summary += ". Offers are paid as made" if cleared.case.settings.pricing == "pay_as_bid" else ""
    summary += f". Reserve costs {context.money(reserve)} on top" if (reserve := cleared.totals.reserve_payment) else ""
    summary += f". Uplift of {context.money(uplift)} is paid on top" if uplift else ""
    if cleared.redispatch and abs(mending := cleared.redispatch.cost or 0.0) >= 0.005:
        summary += f". Redispatch {'costs' if mending > 0 else 'saves'} {context.money(abs(mending))}, settled apart"
    remark = f"Surpluses{', before uplift,' if uplift else ''} add up to the objective."
    if any(load.fixed_mw for load in cleared.market.loads):
        remark += " Fixed load names no benefit, so what it pays counts against its surplus."
    total["surplus_hint"] = remark
    table = grid("settlement", columns, [_row(account, remark) for account in found], total)
    title = "Settlement" if cleared.case.periods == 1 else "Settlement, all periods"
    return view(title, table, controls=[caption(summary)], look="fills crowded" if used & OPTIONAL else "fills")


def _row(account: Account, remark: str) -> Row:
    cells = {field: Shown(amount, fixed(amount)) for field, amount in account.money.items()}
    price = Shown(account.price, "–" if account.price is None else fixed(account.price))
    mwh = Shown(account.mwh, "–" if account.mwh is None else number(account.mwh))
    look = "" if account.mwh or any(account.money.values()) else "muted"
    words = {"name": account.ref.id if account.ref else account.name, "role": account.role, "surplus_hint": remark}
    hints = {name: hint for name, hint in HINTS.items() if name.removesuffix("_hint") in cells}
    return grid_row(account.ref, look, mwh=mwh, price=price, **words, **hints, **cells)
