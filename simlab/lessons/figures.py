"""The figures a lesson can quote, such as `price A` or `mw Gas @2`, read from a cleared market."""

from collections.abc import Callable
from typing import NamedTuple

from simlab import text
from simlab.case.model import Ref
from simlab.case.values import suggestion
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.rules.results import QUANTITIES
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


STUDIED: dict[str, tuple[str, Reader]] = {
    "top_price": ("$/MWh", lambda cleared, name, t: cleared.price_range(name, t)[1]),
    "stage_price": ("$/MWh", _stage_price),
    "best_mw": ("MW", lambda cleared, name, t: getattr(_best(cleared, name), "offered_mw", None)),
    "best_profit": ("$", lambda cleared, name, t: getattr(_best(cleared, name), "profit", None)),
}
"""Figures that take a study. Any quantity of the result is a figure too, by its key or by a short name."""
SHORT_NAMES = {"shadow": "shadow_price", "reserve": "reserve_mw", "loss": "loss_mw", "penalty": "penalty_factor"}
SHORT_TOTALS = {"payment": "load_payment", "rent": "grid_revenue", "redispatch": "redispatch_cost"}


def _read(cleared: Cleared, word: str, name: str, period: int) -> tuple[float | None, str]:
    if word in STUDIED:
        unit, read = STUDIED[word]
        return read(cleared, name, period), unit
    key = (SHORT_NAMES if name else SHORT_TOTALS).get(word, word)
    for kind in QUANTITIES:  # Where kinds share a name, the first that has the quantity is meant.
        if key in QUANTITIES[kind] and name in cleared.all[kind]:
            return QUANTITIES[kind][key].value(cleared.all[kind][name], period), QUANTITIES[kind][key].unit
    return None, ""


def figure(cleared: Cleared, wanted: str) -> Figure:
    word, _, rest = wanted.partition(" ")
    name, at, period = rest.rpartition(" @")
    if not (at and period.isdecimal()):
        name, period = rest, "1"
    known = [*STUDIED, *SHORT_NAMES, *SHORT_TOTALS, *(key for own in QUANTITIES.values() for key in own)]
    if word not in known:
        raise CaseError(f'The lesson asks for "{wanted}", which is not a figure. {suggestion(word, known)}')
    try:
        value, unit = _read(cleared, word, name, int(period) - 1)
    except (LookupError, AttributeError):
        value = None
    if not isinstance(value, int | float) or not int(period):
        raise CaseError(f'The lesson asks for "{wanted}", which this market does not have. Check the name and period.')
    return Figure(value, unit, cleared.case.currency)
