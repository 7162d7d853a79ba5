"""One period as the firms see it, around a cleared market.

A firm knows every offer and bid. It takes as given its rivals' output, what storage does, losses, the carbon price,
and the differences between bus prices. So all prices move together, and `shift` is how far from the cleared ones.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from simlab.case.fields import at
from simlab.case.model import Generator, Load, Ref
from simlab.market.outcome import Cleared
from simlab.rules.carbon import per_mwh
from simlab.studies.firms.curve import Block, Curve
from simlab.studies.strategy.maker import Maker, maker_of

MOST_ROUNDS = 300
SHADE_MW = 1e-4
"""How far short of a step a firm stays, to be sure of the price above it."""


@dataclass(frozen=True)
class Firm:
    least_mw: float
    cost: Curve
    """Of its output beyond the least, less the cleared price at each unit's bus."""
    sold_mw: float
    """Forward, net. Its own loads and stores count so too."""
    calls: list[tuple[float, float]]
    """The shift at which each option strikes, and the MW that it has sold."""

    @property
    def most_mw(self) -> float:
        return self.least_mw + self.cost.size

    def profit(self, mw: float, shift: float) -> float:
        """Per hour, less a constant."""
        owed = sum(sold * max(shift - strike, 0.0) for strike, sold in self.calls)
        return shift * (mw - self.sold_mw) - self.cost.area(mw - self.least_mw) - owed

    def hedged_mw(self, shift: float) -> float:
        return self.sold_mw + sum(sold for strike, sold in self.calls if shift > strike)


