"""Two markets side by side: what was changed, and what that did to prices, dispatch and each participant."""

from typing import Any, NamedTuple

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.studies.designs.properties import redispatch_cost

OPERATOR = Ref("operator", "Operator")


class Pair(NamedTuple):
    """`None` where one market has no such figure."""

    ref: Ref
    before: float | None
    after: float | None

    @property
    def change(self) -> float | None:
        """What is absent trades and earns nothing, but a missing price is not a price of zero."""
        if self.ref.kind == "bus" and None in (self.before, self.after):
            return None
        return (self.after or 0.0) - (self.before or 0.0)


def prices(before: Cleared, after: Cleared, period: int) -> list[Pair]:
    def read(cleared: Cleared) -> dict[Ref, float | None]:
        return {Ref("bus", name): bus.price[period] for name, bus in cleared.buses.items()}

    return _paired(*(read(c) if period < c.case.periods else {} for c in (before, after)))


def dispatch(before: Cleared, after: Cleared, period: int) -> list[Pair]:
    def read(c: Cleared) -> dict[Ref, float | None]:
        kinds: dict[str, Any] = {"generator": c.generators, "load": c.loads, "storage": c.storage, "line": c.lines}
        return {Ref(kind, name): part.mw[period] for kind, parts in kinds.items() for name, part in parts.items()}

    return _paired(*(read(c) if period < c.case.periods else {} for c in (before, after)))


def surpluses(before: Cleared, after: Cleared) -> list[Pair]:
    """Over all periods and before uplift, the largest gain first. They add up to the objective, less redispatch."""

    def read(c: Cleared) -> dict[Ref, float | None]:
        return {
            **{Ref("generator", name): unit.profit for name, unit in c.generators.items()},
            **{Ref("load", name): load.surplus for name, load in c.loads.items()},
            **{Ref("storage", name): store.revenue for name, store in c.storage.items()},
            OPERATOR: c.totals.grid_revenue - c.totals.reserve_payment - redispatch_cost(c),
        }

    return sorted(_paired(read(before), read(after)), key=lambda pair: -round(pair.change or 0.0, 6))


def _paired(before: dict[Ref, float | None], after: dict[Ref, float | None]) -> list[Pair]:
    return [Pair(ref, before.get(ref), after.get(ref)) for ref in after | before]
