"""A figure asked of a market, or of a change to it, and what that market comes to."""

from dataclasses import dataclass
from typing import NamedTuple

from simlab.case.model import Case, Ref
from simlab.errors import CaseError
from simlab.lessons.figures import OTHER_MARKETS, SHORT_NAMES, SHORT_TOTALS, Figure, figure
from simlab.lessons.lesson import FreeOffer
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.market.stages import clear_stages
from simlab.rules.quantity import Quantity
from simlab.rules.results import QUANTITIES
from simlab.studies.experiment.relax import add_free_mw
from simlab.studies.firms.cournot import cournot


@dataclass(frozen=True)
class Problem:
    case: Case
    ask: str
    """A lesson's figure, such as `price A @2`."""
    edited: Case | None = None
    """The market after a lesson's edits."""
    offer: FreeOffer | None = None
    change: bool = False
    """Whether it asks how far the edits and the offer move the figure, rather than where they leave it."""


class Solved(NamedTuple):
    problem: Problem
    before: Cleared
    after: Cleared
    answer: Figure

    @property
    def markets(self) -> list[Cleared]:
        return [self.before] if self.after is self.before else [self.before, self.after]


class Subject(NamedTuple):
    """What a figure is about. One that takes a study has no `quantity`."""

    key: str
    ref: Ref
    period: int
    quantity: Quantity | None
    market: str = ""
    """`cournot` or `later`, if it is not read from the market as it clears."""


def solved(problem: Problem) -> Solved:
    if problem.ask.startswith("input "):
        raise CaseError("A question states every input. Ask for a result, such as a price.")
    before = after = _cleared(clear(problem.case))
    if problem.edited:
        after = _cleared(clear(problem.edited))
    if offer := problem.offer:
        after = _cleared(add_free_mw(after, offer.bus, offer.amount, offer.period, force=offer.force).after)
    answer = figure(after, problem.ask)
    if problem.change:
        answer = answer._replace(value=answer.value - figure(before, problem.ask).value)
    return Solved(problem, before, after, answer._replace(value=round(answer.value, 6) + 0.0))


def subject_of(cleared: Cleared, ask: str) -> Subject:
    """Of a figure that this market has."""
    word, _, rest = ask.partition(" ")
    if word in OTHER_MARKETS:
        return subject_of(cleared, rest)._replace(market=word)
    name, at, period = rest.rpartition(" @")
    if not (at and period.isdecimal()):
        name, period = rest, "1"
    key = (SHORT_NAMES if name else SHORT_TOTALS).get(word, word)
    for kind, quantities in QUANTITIES.items():
        if key in quantities and name in cleared.all[kind]:
            return Subject(key, Ref(kind, name), int(period) - 1, quantities[key])
    seller = "owner" if name in cleared.case.owners else "generator"
    kind = {"top_price": "bus", "stage_price": "stage", "break_even": "pair"}.get(key, seller)
    return Subject(key, Ref(kind, name), int(period) - 1, None)


def market_of(cleared: Cleared, subject: Subject) -> Cleared:
    """The market that the figure is read from."""
    if subject.market == "cournot":
        return _cleared(cournot(cleared.case))
    return _cleared(clear_stages(cleared)[-1][1]) if subject.market == "later" else cleared


def _cleared(outcome: Outcome) -> Cleared:
    if not isinstance(outcome, Cleared):
        raise CaseError(f"Exercises need a market that clears. {outcome.message}")
    return outcome
