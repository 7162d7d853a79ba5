"""Profit as the offer varies, by clearing the market again and again: for a quantity, and for a price."""

from dataclasses import dataclass, replace

from simlab import watch
from simlab.case.fields import at
from simlab.case.model import Bid, Case, Generator, Offer
from simlab.editing.address import Address, with_component
from simlab.market.outcome import Cleared
from simlab.rules.blocks import OFFER
from simlab.studies.strategy.maker import Maker
from simlab.studies.strategy.offer import SHADE, Valued, capacity, least_offer, value
from simlab.studies.sweep.draft import Budget
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.probe import Prober
from simlab.studies.sweep.trace import Sweep, trace

SECONDS = 10.0
MOST_CONFIRMED = 12


def beats(profit: float, other: float) -> bool:
    """By more than the solver's rounding."""
    return profit > other + 1e-4 + 1e-6 * abs(other)


def profits(curve: Sweep) -> list[tuple[float, float]]:
    return [(each.at, each.values[0]) for each in curve.corners if each.values and each.values[0] is not None]


def _candidates(curve: Sweep) -> list[tuple[float, float]]:
    """The corners, and the top of the parabola wherever three of them straddle a smooth peak."""
    found = profits(curve)
    regimes = [each.regime for each in curve.corners if each.values and each.values[0] is not None]
    for n in range(len(regimes) - 2):
        (a, left), (b, middle), (c, right) = found[n : n + 3]
        if a < b < c and len(set(regimes[n : n + 3])) == 1:
            rise = (middle - left) / (b - a)
            bend = ((right - middle) / (c - b) - rise) / (c - a)
            if bend * (c - a) ** 2 < -1e-6 and a < (top := round((a + b - rise / bend) / 2, 6)) < c:
                found.append((top, left + (top - a) * (rise + bend * (top - b))))
    return sorted(found)


def quantity_curve(case: Case, maker: Maker) -> Sweep:
    class Profit(Output):
        def read(self, cleared: Cleared, period: int) -> float:
            return maker.profit(cleared)

    ends = least_offer(case, maker), capacity(case, maker)
    return trace(
        Prober(maker.offering(case, ends[1]), maker.address, *ends, [Profit(*maker.ref, "profit")], 0), SECONDS
    )


def best_quantity(case: Case, maker: Maker, curve: Sweep) -> Valued | None:
    """The curve's highest corners are cleared afresh. A peak that is only approached is taken a shade away."""
    best: Valued | None = None
    low, high = least_offer(case, maker), capacity(case, maker)
    budget = Budget()
    for mw, peak in sorted(_candidates(curve), key=lambda point: (-round(point[1], 3), point[0]))[:MOST_CONFIRMED]:
        if best and (beats(best.profit, peak) or mw >= best.offered_mw and not beats(peak, best.profit)):
            continue
        if not budget.spend() and best:
            watch.current().cut_short = True
            break
        for near in (mw, mw - SHADE, mw + SHADE):
            if not low <= near <= high or not (found := value(case, maker, round(near, 9))):
                continue
            tied = best and not beats(best.profit, found.profit) and near == mw < best.offered_mw
            if not best or tied or beats(found.profit, best.profit):
                best = found
            if not beats(peak, found.profit):
                break
    return best


@dataclass(frozen=True)
class BestPrice:
    price: float
    profit: float
    curve: Sweep


def best_price(case: Case, maker: Maker) -> BestPrice | None:
    """The best single price at which to offer everything, the lowest on a tie. At a step it is the limit from below."""
    if maker.is_firm:
        return None
    unit = maker.units[0]

    class TrueProfit(Output):
        def read(self, cleared: Cleared, period: int) -> float:
            own = cleared.generators[unit.id]
            cost = case.energy(true_cost(unit, t, mw) for t, mw in enumerate(own.mw))
            return maker.profit(cleared) + sum(cleared.objective_terms(unit.ref, OFFER.key)) - cost

    periods = range(case.periods)
    blocks: list[Offer | Bid] = [offer for each in case.generators for offer in each.offers]
    blocks += [bid for each in case.loads for bid in each.bids]
    named = [at(b.price, t) + b.slope * at(b.mw, t) * end for b in blocks for t in periods for end in (0, 1)]
    low, high = min([0.0, *named]), max([1.0, *named, case.settings.price_cap or 0.0])
    if case.periods == 1 and not case.settings.commitment and not case.settings.uses("reserves") and not case.contracts:
        low = min((at(offer.price, 0) for offer in unit.offers), default=low)  # Asking less than cost cannot pay.
    sizes = tuple(sum(at(offer.mw, t) for offer in unit.offers) for t in periods)
    flat = with_component(case, replace(unit, offers=(Offer(mw=sizes if case.periods > 1 else sizes[0]),)))
    address, outputs = Address(*unit.ref, "offers", 0, "price"), [TrueProfit(*unit.ref, "profit")]
    # Congestion can lift a bus's price above every offer and bid, so the range grows while its end is the best.
    for reach in (1.25, 5, 25):
        curve = trace(Prober(flat, address, low, reach * high, outputs, 0), SECONDS / 2)
        if not (points := _candidates(curve)):
            return None
        most = max(profit for _, profit in points)
        price = next(price for price, profit in points if not beats(most, profit))
        if price < reach * high:
            break
    return BestPrice(price, most, curve)


def true_cost(unit: Generator, period: int, mw: float) -> float:
    """Of its cheapest `mw`, per hour: the most, over prices, of that price × `mw` less the profit it would give."""
    blocks = [(unit.block_mw(offer, period), at(offer.price, period), offer.slope) for offer in unit.offers]

    def supply(price: float) -> list[float]:
        return [min(size, (price - c) / slope if slope else size) if price > c else 0.0 for size, c, slope in blocks]

    low = min((c for _, c, _ in blocks), default=0.0)
    high = max((c + slope * size for size, c, slope in blocks), default=0.0)
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(supply(middle)) < mw else (low, middle)
    made = zip(supply(high), blocks, strict=True)
    return high * mw - sum((high - c - slope * p / 2) * p for p, (_, c, slope) in made)
