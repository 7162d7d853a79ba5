"""What clearing a market gives: the market as cleared, or the reason why it cannot be."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from simlab.case.model import Case, Ref
from simlab.program.described import Key
from simlab.rules.cleared import Check, Cleared, Figures, PriceRange  # noqa: F401
from simlab.rules.results import case_warnings, result_warnings


class Relaxation(NamedTuple):
    constraint: Key
    amount: float


class Shortfall(NamedTuple):
    """One constraint that cannot be met. `amount` is negative when there is too much rather than too little."""

    ref: Ref
    period: int
    amount: float
    constraint: str
    sentence: str
    tag: str
    """A few words for the diagram."""


@dataclass(eq=False)
class Infeasible:
    case: Case
    message: str
    shortfalls: list[Shortfall]
    blamed: list[tuple[Ref, int]]
    """The components whose limits cause the shortfalls, each with its period."""
    status: Literal["infeasible"] = "infeasible"


Outcome = Cleared | Infeasible


def is_range(prices: PriceRange) -> bool:
    low, high = prices
    return low is None or high is None or high - low > 1e-4 + 1e-7 * abs(high)


def warnings_of(outcome: Outcome) -> list[str]:
    return case_warnings(outcome.case) + (result_warnings(outcome) if isinstance(outcome, Cleared) else [])
