"""Random markets. A new market rule adds an option to `Rules`, and draws its fields where that option is on."""

from dataclasses import dataclass

from hypothesis import strategies as st

import simlab
from tests.markets import bus, generator, line, load, market, storage


@dataclass(frozen=True)
class Rules:
    """What a market may use. The numbers are few and round, so that ties and exact steps are common."""

    most_buses: int = 5
    most_periods: int = 1
    sizes: tuple[float, ...] = (50, 0, 10, 20, 100)
    prices: tuple[float, ...] = (20, 0, 10, 50, 80, -10)
    reactances: tuple[float, ...] = (0.1, 0.2, 0.05, 0, -0.03)
    phase_shifts: tuple[float, ...] = (0, 0, 0, 1, -2)
    must_run: bool = True
    """Fixed load and minimums, which can make a market infeasible."""
    through_time: bool = False
    """Ramps, commitment and storage."""
    physics: bool = False
    """Slopes, losses and reserve."""
    designs: bool = False
    """Zones, pay-as-bid and sequential reserve."""
    operations: bool = True
    """Availability, limits each way, lossy links, start-up outputs and reservoirs."""
    long_run: bool = True
    """With `operations`, in half of the markets: weights, a price cap, carbon, investment, owners and contracts."""
    clearing: bool = False
    """Block orders, convex-hull prices, N-1 and every kind of reserve."""


def clearing_markets():
    """Each rule of European and US clearing, in the company where it is most likely to matter."""
    small = {"clearing": True, "most_periods": 2}
    return (
        markets(most_buses=4, clearing=True)
        | markets(most_buses=2, through_time=True, **small)
        | markets(most_buses=3, through_time=True, physics=True, designs=True, **small)
    )


@st.composite
def markets(draw, **options):
    """A case; the options are those of `Rules`."""
    return _Builder(draw, Rules(**options)).case()


