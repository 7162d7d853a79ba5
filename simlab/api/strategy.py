"""The price-maker from Python."""

from typing import Any

from simlab.api.clearing import checked
from simlab.case.model import Case
from simlab.market import report
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, warnings_of
from simlab.studies.strategy import words
from simlab.studies.strategy.offer import Valued
from simlab.studies.strategy.search import best_price
from simlab.studies.strategy.study import price_maker


def strategy(case: Case, generator: str) -> dict[str, Any]:
    """The most profitable quantity for one generator to offer. Returns what `simlab strategy --json` prints."""
    if not isinstance(before := clear(checked(case)), Cleared):
        return report.outcome_to_dict(before)
    study = price_maker(before, generator)
    best = study.best
    asked = best_price(case, study.unit) if best else None
    sentences = words.verdict(study), words.step(study), words.method(study), words.by_price(study, asked)
    data = {
        "status": "optimal" if study.milp or study.curve.finished else "time_limit",
        "message": " ".join(filter(None, sentences)),
        "warnings": warnings_of(before),
        "generator": generator,
        "pivotal": best is None,
        "method": "milp" if study.milp else "search",
        "offered_mw": best and best.offered_mw,
        "price": best and _price(best, generator),
        "profit": best and best.profit,
        "secure_mw": best and study.secure_mw,
        "competitive_profit": study.competitive_profit,
        "offer_price": asked and asked.price,
        "offer_price_profit": asked and asked.profit,
    }
    return dict(report.tidy(data))


def _price(best: Valued, generator: str) -> float | None:
    """The mean by output; with no output, the top of the first period's range."""
    own = best.cleared.generators[generator]
    if sum(own.mw) < 1e-7:
        return best.ranges[0][1]
    return sum((price or 0.0) * mw for price, mw in zip(own.price, own.mw, strict=True)) / sum(own.mw)
