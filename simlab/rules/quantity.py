"""How a figure of the result is described. One description feeds the JSON, tables, the screen, sweeps and docs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from simlab.rules.cleared import Cleared, Figures
from simlab.rules.ledger import OPERATOR, Purpose

Reader = Callable[[Cleared, Any], Any]
"""Takes the market and the component; for a total, the case."""


@dataclass(frozen=True)
class Quantity:
    kinds: str
    """Whose it is: kinds of component, separated by spaces, or `market` for a total."""
    key: str
    label: str
    unit: str
    """`$` stands for the case's currency."""
    meaning: str
    read: Reader
    by_period: bool = False
    """A list with an entry for each period, rather than one value for the horizon."""
    rule: str = ""
    """While this rule is off (see `Settings.uses`), views leave the quantity out unless it has something to show."""
    detail: bool = False
    """Left out of tables and lists to choose from, though it is in the JSON and can be asked for by its key."""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def __get__(self, figures: Any, owner: type) -> Any:
        """As an attribute of `Figures`, a quantity is read when it is first used."""
        value = figures.__dict__[self.key] = self.read(figures._cleared, figures._part)
        return value

    def value(self, figures: Figures, period: int) -> Any:
        found = getattr(figures, self.key)
        return found[period] if self.by_period else found


series = partial(Quantity, by_period=True)


def received(purpose: Purpose, sign: int = 1) -> Reader:
    """What a component gets for a purpose, or with a sign of -1 what it pays."""
    return lambda cleared, part: sign * cleared.ledger.received(part.ref, purpose)


def paid_out(purpose: Purpose) -> Reader:
    """All that the operator pays for a purpose."""
    return lambda cleared, case: 0.0 - cleared.ledger.received(OPERATOR, purpose)


def total_of(key: str, *kinds: str) -> Reader:
    """A quantity summed over all components of these kinds."""
    return lambda cleared, case: sum([getattr(each, key) for kind in kinds for each in cleared.all[kind].values()], 0.0)


def energy_of(key: str, *kinds: str) -> Reader:
    """The MWh of a quantity in MW, over all periods and all components of these kinds."""
    return lambda c, case: sum(
        [case.energy(getattr(each, key)) for kind in kinds for each in c.all[kind].values()], 0.0
    )
