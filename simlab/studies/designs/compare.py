"""One case under several market designs, with each design's welfare split among those who get it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.model import Case, Generator, Line, Load, Settings
from simlab.errors import CaseError, SolveError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Infeasible, Outcome


class Design(NamedTuple):
    title: str
    rules: Mapping[str, Any]
    """The settings it changes; the rest stay as the case has them."""


_EUROPEAN: dict[str, Any] = {"network": "zonal", "reserves": "sequential", "pricing": "uniform"}
_US: dict[str, Any] = {"network": "nodal", "reserves": "joint", "commitment": True, "pricing": "uniform"}
DESIGNS = {
    "case": Design("This case", {}),
    "european_full": Design(
        "European", _EUROPEAN | {"block_orders": "rejected", "commitment_pricing": "fixed", "security": "n-1"}
    ),
    "us_full": Design(
        "US", _US | {"block_orders": "made_whole", "commitment_pricing": "convex_hull", "security": "n-1"}
    ),
    "european": Design("Zonal, reserve first", _EUROPEAN),
    "us": Design("Nodal, committed", _US),
    "nodal": Design("Nodal", {"network": "nodal"}),
    "zonal": Design("Zonal", {"network": "zonal"}),
    "copperplate": Design("Copper plate", {"network": "copperplate"}),
    "pay_as_clear": Design("Pay as clear", {"pricing": "uniform"}),
    "pay_as_bid": Design("Pay as bid", {"pricing": "pay_as_bid"}),
    "joint": Design("Joint reserve", {"reserves": "joint"}),
    "sequential": Design("Reserve first", {"reserves": "sequential"}),
}
USUAL = ("case", "european", "us")


class Account(NamedTuple):
    """Over all periods. Welfare is the surpluses, rent and policy, less reserve and redispatch; uplift is apart."""

    lowest_price: float | None
    highest_price: float | None
    average_paid: float | None
    """What loads pay for each MWh."""
    consumer_surplus: float
    producer_surplus: float
    """Generators' and storage's, before uplift."""
    rent: float
    reserve_payment: float
    redispatch_cost: float | None
    """`None`, like `welfare`, if no redispatch can make the schedule flow."""
    welfare: float | None
    uplift: float
    policy: float
    """What carbon allowances and reserve bids are worth, less what capacity and new lines cost."""


class Trial(NamedTuple):
    """A design tried on a case. `message` says what failed or is unproven."""

    status: str
    message: str
    account: Account | None = None
    prices: Mapping[str, list[float | None]] = {}


def has_reserve(case: Case) -> bool:
    """Whether reserve is cleared, or would be both needed and offered if it were."""
    holders: list[Generator | Load] = [*case.generators, *case.loads]
    risks: list[Generator | Line] = [*case.generators, *case.lines]
    down = any(bus.down_reserve_requirement_mw for bus in case.buses) and any(
        u.down_reserve_offers for u in case.generators
    )
    needed = any(bus.reserve_requirement_mw or bus.reserve_bids for bus in case.buses) or any(
        part.risk for part in risks
    )
    return case.settings.reserves != "off" or down or (needed and any(holder.reserve_offers for holder in holders))


def settings_under(case: Case, key: str) -> Settings:
    """A rule that the case has no data for is left as it is."""
    has_data = {
        "reserves": has_reserve(case),
        "security": any(line.emergency_limit_mw is not None for line in case.lines),
        "block_orders": case.uses("block_orders"),
        "commitment_pricing": not case.candidates,
    }
    return replace(
        case.settings, **{name: value for name, value in DESIGNS[key].rules.items() if has_data.get(name, True)}
    )


def rule_words(settings: Settings) -> str:
    """`zonal, reserve first`."""
    words = [
        {"copperplate": "copper plate"}.get(settings.network, settings.network),
        {"joint": "joint reserve", "sequential": "reserve first"}.get(settings.reserves),
        "commitment" if settings.commitment else None,
        "convex-hull prices" if settings.uses("convex_hull") else None,
        "N-1" if settings.uses("security") else None,
        "blocks made whole" if settings.block_orders == "made_whole" else None,
        "pay as bid" if settings.pricing == "pay_as_bid" else None,
    ]
    return ", ".join(filter(None, words))


def try_design(case: Case, settings: Settings) -> Trial:
    """Clears the first market alone. One design that cannot be solved does not spoil a comparison."""
    try:
        return trial_of(clear(replace(case, settings=settings, stages=())))
    except (CaseError, SolveError) as error:
        return Trial("not_solved", str(error))


def trial_of(outcome: Outcome) -> Trial:
    if isinstance(outcome, Infeasible):
        return Trial(outcome.status, outcome.message)
    prices = {name: bus.price for name, bus in outcome.buses.items()}
    if outcome.redispatch and not outcome.redispatch.mended:
        return Trial("no_redispatch", outcome.redispatch.message, _account(outcome), prices)
    return Trial(outcome.status, outcome.message if outcome.status != "optimal" else "", _account(outcome), prices)


def _account(cleared: Cleared) -> Account:
    totals = cleared.totals
    prices = [price for bus in cleared.buses.values() for price in bus.price if price is not None]
    redispatch = totals.redispatch_cost if cleared.redispatch else 0.0
    return Account(
        lowest_price=min(prices, default=None),
        highest_price=max(prices, default=None),
        average_paid=totals.load_payment / totals.load_mwh if totals.load_mwh > 1e-6 else None,
        consumer_surplus=totals.consumer_surplus,
        producer_surplus=totals.producer_surplus,
        rent=totals.grid_revenue,
        reserve_payment=totals.reserve_payment,
        redispatch_cost=redispatch,
        welfare=None if redispatch is None else cleared.objective - redispatch,
        uplift=totals.uplift,
        policy=round(totals.operator_surplus - totals.grid_revenue + totals.reserve_payment, 4) + 0.0,
    )
