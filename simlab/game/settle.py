"""A market cleared on the players' offers, and valued at their true costs."""

from dataclasses import dataclass, replace

from simlab.case.fields import at
from simlab.case.model import Case, Generator, Load, Offer, Ref
from simlab.lazy import cached_property
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.blocks import OFFER
from simlab.rules.pricing import surplus
from simlab.studies.strategy.maker import Maker
from simlab.studies.strategy.search import true_cost


@dataclass(frozen=True)
class Settled:
    truth: Case
    """The same market with every offer at cost."""
    cleared: Cleared

    @cached_property
    def final(self) -> Cleared:
        """What really runs: after a zonal market, the redispatch."""
        redispatch = self.cleared.redispatch
        return redispatch.mended if redispatch and redispatch.mended else self.cleared

    @property
    def delivered(self) -> "Settled":
        """Where no redispatch can serve the loads, what the lines and the offers do allow."""
        if not self.cleared.redispatch or self.cleared.redispatch.mended:
            return self
        case = self.cleared.case
        outcome = clear(replace(case, settings=replace(case.settings, network="nodal")))
        return Settled(self.truth, outcome) if isinstance(outcome, Cleared) else self

    def overstated(self, ref: Ref, dispatch: Cleared | None = None) -> float:
        """By how much a generator's accepted offers exceed the true cost of what it makes."""
        unit, dispatch = self.truth.components[ref], dispatch or self.final
        if unit.offers == self.cleared.case.components[ref].offers:
            return 0.0
        made = dispatch.generators[unit.id].mw
        cost = self.truth.energy(true_cost(unit, t, mw) if mw else 0.0 for t, mw in enumerate(made))
        return sum(dispatch.objective_terms(ref, OFFER.key)) - cost

    def profit(self, seat: Maker) -> float:
        """Redispatch and uplift are paid on the offers, so they too gain from what is overstated."""
        return seat.profit(self.cleared) + self._uplift(seat) + sum(self.overstated(unit.ref) for unit in seat.units)

    def _uplift(self, seat: Maker) -> float:
        return sum(self.cleared.generators[part.id].uplift for part in seat.parts if part.KIND == "generator")

    def sources(self, seat: Maker) -> dict[str, float]:
        """Its profit, by where it comes from."""
        refs, results = [unit.ref for unit in seat.units], [self.cleared.generators[unit.id] for unit in seat.units]
        found = {
            "contracts": self.from_contracts(seat),
            "uplift": self._uplift(seat),
            "reserve": sum(each.reserve_revenue - each.reserve_cost for each in results),
            "redispatch": sum(self.overstated(ref) - self.overstated(ref, self.cleared) for ref in refs),
            "what else you own": sum(surplus(self.cleared, part) for part in seat.parts if part.ref not in refs),
        }
        return {"energy": self.profit(seat) - sum(found.values()), **found}

    def from_contracts(self, seat: Maker) -> float:
        return sum(sign * self.cleared.of(contract.ref).payoff for contract, sign in seat.contracts(self.truth))

    def sold_mwh(self, seat: Maker) -> float:
        return self.truth.energy(seat.output(self.cleared))

    def redispatched_mwh(self, seat: Maker) -> float:
        return self.truth.energy(seat.output(self.final)) - self.sold_mwh(seat)

    def price_got(self, seat: Maker) -> float | None:
        sold = self.sold_mwh(seat)
        return sum(self.cleared.generators[unit.id].revenue for unit in seat.units) / sold if sold > 1e-6 else None

    @property
    def price(self) -> float | None:
        """What loads pay for each MWh, with uplift and redispatch."""
        totals = self.cleared.totals
        bill = totals.load_payment + totals.uplift + (totals.redispatch_cost or 0.0)
        return bill / totals.load_mwh if totals.load_mwh > 1e-6 else None

    @property
    def shed_mwh(self) -> float:
        return sum(self.truth.energy(load.shed_mw) for load in self.cleared.loads.values())

    def welfare(self, fixed_load_worth: float) -> float:
        """The worth of all that is served, less its true cost. A carbon tax counts as the damage that it prices."""
        totals, cap = self.cleared.totals, self.truth.settings.price_cap or 0.0
        cost = totals.cost + (totals.redispatch_cost or 0.0) - cap * self.shed_mwh
        cost -= sum(self.overstated(unit.ref) for unit in self.truth.generators)
        reserve = sum(bus.benefit for bus in self.cleared.buses.values())
        return reserve + sum(self._worth(load, fixed_load_worth) for load in self.truth.loads if load.in_service) - cost

    def _worth(self, load: Load, fixed_load_worth: float) -> float:
        """Its bids count at their own prices, whatever a price cap has cut them to."""
        result, periods = self.cleared.loads[load.id], range(self.truth.periods)
        fixed = [at(load.fixed_mw, t) - result.shed_mw[t] for t in periods]
        worth = fixed_load_worth * self.truth.energy(fixed)
        if self.truth.settings.price_cap is None or not load.bids:
            return worth + result.benefit
        mirrored = tuple(
            Offer(mw=bid.mw, price=tuple(-at(bid.price, t) for t in periods), slope=-bid.slope) for bid in load.bids
        )
        unit = Generator(id=load.id, bus=load.bus, offers=mirrored)
        return worth - self.truth.energy(true_cost(unit, t, result.mw[t] - fixed[t]) for t in periods)


def competitive(market: Case) -> Case:
    """Everyone at cost, at a uniform price: under pay-as-bid, even a price-taker would ask for that price."""
    return replace(market, settings=replace(market.settings, pricing="uniform"))
