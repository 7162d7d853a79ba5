"""Why a market cannot clear: what is short, where, by how much, and which limits cause it."""

from simlab.market.outcome import Infeasible, Shortfall
from simlab.program.described import Constraint
from simlab.program.elastic import Breaches, least_breaches
from simlab.rules.formulation import Formulation
from simlab.text import count, listing, mw, precise

MOST_SENTENCES = 4


def explain_infeasible(market: Formulation) -> Infeasible:
    breaches = least_breaches(market.program)
    broken = sorted(breaches.short.items(), key=lambda item: item[0].period)
    shortfalls = [_shortfall(row, amount) for row, amount in broken]
    blames = {c: c.family.blame_when_off if c in breaches.off else c.family.blame for c in breaches.causes}
    causes = [cause for cause, blame in blames.items() if blame and cause not in breaches.short]
    periods = list(dict.fromkeys(shortfall.period for shortfall in shortfalls))
    sentences = []
    for t in periods[:MOST_SENTENCES]:
        here = [shortfall.sentence for shortfall in shortfalls if shortfall.period == t]
        if len(here) > MOST_SENTENCES:
            here[MOST_SENTENCES:] = [f"{len(here) - MOST_SENTENCES} more like these"]
        reasons = _reasons({cause: blames[cause] for cause in causes if _nearest(cause.period, periods) == t}, t)
        timed = market.case.periods > 1 and not all(row.family.horizon for row, _ in broken if row.period == t)
        opening = f"Period {t + 1}: " * timed
        sentences.append(f"{opening}{'; '.join(here)}{', because ' if reasons else ''}{reasons}.")
    if len(periods) > MOST_SENTENCES:
        sentences.append(f"The market also fails in {count(len(periods) - MOST_SENTENCES, 'later period')}.")
    sentences += _elsewhere(breaches)
    sentences += dict.fromkeys(row.family.remedy[amount < 0] for row, amount in broken)
    if not shortfalls and market.program.lumps:
        sentences.append("Every way to serve the load accepts a block order at a loss. Let such a block be made whole.")
    message = " ".join(filter(None, sentences)) or "The limits of this case contradict each other by a hair."
    return Infeasible(market.case, message, shortfalls, [(cause.ref, cause.period) for cause in causes])


def _shortfall(row: Constraint, amount: float) -> Shortfall:
    size = mw(abs(amount)) if row.family.unit == "MW" else f"{precise(abs(amount))} {row.family.unit}".strip()
    template = row.family.broken[amount < 0]
    sentence = row.say(template, amount=size) if template else f"{row.name} is missed by {size}"
    tag = f"{size} {'short' if amount > 0 else 'too much'}"
    return Shortfall(row.ref, row.period, amount, row.family.key, sentence, tag)


def _nearest(period: int, periods: list[int]) -> int:
    return min(periods, key=lambda other: (abs(other - period), other < period), default=period)


def _reasons(causes: dict[Constraint, str], period: int) -> str:
    """A limit that binds through a run of periods is named once, in the period nearest the failure."""
    by_blame: dict[str, dict[str, None]] = {}
    said = set()
    for cause in sorted(causes, key=lambda cause: abs(cause.period - period)):
        if (cause.ref, causes[cause]) not in said:
            said.add((cause.ref, causes[cause]))
            when = "" if cause.period == period else f" in period {cause.period + 1}"
            by_blame.setdefault(causes[cause] + when, {})[cause.ref.id] = None
    return listing((blame.format(ids=listing(ids, 4)) for blame, ids in by_blame.items()), 4)


def _elsewhere(breaches: Breaches) -> list[str]:
    """Buses that share supply freely share a shortage too, and naming only one would mislead."""
    others = {
        row.ref.id: None
        for broken, amount in list(breaches.short.items())[:1]
        for row, price in breaches.causes.items()
        if row.family is broken.family and row.family.price_weight and row.sense == "="
        if row.period == broken.period and row not in breaches.short and row.give[amount < 0] > 0
        if abs(price - breaches.causes.get(broken, 0.0)) < 1e-6
    }
    return [f"It could as well fall, at least in part, on {listing(others, 4)}."] if others else []