class Game:
    def __init__(self, cleared: Cleared, period: int) -> None:
        self.cleared, self.period = cleared, period
        case = cleared.case
        makers = [maker_of(case, owner.ref) for owner in case.owners.values() if owner.units]
        self.firms = {maker.id: self._firm(maker) for maker in makers}
        self.outputs = {maker.id: maker.output(cleared)[period] for maker in makers}
        fringe = [unit for unit in cleared.market.generators if unit.owner is None]
        loads = cleared.market.loads
        supplied = [block for unit in fringe for block in self._offers(unit)]
        self.others = Curve([*supplied, *(block for load in loads for block in self._cuts(load))])
        """What everyone else makes or goes without, as prices shift."""
        self.wanted_mw = sum(self.outputs.values())
        self.wanted_mw += sum(cleared.generators[unit.id].mw[period] - unit.least_mw(period) for unit in fringe)
        self.wanted_mw += sum(load.wanted_mw(period) - cleared.loads[load.id].mw[period] for load in loads)

    def price(self, ref: Ref) -> float:
        return self.cleared.of(ref).price[self.period] or 0.0

    def _offers(self, unit: Generator) -> Iterator[Block]:
        t, extra = self.period, per_mwh(self.cleared, unit.ref) - self.price(unit.ref)
        sized = [(at(offer.price, t) + extra, offer.slope, unit.block_mw(offer, t)) for offer in unit.offers]
        whole = Curve((first, first + slope * mw, mw) for first, slope, mw in sized)
        return whole.between(unit.least_mw(t), unit.capacity_mw(t))

    def _cuts(self, load: Load) -> Iterator[Block]:
        t, case, price = self.period, self.cleared.case, self.price(load.ref)
        sized = [(at(bid.price, t) - price, bid.slope, at(bid.mw, t)) for bid in case.bids_of(load)]
        if case.settings.price_cap is not None:
            sized.append((case.settings.price_cap - price, 0.0, at(load.fixed_mw, t)))
        whole = Curve((first + slope * mw, first, mw) for first, slope, mw in sized)
        return whole.between(0.0, math.inf if load.min_mw is None else load.wanted_mw(t) - at(load.min_mw, t))

    def _firm(self, maker: Maker) -> Firm:
        cleared, t = self.cleared, self.period
        sold = sum(-part.SUPPLIES * cleared.of(part.ref).mw[t] for part in maker.parts if part.KIND != "generator")
        calls = []
        for contract, sign in maker.contracts(cleared.case):
            if contract.kind == "cfd":
                sold -= sign * at(contract.mw, t)
            elif contract.kind == "call":
                strike = at(contract.strike, t) - self.price(Ref("bus", contract.bus or ""))
                calls.append((strike, -sign * at(contract.mw, t)))
        cost = Curve(block for unit in maker.units for block in self._offers(unit))
        return Firm(sum(unit.least_mw(t) for unit in maker.units), cost, sold, calls)

    def shift(self, total_mw: float) -> float:
        return self.others.price(self.wanted_mw - total_mw)

    def profit(self, name: str, mw: float, rivals_mw: float) -> float:
        return self.firms[name].profit(mw, self.shift(mw + rivals_mw))

    def is_pivotal(self, name: str, rivals_mw: float) -> bool:
        """Whether it could leave unserved some demand that must be met, and would gain from any price."""
        needed_mw, firm = self.wanted_mw - rivals_mw - self.others.size, self.firms[name]
        return needed_mw > max(firm.least_mw, firm.hedged_mw(math.inf)) + 1e-6

    def best_response(self, name: str, rivals_mw: float) -> float:
        """Exact: between two corners of the curves, profit is a parabola."""
        firm, left_mw = self.firms[name], self.wanted_mw - rivals_mw
        low = min(max(firm.least_mw, left_mw - self.others.size), firm.most_mw)
        high = max(min(firm.most_mw, left_mw), low)
        corners = [left_mw - mw for mw in self.others.mw] + [firm.least_mw + mw for mw in firm.cost.mw]
        corners += [left_mw - self.others.quantity(strike) for strike, _ in firm.calls]
        edges = [low, *sorted({mw for mw in corners if low < mw < high}), high]
        tried = list(edges)
        for start, end in pairwise(edges):
            middle = (start + end) / 2
            falls, shift = self.others.slope(left_mw - middle), self.shift(middle + rivals_mw)
            gain = shift - falls * (middle - firm.hedged_mw(shift)) - firm.cost.price(middle - firm.least_mw)
            bend = 2 * falls + firm.cost.slope(middle - firm.least_mw)
            top = middle + gain / bend if bend > 0 else math.copysign(math.inf, gain)
            if start < top < end:
                tried.append(top)
            elif self.others.price(left_mw - end + 1e-9) > self.shift(end + rivals_mw + 1e-9) + 1e-5:
                tried.append(max(end - SHADE_MW, start))
        return max(tried, key=lambda mw: (round(self.profit(name, mw, rivals_mw), 9), mw))

    def rivals_mw(self, name: str) -> float:
        return sum(self.outputs.values()) - self.outputs[name]

    def gain(self, name: str) -> float:
        """What the firm would add to its profit in the cleared market, per hour, by its best response."""
        rivals_mw = self.rivals_mw(name)
        best = self.profit(name, self.best_response(name, rivals_mw), rivals_mw)
        return best - self.firms[name].profit(self.outputs[name], 0.0)

    def settle(self) -> dict[str, float]:
        """Firms answer in turn until none moves. If they go round in circles, this is where they stopped."""
        outputs = dict(self.outputs)
        for _ in range(MOST_ROUNDS):
            moved = 0.0
            for name, before in outputs.items():
                outputs[name] = self.best_response(name, sum(outputs.values()) - before)
                moved = max(moved, abs(outputs[name] - before))
            if moved < 1e-7:
                break
        return outputs

    def felt_slope(self, name: str, outputs: Mapping[str, float]) -> float:
        """The fall in price per MW that would make this output the firm's best. At a kink it lies between the two."""
        firm, mw, left_mw = self.firms[name], outputs[name], self.wanted_mw - sum(outputs.values())
        gentle, steep = sorted(self.others.slope(left_mw + side * 2 * SHADE_MW) for side in (-1, 1))
        shift = self.others.price(left_mw)
        exposed_mw = mw - firm.hedged_mw(shift)
        implied = (shift - firm.cost.price(mw - firm.least_mw)) / exposed_mw if abs(exposed_mw) > 1e-6 else gentle
        return min(max(implied, gentle), steep)
