"""The price-maker from Python."""

from typing import Any

from simlab.api.clearing import Result, finishing_in, outcome_of
from simlab.case.model import Case, Ref
from simlab.errors import CaseError
from simlab.market import report
from simlab.market.outcome import Cleared, warnings_of
from simlab.studies.strategy import words
from simlab.studies.strategy.maker import Maker
from simlab.studies.strategy.offer import Valued
from simlab.studies.strategy.search import best_price
from simlab.studies.strategy.study import price_maker

SHARES = 20
"""No one search takes more than one of so many shares of the time limit."""


def strategy(
    case: Case | Result, generator: str | None = None, *, owner: str | None = None, time_limit_s: float | None = None
) -> dict[str, Any]:
    """The most profitable quantity for a generator, or a firm, to offer: what `simlab strategy --json` prints."""
    if (generator is None) == (owner is None):
        raise CaseError("Name either a generator or an owner as the price-maker.")
    with finishing_in(time_limit_s, SHARES) as clock:
        if not isinstance(before := outcome_of(case), Cleared):
            return report.outcome_to_dict(before)
        study = price_maker(before, Ref("generator", generator or "") if owner is None else Ref("owner", owner))
        best = study.best
        asked = best_price(before.case, study.maker) if best else None
    sentences = words.verdict(study), words.step(study), words.method(study), words.by_price(study, asked)
    finished = (study.milp or study.curve.finished) and not clock.cut_short
    data = {
        "status": before.status if finished else "time_limit",
        "message": " ".join(filter(None, sentences)),
        "warnings": warnings_of(before),
        "generator": generator,
        "owner": owner,
        "pivotal": best is None,
        "method": "milp" if study.milp else "search",
        "offered_mw": best and best.offered_mw,
        "price": best and _price(best, study.maker),
        "profit": best and best.profit,
        "secure_mw": best and study.secure_mw,
        "competitive_profit": study.competitive_profit,
        "offer_price": asked and asked.price,
        "offer_price_profit": asked and asked.profit,
    }
    return dict(report.tidy(data))


def _price(best: Valued, maker: Maker) -> float | None:
    """The mean by output; with no output, the top of the first period's range."""
    cleared, units = best.cleared, [best.cleared.generators[unit.id] for unit in maker.units]
    if (mwh := cleared.case.energy(maker.output(cleared))) < 1e-7:
        return best.ranges[0][1]
    return sum(sum(cleared.value(own.price, own.mw)) for own in units) / mwh
