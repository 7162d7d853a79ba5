"""Every island's risks are covered, and those who hold reserve would choose to at the prices."""

import math
from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Generator, Line, Load, Ref
from simlab.case.topology import ac_islands
from simlab.market.outcome import Figures
from simlab.market.verify.audit import LIMITS, Audit

WAYS = {1: "forward", -1: "backward"}


def check_reserve(audit: Audit) -> None:
    if audit.case.settings.reserves != "off":
        island = ac_islands(audit.case)
        for t in audit.periods:
            if audit.case.settings.reserves == "joint":
                _Period(audit, island, t).check()
            else:
                _Auction(audit.of_auction(), island, t).check()
                _Period(audit, island, t).already_held()


class _Period:
    def __init__(self, audit: Audit, island: dict[str, str], t: int) -> None:
        self.audit, self.island, self.t = audit, island, t
        self.held = {name: audit.allowance("island_reserve", Ref("bus", name), t) for name in island.values()}
        for part, result in audit.participants:
            self.held[island[part.bus]] += result.reserve_mw[t]
        self.links = [
            (line, way, way * flow.mw[t], island[sender], island[receiver])
            for line, flow in audit.lines
            for way, sender, receiver in ((1, line.from_bus, line.to_bus), (-1, line.to_bus, line.from_bus))
            if island[sender] != island[receiver]
        ]
        self.shared_worth: dict[str, float] = defaultdict(float)
        """Of one more MW that arrives over a link."""
        self.own_worth: dict[str, float] = defaultdict(float)
        """What one more MW held in the island is worth beyond that."""

    def check(self) -> None:
        self.covers()
        self.sharing()
        self.offers()
        self.downward()

    def shared(self, line_id: str, way: int) -> float:
        cleared = self.audit.cleared
        market, solution = cleared.market.auction or (cleared.market, cleared.solution)
        variable = market.shared.get((Ref("line", line_id), self.t, way))
        return solution.value(variable) if variable else 0.0

    def room(self, line: Line, way: int) -> float:
        return line.most_mw(self.t, way)

    def link_risk(self, line: Line, way: int, mw: float) -> float:
        return mw

    def unit_risk(self, unit: Generator, sold: Figures) -> float:
        return sold.mw[self.t] + sold.reserve_mw[self.t]

    def already_held(self) -> None:
        """Energy cleared after reserve must leave room for it."""
        for part, result in self.audit.participants:
            self.own_limits(part, result)
        for line, way, mw, _, _ in self.links:
            if lent := self.shared(line.id, way):
                room = line.most_mw(self.t, way) - mw - lent
                shadow = self.audit.limit(f"share_room_{WAYS[way]}", line.ref, self.t, room)
                self.audit.extra_worth[line.ref, self.t] -= way * shadow

    def covers(self) -> None:
        audit, t, spare_of = self.audit, self.t, dict(self.held)
        bids = [(bus, n, bid) for bus in audit.case.buses for n, bid in enumerate(bus.reserve_bids)]
        for bus, n, _ in bids:
            spare_of[self.island[bus.id]] -= audit.cleared.buses[bus.id].reserve_bids[n].mw[t]
        counted = dict(spare_of)
        for line, way, mw, _, receiver in self.links:
            counted[receiver] += line.sharing_factor * self.shared(line.id, way)
            if line.risk:
                spare = spare_of[receiver] - self.link_risk(line, way, mw) + line.risk_subtractor_mw
                self.own_worth[receiver] += (shadow := audit.limit(f"link_risk_{WAYS[way]}", line.ref, t, spare))
                audit.extra_worth[line.ref, t] -= way * shadow
        beyond = dict(counted)
        for bus in audit.case.buses:
            beyond[self.island[bus.id]] -= at(bus.reserve_requirement_mw, t)
        for name, spare in beyond.items():
            if spare != counted[name] or any(self.island[bus.id] == name for bus, _, _ in bids):
                self.shared_worth[name] += audit.limit("reserve_requirement", Ref("bus", name), t, spare)
        for unit, sold in audit.generators:
            if unit.risk:
                spare = counted[self.island[unit.bus]] - self.unit_risk(unit, sold)
                shadow = audit.limit("generator_risk", unit.ref, t, spare)
                self.shared_worth[self.island[unit.bus]] += shadow
                audit.extra_worth[unit.ref, t] -= shadow
        for bus in audit.case.buses:
            worth = self.shared_worth[self.island[bus.id]] + self.own_worth[self.island[bus.id]]
            audit.indifferent(bus.ref, t, audit.cleared.buses[bus.id].reserve_price[t] - worth)
        for bus, n, bid in bids:
            mw, price = audit.cleared.buses[bus.id].reserve_bids[n].mw[t], audit.cleared.buses[bus.id].reserve_price[t]
            gain = at(bid.price, t) + bid.slope * mw - price + audit.limit("reserve_bid_floor", bus.ref, t, mw, n)
            audit.indifferent(bus.ref, t, gain - audit.limit("reserve_bid_size", bus.ref, t, at(bid.mw, t) - mw, n))

    def downward(self) -> None:
        audit, t, spare = self.audit, self.t, dict.fromkeys(self.island.values(), 0.0)
        for bus in audit.case.buses:
            spare[self.island[bus.id]] -= at(bus.down_reserve_requirement_mw, t)
        holders = [(unit, sold) for unit, sold in audit.generators if unit.down_reserve_offers]
        for unit, sold in holders:
            spare[self.island[unit.bus]] += sold.down_reserve_mw[t]
        price = {name: audit.limit("down_requirement", Ref("bus", name), t, mw) for name, mw in spare.items()}
        for bus in audit.case.buses:
            audit.indifferent(
                bus.ref, t, audit.cleared.buses[bus.id].down_reserve_price[t] - price[self.island[bus.id]]
            )
        for unit, sold in holders:
            worth = (
                price[self.island[unit.bus]]
                - audit.shadow("min_output", unit.ref, t)
                - audit.shadow("reserve_room", unit.ref, t)
            )
            for n, (offer, block) in enumerate(zip(unit.down_reserve_offers, sold.down_reserve_offers, strict=True)):
                gain = worth - at(offer.price, t) + audit.limit("down_floor", unit.ref, t, block.mw[t], n)
                audit.indifferent(
                    unit.ref, t, gain - audit.limit("down_size", unit.ref, t, at(offer.mw, t) - block.mw[t], n)
                )

    def sharing(self) -> None:
        audit, t = self.audit, self.t
        for line, way, mw, sender, receiver in self.links if audit.case.settings.reserve_sharing else ():
            lent = self.shared(line.id, way)
            gain = line.sharing_factor * self.shared_worth[receiver]
            gain += audit.limit(f"share_floor_{WAYS[way]}", line.ref, t, lent)
            shadow = audit.limit(f"share_held_{WAYS[way]}", line.ref, t, self.held[sender] - lent)
            self.own_worth[sender] += shadow
            room = audit.limit(f"share_room_{WAYS[way]}", line.ref, t, self.room(line, way) - mw - lent)
            audit.extra_worth[line.ref, t] -= way * room
            audit.indifferent(line.ref, t, gain - room - shadow)

    def offers(self) -> None:
        audit, t = self.audit, self.t
        for part, result in audit.participants:
            ref, blocks = part.ref, [block.mw[t] for block in result.reserve_offers]
            audit.equal(LIMITS, ref, t, "the sum of its reserve", result.reserve_mw[t] - sum(blocks))
            worth = self.shared_worth[self.island[part.bus]] + self.own_worth[self.island[part.bus]]
            audit.indifferent(ref, t, result.reserve_price[t] - worth)
            for n, (offer, mw, held_back) in enumerate(
                zip(part.reserve_offers, blocks, self.own_limits(part, result), strict=True)
            ):
                gain = worth - held_back - at(offer.price, t) + audit.limit("reserve_floor", ref, t, mw, n)
                audit.indifferent(ref, t, gain - audit.limit("reserve_size", ref, t, at(offer.mw, t) - mw, n))

    def percentages(self, part: Generator | Load) -> dict[int, float]:
        """The PLSR share of each block that has one."""
        applies = isinstance(part, Generator) and self.audit.case.settings.plsr_percent
        offers = enumerate(part.reserve_offers if applies else ())
        return {n: offer.plsr_percent / 100 for n, offer in offers if offer.plsr_percent is not None}

    def own_limits(self, part: Generator | Load, result: Figures) -> list[float]:
        """What the holder's own limits take off the worth of each of its blocks."""
        audit, t, ref = self.audit, self.t, part.ref
        common = audit.shadow("generator_risk", ref, t) + audit.shadow("max_output", ref, t)
        if ref.kind == "load" and part.reserve_offers:
            common = audit.limit("interruptible", ref, t, max(result.mw[t], 0.0) - result.reserve_mw[t])
            audit.extra_worth[ref, t] += common
        costs = [common + audit.shadow("standing_by", ref, t)] * len(part.reserve_offers)
        if isinstance(part, Generator) and audit.may_stand_by(part):
            for n, offer in enumerate(part.reserve_offers):
                costs[n] -= 0.0 if offer.spinning else audit.shadow("max_output", ref, t)
        for n, share in self.percentages(part).items():
            shadow = audit.limit("plsr", ref, t, share * result.mw[t] - result.reserve_offers[n].mw[t], n)
            costs[n] += shadow
            audit.extra_worth[ref, t] += share * shadow
        return costs


