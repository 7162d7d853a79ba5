"""The best quantity to offer, found by the MILP where it applies, and always confirmed by clearing with it."""

from dataclasses import dataclass

from simlab.case.model import Case, Ref
from simlab.errors import CaseError, SolveError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.strategy.bilevel import Bilevel, first_big_m, obstacle
from simlab.studies.strategy.maker import Maker, maker_of
from simlab.studies.strategy.milp import Solved, TooSlow, solve_bilevel
from simlab.studies.strategy.offer import SHADE, Valued, at_the_top, capacity, is_pivotal, least_offer, value
from simlab.studies.strategy.search import beats, best_quantity, profits, quantity_curve
from simlab.studies.sweep.trace import Sweep

MOST_ENLARGEMENTS = 3
CAPACITY_GIVEN = (
    "{study} takes capacity as given, and with investment it is not. Keep what was built, or switch investment off."
)


@dataclass
class Strategy:
    maker: Maker
    competitive: Cleared
    curve: Sweep
    best: Valued | None = None
    """`None` if the generator is pivotal."""
    secure_mw: float = 0.0
    """The offer at which the market really reports the best price."""
    milp: Solved | None = None
    enlarged: int = 0
    """How many times big-M was too small."""
    why_search: str = ""

    @property
    def competitive_profit(self) -> float:
        return self.maker.profit(self.competitive)

    @property
    def gains(self) -> bool:
        return self.best is None or beats(self.best.profit, self.competitive_profit)

    @property
    def needed_mw(self) -> float:
        """The least offer with which the market clears."""
        return next((mw for mw, _ in profits(self.curve)), capacity(self.competitive.case, self.maker))


def price_maker(competitive: Cleared, ref: Ref) -> Strategy:
    """`ref` is a generator or an owner."""
    case, maker = competitive.case, maker_of(competitive.case, ref)
    if case.candidates:
        raise CaseError(CAPACITY_GIVEN.format(study="The price-maker"))
    if maker.limit_mw(case) is None:
        return _study(competitive, maker)
    # It withholds already. The comparison is still with the market in which it does not.
    whole = clear(maker.offering(case, None))
    return price_maker(whole, ref) if isinstance(whole, Cleared) else _study(competitive, maker)


def _study(competitive: Cleared, maker: Maker) -> Strategy:
    case = competitive.case
    study = Strategy(maker, competitive, quantity_curve(case, maker))
    if is_pivotal(case, maker):
        return study
    study.why_search = obstacle(competitive.market, maker) or _by_milp(study, case)
    study.best = best = (
        study.best or best_quantity(case, maker, study.curve) or value(case, maker, capacity(case, maker))
    )
    if best is None:
        raise SolveError(f"The market did not clear with any offer from {maker.ref.label}.")
    secure = best
    if beats(best.profit, best.sure_profit):
        shaded = max(best.offered_mw - SHADE, best.offered_mw / 2, least_offer(case, maker))
        less = value(case, maker, round(shaded, 9))
        secure = less if less and less.sure_profit > best.sure_profit else best
    study.secure_mw = secure.offered_mw
    if not beats(secure.sure_profit, study.competitive_profit):
        # No offer moves the reported price its way, so the top of one range is compared with the top of the other.
        study.competitive = at_the_top(competitive, maker)
    return study


def _by_milp(study: Strategy, case: Case) -> str:
    """Fill in the MILP's answer, or say why there is none.

    A big-M that is too small can hide the optimum without binding, so the answer must also reach the curve's peak.
    """
    big_m = first_big_m(study.competitive.market.program)
    peak = max((profit for _, profit in profits(study.curve)), default=study.competitive_profit)
    for enlarged in range(MOST_ENLARGEMENTS + 1):
        try:
            solved = solve_bilevel(Bilevel(case, study.maker, big_m * 10**enlarged))
        except TooSlow:
            return "the MILP was not proven in its time"
        if solved is None or solved.big_m_binds or beats(peak, solved.profit):
            continue
        best = value(case, study.maker, solved.offered_mw)
        if best and not beats(best.profit, solved.profit) and not beats(solved.profit, best.profit):
            study.best, study.milp, study.enlarged = best, solved, enlarged
            return ""
    return "no big-M gave an answer that clearing the market confirmed"
