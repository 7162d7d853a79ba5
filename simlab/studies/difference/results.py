"""Two markets side by side: what was changed, and what that did to prices, dispatch and each participant."""

from typing import NamedTuple

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.ledger import OPERATOR
from simlab.rules.pricing import surplus
from simlab.rules.results import QUANTITIES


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


def by_period(before: Cleared, after: Cleared, key: str, period: int, *kinds: str) -> list[Pair]:
    """One quantity of every component of these kinds."""

    def read(cleared: Cleared) -> dict[Ref, float | None]:
        parts = [(kind, *item) for kind in kinds for item in cleared.all[kind].items() if period < cleared.case.periods]
        return {Ref(kind, name): QUANTITIES[kind][key].value(part, period) for kind, name, part in parts}

    return _paired(read(before), read(after))


def prices(before: Cleared, after: Cleared, period: int) -> list[Pair]:
    return by_period(before, after, "price", period, "bus")


def dispatch(before: Cleared, after: Cleared, period: int) -> list[Pair]:
    return by_period(before, after, "mw", period, *(kind for kind in QUANTITIES if "mw" in QUANTITIES[kind]))


def surpluses(before: Cleared, after: Cleared) -> list[Pair]:
    """Over all periods and before uplift, the largest gain first. They add up to the objective, less redispatch."""

    def read(cleared: Cleared) -> dict[Ref, float | None]:
        operator = cleared.totals.operator_surplus - (cleared.totals.redispatch_cost or 0.0)
        return {**{part.ref: surplus(cleared, part) for part in cleared.case.devices}, OPERATOR: operator}

    return sorted(_paired(read(before), read(after)), key=lambda pair: -round(pair.change or 0.0, 6))


def _paired(before: dict[Ref, float | None], after: dict[Ref, float | None]) -> list[Pair]:
    return [Pair(ref, before.get(ref), after.get(ref)) for ref in after | before]
