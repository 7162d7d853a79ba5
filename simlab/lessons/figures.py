"""The figures a lesson can quote, such as `price A` or `mw Gas @2`, read from a cleared market."""

from collections.abc import Callable
from typing import Any, NamedTuple

from simlab import text
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.studies.strategy.study import price_maker

Reader = Callable[[Cleared, str, int], float | None]


class Figure(NamedTuple):
    value: float
    unit: str
    """`$`, `$/MWh`, `MW` or nothing."""
    currency: str = "$"

    def __str__(self) -> str:
        if self.unit.startswith("$"):
            return text.money(self.value, self.currency, trim=True) + self.unit[1:]
        return text.mw(self.value) if self.unit else text.number(self.value, 3)


def _part(cleared: Cleared, name: str) -> Any:
    return {**cleared.lines, **cleared.storage, **cleared.loads, **cleared.generators}[name]


def _stage_price(cleared: Cleared, name: str, period: int) -> float | None:
    stage = dict(clear_stages(cleared))[name]
    return next(iter(stage.buses.values())).price[period] if isinstance(stage, Cleared) else None


def _best(cleared: Cleared, name: str) -> Any:
    return price_maker(cleared, name).best


FIGURES: dict[str, tuple[str, Reader]] = {
    "objective": ("$", lambda c, name, t: c.objective),
    "cost": ("$", lambda c, name, t: c.generators[name].cost if name else c.cost),
    "benefit": ("$", lambda c, name, t: c.benefit),
    "price": ("$/MWh", lambda c, name, t: (c.buses.get(name) or _part(c, name)).price[t]),
    "top_price": ("$/MWh", lambda c, name, t: c.price_range(name, t)[1]),
    "reserve_price": ("$/MWh", lambda c, name, t: c.buses[name].reserve_price[t]),
    "stage_price": ("$/MWh", _stage_price),
    "shadow": ("$/MWh", lambda c, name, t: c.lines[name].shadow_price[t]),
    "mw": ("MW", lambda c, name, t: _part(c, name).mw[t]),
    "reserve": ("MW", lambda c, name, t: _part(c, name).reserve_mw[t]),
    "loss": ("MW", lambda c, name, t: c.lines[name].loss_mw[t]),
    "penalty": ("", lambda c, name, t: 1 / (1 - c.generators[name].incremental_loss[t])),
    "profit": ("$", lambda c, name, t: c.generators[name].profit),
    "revenue": ("$", lambda c, name, t: _part(c, name).revenue),
    "surplus": ("$", lambda c, name, t: c.loads[name].surplus),
    "payment": ("$", lambda c, name, t: c.loads[name].payment if name else c.totals.load_payment),
    "uplift": ("$", lambda c, name, t: c.generators[name].uplift if name else c.totals.uplift),
    "rent": ("$", lambda c, name, t: c.lines[name].rent if name else c.totals.grid_revenue),
    "redispatch": ("$", lambda c, name, t: c.totals.redispatch_cost),
    "best_mw": ("MW", lambda c, name, t: _best(c, name).offered_mw),
    "best_profit": ("$", lambda c, name, t: _best(c, name).profit),
}


def figure(cleared: Cleared, wanted: str) -> Figure:
    kind, _, rest = wanted.partition(" ")
    name, at, period = rest.rpartition(" @")
    if not (at and period.isdecimal()):
        name, period = rest, "1"
    if kind not in FIGURES:
        raise CaseError(f'The lesson asks for "{wanted}", which is not a figure. Use one of: {", ".join(FIGURES)}.')
    unit, read = FIGURES[kind]
    try:
        value = read(cleared, name, int(period) - 1) if int(period) else None
    except (LookupError, AttributeError):
        value = None
    if value is None:
        raise CaseError(f'The lesson asks for "{wanted}", which this market does not have. Check the name and period.')
    return Figure(value, unit, cleared.case.currency)
