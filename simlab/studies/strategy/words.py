"""The price-maker's findings as sentences."""

from simlab.market.outcome import is_range
from simlab.studies.strategy.offer import capacity
from simlab.studies.strategy.search import BestPrice, beats
from simlab.studies.strategy.study import Strategy
from simlab.text import money, mw, number


def _money(study: Strategy, amount: float) -> str:
    return money(amount, study.competitive.case.currency, trim=True)


def verdict(study: Strategy) -> str:
    name, before = study.maker.id, _money(study, study.competitive_profit)
    if not study.best:
        return (
            f"{name} is pivotal: with less than {mw(study.needed_mw)} from it, demand that must be met goes unserved. "
            "It can name any price, so its profit has no bound. Give that demand a bid price, or set a price cap."
        )
    if not study.gains:
        return f"{name} gains nothing by withholding: no quantity earns more than the {before} of its true offer."
    whole = mw(capacity(study.competitive.case, study.maker))
    return (
        f"Not incentive compatible: by offering {mw(study.best.offered_mw)} of its {whole}, "
        f"{name} earns {_money(study, study.best.profit)} instead of {before}."
    )


def step(study: Strategy) -> str:
    """Blank unless the best offer leaves the price undecided."""
    best = study.best
    if not best or not beats(best.profit, best.sure_profit):
        return ""
    own, opening = best.cleared.generators[study.maker.units[0].id], f"This is on a step: {mw(best.offered_mw)} lets"
    secures = study.secure_mw < best.offered_mw
    for t, (low, high) in enumerate(best.ranges):
        if is_range((low, high)) and study.maker.output(best.cleared)[t] > 1e-6 and high is not None:
            span = f"up to {number(high)}" if low is None else f"from {number(low)} to {number(high)}"
            when = f" in period {t + 1}" * (len(best.ranges) > 1)
            ending = f", and a shade less secures {number(own.price[t] or 0.0)}." if secures else "."
            return f"{opening} any price {span} clear{when}{ending}"
    return f"{opening} several prices clear{', and a shade less secures the best' * secures}."


def method(study: Strategy) -> str:
    if study.milp:
        return "Found by one MILP, and confirmed by clearing the market with that offer."
    cut = "" if study.curve.finished else " The search ran out of time, so a better offer may exist."
    return f"Found by search, because {study.why_search}.{cut}" if study.best else ""


def by_price(study: Strategy, found: BestPrice | None) -> str:
    if not study.best or study.maker.is_firm:
        return ""
    if not found or not beats(found.profit, study.competitive_profit):
        return "A search finds no single offer price that earns more than its true offer."
    near = "just under " * (found.price in found.curve.steps)
    cut = "" if found.curve.finished else " The search ran out of time."
    return (
        f"Best offer price, by search: everything at {near}{_money(study, found.price)}/MWh "
        f"earns {_money(study, found.profit)}.{cut}"
    )