class _Builder:
    def __init__(self, draw, rules):
        self.draw, self.rules = draw, rules
        self.periods = draw(st.integers(1, rules.most_periods))
        self.buses = [f"N{n}" for n in range(draw(st.integers(1, rules.most_buses)))]

    def case(self):
        size = len(self.buses)
        case = market(
            *(
                bus(name, zone=name[-1] in "02" and "Even" or None, **self.rarely(reserve_requirement_mw=10))
                for name in self.buses
            ),
            *(units := self.several(self.generator, "G", 1, size + 2)),
            *self.several(self.load, "D", 1, size + 1),
            *self.several(self.line, "L", size - 1, 2 * (size - 1)),
            *self.several(self.storage, "S", 0, 2 * self.rules.through_time),
            periods=self.periods,
            settings=self.settings(),
            loss_formula=self.loss_formula([unit["id"] for _, unit in units]) if self.rules.physics else None,
        )
        if self.rules.operations and self.rules.long_run and self.pick((False, True)):
            case = self.with_long_run(case)
        return self.with_clearing(case) if self.rules.clearing else case

    def with_clearing(self, case):
        data = case.to_dict()
        settings = data.setdefault("settings", {})
        settings |= self.often(security="n-1")
        hull = case.settings.commitment and self.pick((True, False))
        settings |= {"commitment_pricing": "convex_hull"} if hull else {}
        for fields in data.get("lines", []):
            fields |= self.often(emergency_limit_mw=self.size())
        for part in (*data["generators"], *data["loads"]) if not hull and not case.candidates else ():
            blocks = part.get("offers", part.get("bids", []))
            for n, block in enumerate(blocks):
                if "slope" not in block and self.pick((False, True)):
                    block |= {"all_or_nothing": True} | self.rarely(min_share=0.5, group="One")
                    block |= self.often(parent=1) if n and blocks[0].get("all_or_nothing") else {}
        if case.settings.uses("reserves"):
            data["buses"][0] |= self.often(down_reserve_requirement_mw=5, reserve_bids=[{"mw": 10, "price": 40}])
            for unit in data["generators"]:
                unit |= self.often(down_reserve_offers=[{"mw": self.size(), "price": self.pick((3, 0))}])
                for block in unit.get("reserve_offers", []):
                    block |= self.often(spinning=False)
        return simlab.load(data)

    def with_long_run(self, case):
        data = case.to_dict() | self.often(period_weights=self.series((3, 1, 0.5)))
        settings = data.setdefault("settings", {})
        settings |= self.often(price_cap=60, carbon_price=10, carbon_cap_t=self.pick((15, 200)))
        if not case.settings.commitment and case.settings.reserves != "sequential" and self.pick((True, False)):
            settings |= {"investment": True} | self.often(capacity_requirement_mw=40, capacity_slope=0.5)
        for plural in ("generators", "storage", "lines"):
            for part, fields in zip(getattr(case, plural), data.get(plural, []), strict=True):
                if part.size_mw:
                    fields |= self.often(build_cost_per_mw=self.pick((15, 100)))
        for unit in data["generators"]:
            unit |= self.often(emissions_t_per_mwh=self.pick((0.9, 0.4)), capacity_credit=0.5, owner="Firm")
        ends, terms = (self.pick(self.buses), self.pick(self.buses)), {"buyer": "D0", "mw": self.size()}
        hedge = {"id": "C", "kind": self.pick(("cfd", "call")), "seller": "G0", "bus": ends[0], "strike": 30, **terms}
        right = {"id": "R", "kind": "ftr", "from": ends[0], "to": ends[1], **terms}
        data["contracts"] = [hedge, right][: self.pick((0, 1, 1 + (ends[0] != ends[1])))]
        return simlab.load(data)

    def settings(self):
        settings = {"interval_minutes": self.pick((60, 30, 5))}
        if self.rules.through_time:
            settings |= {"commitment": self.pick((True, False)), "ramps": self.pick((True, False))}
        if self.rules.physics:
            settings |= {"losses": self.pick(("exact", "segments", "off", "formula"))}
            settings |= self.often(reserves="joint", loss_location="split", plsr_percent=True, reserve_sharing=True)
        if self.rules.designs:
            settings |= self.often(
                network=self.pick(("zonal", "copperplate")), pricing="pay_as_bid", reserves="sequential"
            )
        return settings

    def loss_formula(self, names):
        b = {name: self.often(**{name: 2e-4}) for name in names}
        b[names[0]] |= self.often(**{names[-1]: 5e-5})
        return {"b": b, "b0": self.often(**{names[0]: 0.01})}

    def with_physics(self, part, key, slope):
        if self.rules.physics:
            for block in part[1][key]:
                block |= self.pick(({}, {}, {"slope": slope}))
            offer = {"mw": self.size(), "price": self.pick((5, 0, 30)), **self.often(plsr_percent=50)}
            part[1].update(self.often(reserve_offers=[offer]) | (self.rarely(risk=True) if slope > 0 else {}))
        return part

    def storage(self, name):
        level, efficiency = self.pick((0, 10, 20)), self.pick((0.8, 1))
        fields = self.rarely(final_mwh=5, in_service=False, discharge_efficiency=0.5)
        if self.rules.operations:
            fields |= self.rarely(charge_mw=self.pick((0, 5)), cost_per_mwh=2)
            fields |= self.often(inflow_mw=self.series((0, 5, 30)), cyclic=True)
        bus, power = self.pick(self.buses), self.pick((10, 50))
        return storage(name, bus, power, 20, initial_mwh=level, charge_efficiency=efficiency, **fields)

    def generator(self, name):
        fields = self.rarely(max_mw=self.size(), fixed_cost_per_h=100, in_service=False)
        if self.rules.must_run:
            fields |= self.rarely(min_mw=self.series(sorted(self.rules.sizes)[:3]))
        if self.rules.through_time:
            fields |= self.often(startup_cost=200, min_mw=10, min_up_periods=2, min_down_periods=self.pick((2, 3)))
            fields |= self.often(ramp_up_mw_per_h=30, ramp_down_mw_per_h=60, initial_mw=self.pick((20, 0)))
        if self.rules.operations:
            fields |= self.often(availability=self.series((1, 0.5, 0)))
            fields |= self.rarely(startup_mw=40, shutdown_mw=15, shutdown_cost=50, initial_periods=1, offer_limit_mw=30)
        return self.with_physics(generator(name, self.pick(self.buses), *self.blocks(), **fields), "offers", 0.2)

    def load(self, name):
        fields = self.rarely(in_service=False)
        if self.rules.must_run:
            small = sorted(self.rules.sizes)[:3]
            fields |= self.rarely(fixed_mw=self.series([*small, -small[1]]), min_mw=self.series(small))
        return self.with_physics(load(name, self.pick(self.buses), *self.blocks(), **fields), "bids", -0.5)

    def line(self, name):
        start = self.pick(self.buses)
        end = self.pick([other for other in self.buses if other != start])
        fields = self.rarely(kind="hvdc", in_service=False) | self.pick(({"limit_mw": self.size()}, {}))
        if self.rules.physics:
            fields |= self.often(resistance=0.03, kind="hvdc", risk=True, risk_subtractor_mw=5, sharing_factor=0.8)
        if self.rules.operations:
            fields |= self.rarely(availability=self.series((0, 1, 0.5))) | self.often(loss_percent=5)
            fields |= self.rarely(reverse_limit_mw=self.series((10, 0, 40, 0 if "limit_mw" in fields else -5)))
        shift = self.pick(self.rules.phase_shifts)
        return line(start, end, self.pick(self.rules.reactances), id=name, phase_shift_deg=shift, **fields)

    def blocks(self):
        return [(self.size(), self.series(self.rules.prices)) for _ in range(self.pick((1, 2, 3, 0)))]

    def several(self, build, prefix, least, most):
        return [build(f"{prefix}{n}") for n in range(self.draw(st.integers(least, most)))]

    def rarely(self, **fields):
        return {key: value for key, value in fields.items() if self.pick((False,) * 6 + (True,))}

    def often(self, **fields):
        return {key: value for key, value in fields.items() if self.pick((False, True))}

    def size(self):
        return self.series(self.rules.sizes)

    def series(self, values):
        return [self.pick(values) for _ in range(self.periods)] if self.periods > 1 else self.pick(values)

    def pick(self, values):
        return values[self.draw(st.integers(0, len(values) - 1))]