class _Auction(_Period):
    """Reserve cleared before energy: nothing flows yet, and each risk counts at its full size."""

    def __init__(self, audit: Audit, island: dict[str, str], t: int) -> None:
        super().__init__(audit, island, t)
        self.links = [(line, way, 0.0, sender, receiver) for line, way, _, sender, receiver in self.links]

    def room(self, line: Line, way: int) -> float:
        return max(line.most_mw(self.t, way), 0.0)

    def link_risk(self, line: Line, way: int, mw: float) -> float:
        limit = line.most_mw(self.t, way)
        return limit if math.isfinite(limit) else self.audit.case.peak_demand_mw

    def unit_risk(self, unit: Generator, sold: Figures) -> float:
        return unit.capacity_mw(self.t)

    def own_limits(self, part: Generator | Load, result: Figures) -> list[float]:
        audit, t, held = self.audit, self.t, result.reserve_mw[self.t]
        most = part.wanted_mw(t) if isinstance(part, Load) else part.capacity_mw(t)
        spare = most if isinstance(part, Load) else most - part.least_mw(t)
        down = result.down_reserve_mw[t] if isinstance(part, Generator) else 0.0
        common = audit.limit("reserve_room", part.ref, t, max(spare, 0.0) - held - down)
        costs = [0.0] * len(part.reserve_offers)
        for n, share in self.percentages(part).items():
            costs[n] = audit.limit("plsr", part.ref, t, share * (most - held) - result.reserve_offers[n].mw[t], n)
            common += share * costs[n]
        return [cost + common for cost in costs]
