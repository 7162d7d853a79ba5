"""A round in sentences: what a seat sold, why another offer would have earned more, and why the price is what it is."""

from simlab.game.best_offer import Trial
from simlab.game.offers import in_words
from simlab.game.settle import Settled
from simlab.market.outcome import Cleared
from simlab.studies.strategy.maker import Maker
from simlab.studies.why.price import WhyPrice, why_price
from simlab.text import money, number

LEAST_MWH = 0.005


def why_words(cleared: Cleared, bus: str, period: int, why: WhyPrice | None = None) -> str:
    """A caller that has worked out `why` already passes it in."""
    why, case = why or why_price(cleared, bus, period), cleared.case
    if why.price is None:
        return why.text
    where = f" at {bus}" * (len(case.buses) > 1) + f" in period {period + 1}" * (case.periods > 1)
    if case.settings.pricing == "pay_as_bid":
        what = "Each offer is paid as made. The marginal price is"
    else:
        what = "The price is"
    text = why.text.replace(" of fuel and ", " offered and ")  # A player's offer is not the cost of their fuel.
    return " ".join([f"{what} {money(why.price, case.currency)}{where}.", text, *_beyond_the_price(cleared)])


def _beyond_the_price(cleared: Cleared) -> list[str]:
    if cleared.redispatch and not cleared.redispatch.mended:
        return ["The lines cannot carry this, and too little is offered to redispatch it, so some load goes unserved."]
    charges = {"redispatch": cleared.totals.redispatch_cost or 0.0, "uplift": cleared.totals.uplift}
    in_all = " in all" * (cleared.case.periods > 1)
    return [
        f"Loads {'also pay' if amount > 0 else 'get back'} {money(abs(amount), cleared.case.currency, trim=True)}"
        f"{in_all} for {name}."
        for name, amount in charges.items()
        if abs(amount) >= 0.005
    ]


def sales_words(settled: Settled, seat: Maker) -> str:
    """To follow "you sell"."""
    price, moved = settled.price_got(seat), settled.redispatched_mwh(seat)
    sold = "nothing"
    if price is not None:
        sold = f"{number(settled.sold_mwh(seat))} MWh at {money(price, settled.truth.currency)}"
        sold += " on average" * (settled.truth.periods > 1)
    if abs(moved) < LEAST_MWH:
        return sold
    return f"{sold}, and then {number(abs(moved))} MWh {'more' if moved > 0 else 'less'} in redispatch"


def advice(actual: Settled, seat: Maker, best: Trial) -> str:
    market = actual.truth
    plants = []
    for unit in seat.units:
        steps = best.offer.get(unit.id)
        is_taxed = bool(steps and market.settings.carbon_price and unit.emissions_t_per_mwh)
        offered = "at cost" if steps is None else in_words(steps, market.currency) + " plus carbon" * is_taxed
        plants.append(f"{unit.id}: " * (len(seat.units) > 1) + offered)
    offer = "; ".join(plants)
    return f"The best offer was {offer}. It sells {sales_words(best.settled, seat)}. {_reason(actual, seat, best)}"


def _reason(actual: Settled, seat: Maker, best: Trial) -> str:
    """Where most of the extra profit comes from."""
    before = actual.sources(seat)
    gains = {name: amount - before[name] for name, amount in best.settled.sources(seat).items()}
    if (source := max(gains, key=gains.__getitem__)) != "energy":
        how = ", which is settled at the prices offered" * (source == "redispatch")
        return f"It does {money(gains[source], actual.truth.currency, trim=True)} better on {source}{how}."
    extra = best.settled.sold_mwh(seat) - actual.sold_mwh(seat)
    price, was = best.settled.price_got(seat), actual.price_got(seat)
    rise = 0.0 if price is None or was is None else price - was
    if rise > 0.005:
        return f"The higher price {'outweighs the lost sales' if extra < -LEAST_MWH else 'loses no sales'}."
    if extra > LEAST_MWH:
        return f"The extra sales {'outweigh the lower price' if rise < -0.005 else 'earn more than they cost'}."
    if extra < -LEAST_MWH:
        return "Selling less saves more than it loses."
    return "The same sales cost less to make."
