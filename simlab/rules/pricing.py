"""What energy is paid: the price at its bus, or under pay-as-bid each offer as made."""

from simlab.case.model import Device, Generator, Load
from simlab.rules import carbon
from simlab.rules.blocks import OFFER
from simlab.rules.cleared import Cleared
from simlab.rules.ledger import ENERGY, OPERATOR
from simlab.rules.quantity import Quantity, received, series, total_of


def post_energy(cleared: Cleared) -> None:
    for part in cleared.case.devices:
        if cleared.case.settings.pricing == "uniform":
            amounts = cleared.value(_settled_price(cleared, part), cleared.settled_mw(part.ref))
        else:
            # There is no one price for a change, so a later market settles the difference between two bills.
            amounts = cleared.settled(_bill, part)
        payer, payee = (OPERATOR, part.ref) if part.SUPPLIES > 0 else (part.ref, OPERATOR)
        cleared.ledger.post(payer, payee, ENERGY, amounts)


def _settled_price(cleared: Cleared, part: Device) -> list[float | None]:
    """With two prices, it sells its change at the lower of this price and the one before, and buys at the higher."""
    now: list[float | None] = cleared.of(part.ref).price
    if not cleared.before or part.ref not in cleared.at_two_prices:
        return now
    changes = cleared.settled_mw(part.ref)
    return [
        price if price is None or old is None else (min if part.SUPPLIES * mw > 0 else max)(price, old)
        for price, old, mw in zip(now, cleared.before.of(part.ref).price, changes, strict=True)
    ]


def two_price_penalty(cleared: Cleared, part: Device) -> float:
    """What it gets less than it would at one price."""
    if part.ref not in cleared.at_two_prices or cleared.case.settings.pricing != "uniform":
        return 0.0
    change = cleared.settled_mw(part.ref)
    at_one, at_two = (
        sum(cleared.value(p, change)) for p in (cleared.of(part.ref).price, _settled_price(cleared, part))
    )
    return part.SUPPLIES * (at_one - at_two)


def _bill(cleared: Cleared, part: Device) -> list[float]:
    return cleared.value(cleared.of(part.ref).paid_price, cleared.of(part.ref).mw)


def _price(cleared: Cleared, part: Device) -> list[float | None]:
    prices: list[float | None] = cleared.buses[part.bus].price
    if not isinstance(part, Generator) or cleared.case.settings.losses != "formula":
        return prices
    losses = cleared.generators[part.id].incremental_loss
    return [price and price * (1 - loss) for price, loss in zip(prices, losses, strict=True)]


def _paid_price(cleared: Cleared, part: Device) -> list[float | None]:
    """As bid, whoever makes no offer trades at the period's average."""
    if cleared.case.settings.pricing == "uniform":
        return list(_settled_price(cleared, part))
    if isinstance(part, Generator):
        return _per_mwh(cleared, _as_offered(cleared, part), cleared.generators[part.id].mw, 1e-9)
    if "average price" not in cleared.shared:
        bill = cleared.summed([_as_offered(cleared, unit) for unit in cleared.case.generators])
        buyers = [each for each in cleared.case.devices if not isinstance(each, Generator)]
        bought = cleared.summed([[-each.SUPPLIES * mw for mw in cleared.of(each.ref).mw] for each in buyers])
        cleared.shared["average price"] = _per_mwh(cleared, bill, bought, 1e-6)
    return list(cleared.shared["average price"])


def _as_offered(cleared: Cleared, unit: Generator) -> list[float]:
    """An offer stands in the merit order with its carbon, so it is paid with it."""
    return cleared.summed([cleared.objective_terms(unit.ref, OFFER.key), carbon.bill(cleared, unit)])


def _per_mwh(cleared: Cleared, bills: list[float], mw: list[float], least_mw: float) -> list[float | None]:
    return [
        bill / (cleared.case.weighted_hours[t] * mw[t]) if abs(mw[t]) > least_mw else None
        for t, bill in enumerate(bills)
    ]


def surplus(cleared: Cleared, part: Device) -> float:
    """What it receives in the market, plus its benefit, less its cost."""
    return cleared.ledger.received(part.ref) - cleared.settled_terms(part.ref, "cost", "benefit")


# fmt: off
QUANTITIES = [
    series("generator load", "price", "Price", "$/MWh", "Its bus's, less any incremental loss.", _price),
    series("storage", "price", "Price", "$/MWh", "Its bus's.", _price, detail=True),
    series("generator load storage", "paid_price", "Price paid", "$/MWh",
           "What it really trades at: not `price`, under pay-as-bid or two prices.", _paid_price, detail=True),
    Quantity("generator storage", "revenue", "Revenue", "$", "For energy, less any bought.", received(ENERGY)),
    Quantity("load", "payment", "Payment", "$", "For energy, without the separate charges.", received(ENERGY, -1)),
    Quantity("generator storage", "profit", "Profit", "$", "All it earns, less its cost, before uplift.", surplus),
    Quantity("load", "surplus", "Surplus", "$", "Benefit less payment, plus its profit on reserve.", surplus),
    Quantity("market", "load_payment", "Loads pay", "$", "Each load's energy, at the price it trades at.",
             total_of("payment", "load")),
    Quantity("market", "generator_revenue", "Generators get", "$",
             "Each generator's energy, at the price it trades at. Reserve is paid on top.",
             total_of("revenue", "generator")),
    Quantity("market", "storage_revenue", "Storage gets", "$",
             "What it is paid for discharging, less what it pays to charge.", total_of("revenue", "storage")),
    Quantity("market", "grid_revenue", "Grid keeps", "$", "What loads pay beyond what generators and storage get.",
             lambda cleared, case: cleared.ledger.received(OPERATOR, ENERGY)),
    Quantity("market", "imbalance_surplus", "Imbalance surplus", "$", "The part that comes of two-price settlement.",
             lambda cleared, case: sum([two_price_penalty(cleared, part) for part in case.devices], 0.0), detail=True),
    Quantity("market", "consumer_surplus", "Consumer surplus", "$", "The loads'.", total_of("surplus", "load"),
             detail=True),
    Quantity("market", "producer_surplus", "Producer surplus", "$", "The profit of generators and storage.",
             total_of("profit", "generator", "storage"), detail=True),
    Quantity("market", "operator_surplus", "Operator's surplus", "$",
             "What the grid keeps and allowances and reserve bids are worth, less what reserve, capacity and new lines "
             "cost. The three surpluses add up to the objective.",
             lambda c, case: c.objective - c.totals.consumer_surplus - c.totals.producer_surplus, detail=True),
]


def only_fixed(part: object) -> bool:
    """Such a load names no benefit, so it has a payment and no surplus to speak of."""
    return isinstance(part, Load) and not part.bids
