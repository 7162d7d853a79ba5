"""The figures a lesson can quote, such as `price A` or `mw Gas @2`, read from a cleared market."""

from collections.abc import Callable
from typing import NamedTuple

from simlab import text
from simlab.case.fields import at, fields_of
from simlab.case.model import Case, Ref
from simlab.case.values import suggestion
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.rules.results import QUANTITIES
from simlab.studies.firms.cournot import cournot
from simlab.studies.investment.screening import screens
from simlab.studies.strategy.offer import Valued
from simlab.studies.strategy.study import price_maker

Reader = Callable[[Cleared, str, int], float | None]


class Figure(NamedTuple):
    value: float
    unit: str
    currency: str = "$"

    def __str__(self) -> str:
        if self.unit.startswith("$"):
            return text.money(self.value, self.currency, trim=True) + self.unit[1:]
        return f"{text.number(self.value, 2 if self.unit else 3)} {self.unit}".strip()


def _stage_price(cleared: Cleared, name: str, period: int) -> float | None:
    stage = dict(clear_stages(cleared))[name]
    return next(iter(stage.buses.values())).price[period] if isinstance(stage, Cleared) else None


def _best(cleared: Cleared, name: str) -> Valued | None:
    return price_maker(cleared, Ref("owner" if name in cleared.case.owners else "generator", name)).best


def _break_even_hours(cleared: Cleared, names: str, period: int) -> float | None:
    """Where the screening curves of `Gas and Peaker` cross."""
    by_name = {screen.name: screen for screen in screens(cleared)}
    one, _, other = names.partition(" and ")
    saving = by_name[other].running - by_name[one].running
    return (by_name[one].fixed - by_name[other].fixed) / saving if saving else None


def _hedged_profit(cleared: Cleared, name: str, period: int) -> float:
    unit = cleared.generators[name]
    return float(unit.profit + unit.contract_payoff)


def _input(case: Case, wanted: str, period: int) -> tuple[float | None, str]:
    """A field and whose it is, such as `limit_mw AB`; a field alone is a setting's or the case's."""
    key, _, name = wanted.partition(" ")
    holders = [part for ref, part in case.components.items() if ref.id == name] if name else [case.settings, case]
    if key in FIRST_BLOCK:
        blocks, key = FIRST_BLOCK[key]
        holders = [getattr(part, blocks)[0] for part in holders if hasattr(part, blocks)]
    for holder in holders:
        kind: type = type(holder)
        if described := fields_of(kind).get(key):
            return at(getattr(holder, key), period), described.unit
    return None, ""


FIRST_BLOCK = {
    "offer": ("offers", "price"),
    "offer_mw": ("offers", "mw"),
    "bid": ("bids", "price"),
    "bid_mw": ("bids", "mw"),
    "bid_slope": ("bids", "slope"),
}
STUDIED: dict[str, tuple[str, Reader]] = {
    "top_price": ("$/MWh", lambda cleared, name, t: cleared.price_range(name, t)[1]),
    "stage_price": ("$/MWh", _stage_price),
    "best_mw": ("MW", lambda cleared, name, t: getattr(_best(cleared, name), "offered_mw", None)),
    "best_profit": ("$", lambda cleared, name, t: getattr(_best(cleared, name), "profit", None)),
    "hedged_profit": ("$", _hedged_profit),
    "break_even": ("h", _break_even_hours),
}
"""Figures that take a study. Any quantity of the result is a figure too, by its key or by a short name."""
OTHER_MARKETS = ("cournot", "later")
"""Before a figure, these take it from the Cournot equilibrium, or from the last of the later markets."""
SHORT_NAMES = {"shadow": "shadow_price", "reserve": "reserve_mw", "loss": "loss_mw", "penalty": "penalty_factor"}
SHORT_TOTALS = {"payment": "load_payment", "rent": "grid_revenue", "redispatch": "redispatch_cost"}


def _read(cleared: Cleared, word: str, name: str, period: int) -> tuple[float | None, str]:
    if word == "input":
        return _input(cleared.case, name, period)
    if word in STUDIED:
        unit, read = STUDIED[word]
        return read(cleared, name, period), unit
    key = (SHORT_NAMES if name else SHORT_TOTALS).get(word, word)
    for kind in QUANTITIES:  # Where kinds share a name, the first that has the quantity is meant.
        if key in QUANTITIES[kind] and name in cleared.all[kind]:
            return QUANTITIES[kind][key].value(cleared.all[kind][name], period), QUANTITIES[kind][key].unit
    return None, ""


def _other_market(cleared: Cleared, word: str) -> Cleared:
    outcomes = [cournot(cleared.case)] if word == "cournot" else [outcome for _, outcome in clear_stages(cleared)]
    if not outcomes or not isinstance(outcomes[-1], Cleared):
        raise CaseError(f'The lesson asks for a "{word}" figure, but there is no such market that clears.')
    return outcomes[-1]


def figure(cleared: Cleared, wanted: str) -> Figure:
    word, _, rest = wanted.partition(" ")
    if word in OTHER_MARKETS:
        return figure(_other_market(cleared, word), rest)
    name, marked, period = rest.rpartition(" @")
    if not (marked and period.isdecimal()):
        name, period = rest, "1"
    known = ["input", *STUDIED, *SHORT_NAMES, *SHORT_TOTALS, *(key for own in QUANTITIES.values() for key in own)]
    if word not in known:
        raise CaseError(f'The lesson asks for "{wanted}", which is not a figure. {suggestion(word, known)}')
    try:
        value, unit = _read(cleared, word, name, int(period) - 1)
    except (LookupError, AttributeError):
        value = None
    if not isinstance(value, int | float) or not int(period):
        raise CaseError(f'The lesson asks for "{wanted}", which this market does not have. Check the name and period.')
    return Figure(value, unit, cleared.case.currency)
