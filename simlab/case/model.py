"""A case as immutable data, with every field described where it is declared."""

import json
import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple

from simlab.case.fields import Series, at, describe, largest, plain, record_to_dict
from simlab.case.limits import MAX_PERIODS
from simlab.html_tables import html_tables
from simlab.lazy import cached_property
from simlab.text import sentence

FORMAT, VERSION = "simlab-case", 1

# fmt: off


class Ref(NamedTuple):
    """Which component: its kind, such as `bus` or `generator`, and its id."""

    kind: str
    id: str

    @property
    def label(self) -> str:
        """`bus A`, but `bus00` rather than `bus bus00`."""
        named = self.id.lower().startswith("gen" if self.kind == "generator" else self.kind)
        return self.id if named else f"{self.kind} {self.id}"

    @property
    def title(self) -> str:
        """The label, for the start of a sentence."""
        return self.id if self.label == self.id else sentence(self.label)


def _build_cost() -> Any:
    return describe("number", "Build cost", "Makes it a candidate, up to its size. For the whole weighted horizon.",
                    unit="$/MW", low=0, rule="investment")


def _least_built() -> Any:
    return describe("number", "Least built", "So much of a candidate is built anyway.", 0.0, unit="MW", low=0,
                    rule="investment", rare=True)


def _owner() -> Any:
    return describe("name", "Owner", "The firm that it belongs to.", rare=True)


@dataclass(frozen=True, kw_only=True)
class Block:
    mw: Series = describe("series", "Quantity", "The size of the block.", 0.0, unit="MW", low=0, always_written=True)
    price: Series = describe("series", "Price", "The price of its first MW.", 0.0, unit="$/MWh", always_written=True)


@dataclass(frozen=True, kw_only=True)
class Order(Block):
    """An offer or a bid of energy."""

    slope: float = 0.0
    all_or_nothing: bool = describe("flag", "All or nothing", "Taken whole in every period, or not at all.", False,
                                    rule="block_orders")
    min_share: float = describe("number", "Least share", "An all-or-nothing block may be cut evenly to this share.",
                                1.0, low=0.001, high=1, rule="block_orders")
    group: str | None = describe("name", "Group", "At most one of its owner's blocks in a group is accepted.",
                                 rule="block_orders")
    parent: int | None = describe("integer", "Parent", "The number of a block that must be accepted if this one is.",
                                  low=1, rule="block_orders")


def _falling_slope() -> Any:
    return describe("number", "Slope", "The change in price with each MW: zero or negative.", 0.0, unit="$/MWh per MW",
                    high=0)


@dataclass(frozen=True, kw_only=True)
class Offer(Order):
    slope: float = describe("number", "Slope", "How much the price rises with each MW.", 0.0, unit="$/MWh per MW",
                            low=0)


@dataclass(frozen=True, kw_only=True)
class Bid(Order):
    slope: float = _falling_slope()


@dataclass(frozen=True, kw_only=True)
class ReserveBid(Block):
    slope: float = _falling_slope()


@dataclass(frozen=True, kw_only=True)
class ReserveOffer(Block):
    plsr_percent: float | None = describe("number", "PLSR", "The block's largest share of the unit's output.",
                                          unit="%", low=0, rule="plsr_percent")
    spinning: bool = describe("flag", "Spinning", "If not, it can also be held while the unit is off.", True,
                              rule="commitment")


@dataclass(frozen=True, kw_only=True)
class Component:
    KIND: ClassVar[str]
    id: str = describe("name", "Name", "Any text, unique among its kind.", required=True)

    @cached_property
    def ref(self) -> Ref:
        return Ref(self.KIND, self.id)

    @cached_property
    def json_text(self) -> str:
        """Its line in a case file. Every edit writes the file again, and leaves most components as they were."""
        return json.dumps(record_to_dict(self), ensure_ascii=False)


@dataclass(frozen=True, kw_only=True)
class Bus(Component):
    KIND = "bus"
    x: float | None = describe("number", "x", "Position on the diagram, rightwards.", rule="diagram")
    y: float | None = describe("number", "y", "Position on the diagram, downwards.", rule="diagram")
    label: str | None = describe("name", "Label", "A longer name, shown on the diagram.", rule="diagram")
    zone: str | None = describe("name", "Zone", "Buses of one zone share a price in a zonal market.", rule="zones")
    reserve_requirement_mw: Series = describe("series", "Reserve requirement", "Reserve its island must hold.", 0.0,
                                              unit="MW", low=0, rule="reserves")
    down_reserve_requirement_mw: Series = describe(
        "series", "Downward requirement", "Output that its island must be able to turn down.", 0.0, unit="MW", low=0,
        rule="reserves")
    reserve_bids: tuple[ReserveBid, ...] = describe(
        "blocks", "Reserve bids", "What reserve beyond the requirement and the risks is worth.", (), block=ReserveBid,
        rule="reserves")

    @cached_property
    def unplaced(self) -> "Bus":
        return replace(self, x=None, y=None)


@dataclass(frozen=True, kw_only=True)
class Line(Component):
    KIND = "line"
    from_bus: str = describe("bus", "From", "Flow is positive away from this bus.", key="from", required=True)
    to_bus: str = describe("bus", "To", "Flow is positive towards this bus.", key="to", required=True)
    kind: str = describe("choice", "Kind", "AC flow follows reactance; HVDC flow is chosen.", "ac",
                         choices=("ac", "hvdc"))
    limit_mw: Series | None = describe("series", "Limit", "The most it carries either way; blank for no limit.",
                                       unit="MW", low=0)
    reverse_limit_mw: Series | None = describe(
        "series", "Reverse limit", "Its own limit from To to From. A negative one forces that much forwards.",
        unit="MW", rare=True)
    emergency_limit_mw: Series | None = describe(
        "series", "Emergency limit", "The most it may carry after another line fails; blank for its limit.", unit="MW",
        low=0, rule="security", only_for="ac")
    reactance: float | None = describe("number", "Reactance", "Parallel paths share flow inversely to this.",
                                       unit="p.u.", low=-1e6, high=1e6, only_for="ac")
    resistance: float = describe("number", "Resistance", "Loss is resistance × flow² / base MVA.", 0.0, unit="p.u.",
                                 low=0, high=1e6, rule="line_losses")
    phase_shift_deg: float = describe("number", "Phase shift", "Taken off the angle difference across the line.", 0.0,
                                      unit="°", low=-360, high=360, only_for="ac", rare=True)
    loss_percent: float = describe("number", "Link loss", "The share of its flow that never arrives.", 0.0, unit="%",
                                   low=0, high=99, only_for="hvdc")
    risk: bool = describe("flag", "Is a risk", "Reserve must cover the loss of its import.", False, rule="reserves",
                          only_for="hvdc")
    risk_subtractor_mw: float = describe("number", "Risk subtractor", "Import that needs no cover.", 0.0, unit="MW",
                                         low=0, rule="reserves", only_for="hvdc")
    sharing_factor: float = describe("number", "Sharing factor", "The share of reserve sent that counts on arrival.",
                                     1.0, low=0, high=1, rule="reserve_sharing", only_for="hvdc")
    in_service: bool = describe("flag", "In service", "Switch off for an outage.", True)
    availability: Series = describe("series", "Availability", "Scales its limits. At 0 it is out for that period.", 1.0,
                                    low=0, high=1, rare=True)
    build_cost_per_mw: float | None = _build_cost()
    min_built_mw: float = _least_built()

    @property
    def size_mw(self) -> float:
        return 0.0 if self.limit_mw is None else largest(self.limit_mw)

    def connects(self, period: int) -> bool:
        return self.in_service and at(self.availability, period) > 0

    def rating_mw(self, period: int, way: int = 1) -> float:
        """Its limit forwards (1) or backwards (-1) when wholly available; infinite if it has none."""
        limit = self.limit_mw if way > 0 or self.reverse_limit_mw is None else self.reverse_limit_mw
        return math.inf if limit is None else at(limit, period)

    def most_mw(self, period: int, way: float = 1) -> float:
        """The most it can carry in the direction of this sign."""
        share = at(self.availability, period)
        return share and share * self.rating_mw(period, 1 if way >= 0 else -1)

    def limits_mw(self, periods: range) -> list[tuple[float, float]]:
        """The most it can carry backwards and forwards in each period."""
        if self.availability == 1 and self.reverse_limit_mw is None and not isinstance(self.limit_mw, tuple):
            return [(math.inf, math.inf) if self.limit_mw is None else (self.limit_mw, self.limit_mw)] * len(periods)
        return [(self.most_mw(t, -1), self.most_mw(t)) for t in periods]

    def emergency_mw(self, period: int, way: float = 1) -> float:
        """The same, after another line has failed."""
        if self.emergency_limit_mw is None:
            return self.most_mw(period, way)
        return at(self.availability, period) * at(self.emergency_limit_mw, period)


@dataclass(frozen=True, kw_only=True)
class Device(Component):
    """A component that hangs on one bus."""

    SUPPLIES: ClassVar[int] = 1
    """The sign of its MW in its bus's balance."""
    bus: str = describe("bus", "Bus", "Where it connects.", required=True)
    in_service: bool = describe("flag", "In service", "Switch off for an outage.", True)


@dataclass(frozen=True, kw_only=True)
class Generator(Device):
    KIND = "generator"
    offers: tuple[Offer, ...] = describe("blocks", "Offers", "What it will sell, and for how much.", (), block=Offer)
    technology: str | None = describe("name", "Technology", "Such as wind, coal or CCGT. Sets its symbol and colour.")
    availability: Series = describe("series", "Availability", "Scales its offers and its maximum. At 0 it is off.", 1.0,
                                    low=0, high=1, rare=True)
    min_mw: Series = describe("series", "Minimum output", "The least it produces while on.", 0.0, unit="MW", low=0)
    max_mw: Series | None = describe("series", "Maximum output", "Blank for the sum of its offers.", unit="MW", low=0)
    offer_limit_mw: float | None = describe("number", "Offers at most", "It withholds the rest of its capacity.",
                                            unit="MW", low=0, rare=True)
    fixed_cost_per_h: float = describe("number", "Fixed cost", "Paid for every hour it is on.", 0.0, unit="$/h")
    startup_cost: float = describe("number", "Start-up cost", "Paid each time it starts.", 0.0, unit="$", low=0,
                                   rule="commitment")
    shutdown_cost: float = describe("number", "Shut-down cost", "Paid each time it stops.", 0.0, unit="$", low=0,
                                    rule="commitment", rare=True)
    min_up_periods: int = describe("integer", "Minimum up time", "Once started, it stays on this long.", 1,
                                   unit="periods", low=0, rule="commitment")
    min_down_periods: int = describe("integer", "Minimum down time", "Once stopped, it stays off this long.", 1,
                                     unit="periods", low=0, rule="commitment")
    ramp_up_mw_per_h: float | None = describe("number", "Ramp up", "How fast output can rise; blank for no limit.",
                                              unit="MW/h", low=0, rule="ramps")
    ramp_down_mw_per_h: float | None = describe("number", "Ramp down", "How fast output can fall; blank for no limit.",
                                                unit="MW/h", low=0, rule="ramps")
    startup_mw: float | None = describe(
        "number", "Start-up output", "The most in its first period on; blank for its minimum or its ramp, if more.",
        unit="MW", low=0, rule="ramps", rare=True)
    shutdown_mw: float | None = describe(
        "number", "Shut-down output", "The most in its last period on; blank for its minimum or its ramp, if more.",
        unit="MW", low=0, rule="ramps", rare=True)
    initial_periods: int | None = describe(
        "integer", "Already on or off for", "It stays so until its minimum time is served.", unit="periods", low=0,
        rule="commitment", rare=True)
    initial_mw: float | None = describe("number", "Initial output", "Output just before the first period.", unit="MW",
                                        low=0, rule="initial_output")
    reserve_offers: tuple[ReserveOffer, ...] = describe("blocks", "Reserve offers", "Capacity it will hold back.", (),
                                                        block=ReserveOffer, rule="reserves")
    down_reserve_offers: tuple[Block, ...] = describe(
        "blocks", "Down reserve offers", "Output that it will stand ready to turn down.", (), block=Block,
        rule="reserves")
    risk: bool = describe("flag", "Is a risk", "Reserve must cover the loss of this unit.", False, rule="reserves")
    emissions_t_per_mwh: float = describe("number", "Emissions", "Tonnes of CO₂ for each MWh.", 0.0, unit="t/MWh",
                                          rule="carbon")
    build_cost_per_mw: float | None = _build_cost()
    min_built_mw: float = _least_built()
    capacity_credit: float = describe("number", "Capacity credit", "The share of its size that counts as firm.", 1.0,
                                      low=0, high=1, rule="capacity")
    owner: str | None = _owner()
    regulation_up_mw: float | None = describe(
        "number", "Can rise by", "In a later market, from what it sold before; blank for no limit.", unit="MW", low=0,
        rule="stages")
    regulation_down_mw: float | None = describe(
        "number", "Can fall by", "In a later market, from what it sold before; blank for no limit.", unit="MW", low=0,
        rule="stages")
    regulation_up_cost: float = describe("number", "Cost of rising", "On top of its offer, in a later market.", 0.0,
                                         unit="$/MWh", low=0, rule="stages")
    regulation_down_cost: float = describe("number", "Cost of falling", "Taken off what it saves, in a later market.",
                                           0.0, unit="$/MWh", low=0, rule="stages")
    scheduled_mw: tuple[float, ...] | None = None
    """In a later market, what it sold in the one before, if moving from that is limited or costs it something."""

    @property
    def is_slow(self) -> bool:
        limited = (self.regulation_up_mw, self.regulation_down_mw) != (None, None)
        return limited or bool(self.regulation_up_cost or self.regulation_down_cost)

    @cached_property
    def size_mw(self) -> float:
        """Its largest maximum, before availability."""
        sizes = [offer.mw for offer in self.offers] if self.max_mw is None else [self.max_mw]
        periods = max((len(size) for size in sizes if isinstance(size, tuple)), default=1)
        return max(map(self.rating_mw, range(periods)))

    @property
    def orders(self) -> tuple[Order, ...]:
        return self.offers

    def block_mw(self, block: Block, period: int) -> float:
        return at(block.mw, period) * at(self.availability, period)

    def offered_mw(self, period: int) -> float:
        return sum(at(offer.mw, period) for offer in self.offers) * at(self.availability, period)

    def rating_mw(self, period: int) -> float:
        """Its maximum when wholly available."""
        return sum(at(offer.mw, period) for offer in self.offers) if self.max_mw is None else at(self.max_mw, period)

    def capacity_mw(self, period: int) -> float:
        """The cap on output plus reserve."""
        available = self.rating_mw(period) * at(self.availability, period)
        return available if self.offer_limit_mw is None else min(available, self.offer_limit_mw)

    def least_mw(self, period: int) -> float:
        """Its minimum output, cut to what is available."""
        least, share = at(self.min_mw, period), at(self.availability, period)
        return least if share == 1 else min(least, share * self.rating_mw(period))

    def is_out(self, period: int) -> bool:
        return at(self.availability, period) == 0


@dataclass(frozen=True, kw_only=True)
class Load(Device):
    KIND, SUPPLIES = "load", -1
    bids: tuple[Bid, ...] = describe("blocks", "Bids", "What it will buy, and for how much.", (), block=Bid)
    fixed_mw: Series = describe("series", "Fixed load", "Taken whatever the price, on top of its bids.", 0.0, unit="MW")
    min_mw: Series | None = describe("series", "Minimum demand", "The least it takes in all.", unit="MW")
    reserve_offers: tuple[ReserveOffer, ...] = describe("blocks", "Reserve offers", "Load it will let be interrupted.",
                                                        (), block=ReserveOffer, rule="reserves")
    owner: str | None = _owner()

    @property
    def orders(self) -> tuple[Order, ...]:
        return self.bids

    def block_mw(self, block: Block, period: int) -> float:
        return at(block.mw, period)

    def wanted_mw(self, period: int) -> float:
        return at(self.fixed_mw, period) + sum(at(bid.mw, period) for bid in self.bids)


@dataclass(frozen=True, kw_only=True)
class Storage(Device):
    KIND = "storage"
    mw: float = describe("number", "Power", "The fastest it charges or discharges.", 0.0, unit="MW", low=0)
    charge_mw: float | None = describe("number", "Charging power", "Blank for its power; 0 for a reservoir.", unit="MW",
                                       low=0, rare=True)
    mwh: float = describe("number", "Capacity", "The most energy it holds.", 0.0, unit="MWh", low=0)
    initial_mwh: float = describe("number", "Initial level", "Energy held at the start.", 0.0, unit="MWh", low=0)
    final_mwh: float | None = describe("number", "Final level", "The least it ends with; blank for the initial level.",
                                       unit="MWh", low=0)
    charge_efficiency: float = describe("number", "Charge efficiency", "The share of energy bought that is stored.",
                                        1.0, low=0.001, high=1)
    discharge_efficiency: float = describe("number", "Discharge efficiency", "The share of energy drawn that is sold.",
                                           1.0, low=0.001, high=1)
    inflow_mw: Series = describe("series", "Inflow", "Water that arrives by itself. It may be spilt.", 0.0, unit="MW",
                                 low=0, rare=True)
    cost_per_mwh: float = describe("number", "Discharge cost", "Paid on what it discharges.", 0.0, unit="$/MWh",
                                   rare=True)
    cyclic: bool = describe("flag", "Cyclic", "The market chooses the initial level, and ends at it.", False, rare=True)
    standing_loss_percent: float = describe(
        "number", "Standing loss", "The share of its level lost each hour, once the first period has set it.", 0.0,
        unit="%", low=0, high=100, rare=True)
    min_level_mwh: Series = describe("series", "Minimum level", "The least it holds at the end of a period.", 0.0,
                                     unit="MWh", low=0, rare=True)
    max_level_mwh: Series | None = describe(
        "series", "Maximum level", "The most it holds at the end of a period; blank for its capacity.", unit="MWh",
        low=0, rare=True)
    build_cost_per_mw: float | None = _build_cost()
    min_built_mw: float = _least_built()
    fixed_levels: bool = describe("flag", "Fixed levels", "Its inflow and levels stay as given, whatever is built.",
                                  False, rule="investment", rare=True)
    owner: str | None = _owner()

    @property
    def size_mw(self) -> float:
        return self.mw

    @property
    def most_charge_mw(self) -> float:
        return self.mw if self.charge_mw is None else self.charge_mw

    @property
    def required_final_mwh(self) -> float:
        return 0.0 if self.cyclic else self.initial_mwh if self.final_mwh is None else self.final_mwh


@dataclass(frozen=True, kw_only=True)
class Contract(Component):
    """Settled in money only. A party is an owner, or the id of a generator, load or store."""

    KIND = "contract"
    kind: str = describe("choice", "Kind", "A future or CfD, a call option, or a transmission right.", "cfd",
                         choices=("cfd", "call", "ftr"), always_written=True)
    buyer: str = describe("party", "Buyer", "Is paid when the price, or the gap in prices, is high.", required=True)
    seller: str | None = describe("party", "Seller", "Pays the buyer.", only_for="cfd call")
    bus: str | None = describe("bus", "Bus", "Whose price it settles on.", only_for="cfd call")
    from_bus: str | None = describe("bus", "From", "Where the right injects.", key="from", only_for="ftr")
    to_bus: str | None = describe("bus", "To", "Where the right withdraws.", key="to", only_for="ftr")
    mw: Series = describe("series", "Quantity", "How much it covers.", 0.0, unit="MW", low=0)
    strike: Series = describe("series", "Strike price", "The price agreed.", 0.0, unit="$/MWh", only_for="cfd call")


@dataclass(frozen=True, kw_only=True)
class Position(Component):
    """How much a firm with market power produces. Its id is the owner's name."""

    KIND = "position"
    mw: Series = describe("series", "Output", "The most that its generators produce in all.", 0.0, unit="MW", low=0)
    exact: bool = describe("flag", "Exactly", "They produce just this much, even at a loss.", False)


class Owner(NamedTuple):
    id: str
    parts: tuple["Generator | Load | Storage", ...]

    @property
    def ref(self) -> Ref:
        return Ref("owner", self.id)

    @property
    def units(self) -> list[Generator]:
        return [part for part in self.parts if isinstance(part, Generator) and part.in_service]


@dataclass(frozen=True, kw_only=True)
class Settings:
    interval_minutes: float = describe("number", "Interval", "The length of a period.", 60.0, unit="minutes", low=1e-6)
    network: str = describe("choice", "Network", "A price per bus, per zone, or one for all.", "nodal",
                            choices=("nodal", "zonal", "copperplate"))
    commitment: bool = describe("flag", "Unit commitment", "The market decides which units are on.", False)
    ramps: bool = describe("flag", "Ramp limits", "Output can change only so fast.", False)
    losses: str = describe("choice", "Losses", "How energy lost in the grid is modelled.", "off",
                           choices=("off", "segments", "exact", "formula"))
    loss_segments: int = describe("integer", "Loss segments", "Chords that stand in for each line's loss curve.", 3,
                                  low=1, high=100, rule="loss_segments")
    loss_location: str = describe("choice", "Losses fall on", "The receiving bus, or both ends equally.", "receiving",
                                  choices=("receiving", "split"), rule="line_losses")
    reserves: str = describe("choice", "Reserve", "Cleared together with energy, or before it.", "off",
                             choices=("off", "joint", "sequential"))
    plsr_percent: bool = describe("flag", "PLSR limit", "Reserve is limited to a share of the unit's output.", False,
                                  rule="reserves")
    reserve_sharing: bool = describe("flag", "Reserve sharing", "HVDC links carry reserve between islands.", False,
                                     rule="reserves")
    pricing: str = describe("choice", "Pricing", "Everyone trades at the bus price, or offers are paid as made.",
                            "uniform", choices=("uniform", "pay_as_bid"))
    price_cap: float | None = describe("number", "Price cap", "Load is shed at this cost; no bid counts for more.",
                                       unit="$/MWh", low=0, rule="price_cap")
    carbon_price: float = describe("number", "Carbon tax", "Paid on every tonne.", 0.0, unit="$/t", low=0,
                                   rule="carbon")
    carbon_cap_t: float | None = describe("number", "Carbon cap", "For the whole horizon. Its price adds to the tax.",
                                          unit="t", rule="carbon")
    investment: bool = describe("flag", "Investment", "The market chooses how much of each candidate to build.", False)
    capacity_requirement_mw: float | None = describe(
        "number", "Capacity requirement", "The firm capacity that must stand. Its shadow price is paid on all of it.",
        unit="MW", low=0, rule="investment")
    capacity_slope: float | None = describe(
        "number", "Capacity slope", "Lets capacity fall short, at a price that rises this much for each MW missing.",
        unit="$/MW per MW", low=1e-6, rule="capacity")

    commitment_pricing: str = describe(
        "choice", "Commitment pricing", "Prices take on/off decisions as fixed, or let each unit mix its schedules.",
        "fixed", choices=("fixed", "convex_hull"), rule="commitment")
    security: str = describe("choice", "Security", "Flows stay within emergency limits if any one AC line fails.",
                             "off", choices=("off", "n-1"))
    block_orders: str = describe(
        "choice", "A block at a loss", "It is rejected, as in Europe, or accepted and made whole, as in the US.",
        "rejected", choices=("rejected", "made_whole"), rule="block_orders")
    gap_percent: float = describe(
        "number", "Gap", "The search stops once it is proven this near the best possible. At 0 it finds the best.", 0.0,
        unit="%", low=0, high=100, rule="commitment")

    def uses(self, rule: str) -> bool:
        """Whether the rule that a field belongs to is on. `Case.uses` knows those too that no setting switches."""
        return self._in_use[rule]

    @cached_property
    def _in_use(self) -> dict[str, bool]:
        reserves = self.reserves != "off"
        return {
            "": True,
            "diagram": False,
            "commitment": self.commitment,
            "ramps": self.ramps,
            "initial_output": self.ramps or self.commitment,
            "line_losses": self.losses in ("segments", "exact"),
            "loss_segments": self.losses == "segments",
            "loss_formula": self.losses == "formula",
            "reserves": reserves,
            "plsr_percent": reserves and self.plsr_percent,
            "reserve_sharing": reserves and self.reserve_sharing,
            "redispatch": self.network != "nodal" and self.losses != "formula",  # The formula has no lines to overload.
            "down_reserve": False,  # Its figures show once there are any.
            "block_orders": False,
            "stages": False,
            "security": self.security != "off",
            "convex_hull": self.commitment and self.commitment_pricing == "convex_hull",
            "zones": self.network == "zonal",
            "price_cap": self.price_cap is not None,
            "carbon": bool(self.carbon_price) or self.carbon_cap_t is not None,
            "investment": self.investment,
            "capacity": self.investment and self.capacity_requirement_mw is not None,
        }


@dataclass(frozen=True, kw_only=True)
class LossFormula:
    """Loss = P'BP + B0'P + B00, with generators named by id."""

    b: tuple[tuple[str, str, float], ...] = ()
    b0: tuple[tuple[str, float], ...] = ()
    b00: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        b: dict[str, dict[str, float]] = {}
        for row, column, value in self.b:
            b.setdefault(row, {})[column] = value
        return {"b": b, "b0": dict(self.b0), "b00": plain(self.b00)}


class Change(NamedTuple):
    ref: Ref
    field: str
    value: Any


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A later market: the case as it stood, with these fields changed."""

    name: str
    changes: tuple[Change, ...] = ()
    settlement: str = describe(
        "choice", "Settlement", "With two prices, whoever changes trades at the worse of this price and the last.",
        "one_price", choices=("one_price", "two_price"))
    probability: float | None = describe(
        "number", "Probability", "Makes it one of several alternatives, which come last and sum to 1.", low=1e-6,
        high=1)


KINDS: dict[str, Any] = {cls.KIND: cls for cls in (Bus, Line, Generator, Load, Storage, Contract, Position)}
DEVICES = tuple(kind for kind, cls in KINDS.items() if issubclass(cls, Device))
DRAWN = ("bus", "line", *DEVICES)
"""The kinds that the diagram shows."""
PLURAL = {"bus": "buses", "line": "lines", "generator": "generators", "load": "loads", "storage": "storage",
          "contract": "contracts", "position": "positions"}


@dataclass(frozen=True, kw_only=True)
class Case:
    """A market to clear. Get one from `simlab.load`; it never changes."""

    name: str = describe("text", "Name", "The case's title.", "")
    description: str = describe("text", "Description", "What the case shows.", "")
    currency: str = describe("text", "Currency", "The symbol put before money.", "$")
    periods: int = describe("integer", "Periods", "How many periods are cleared together.", 1, low=1, high=MAX_PERIODS)
    base_mva: float = describe("number", "Base power", "The base of per-unit values.", 100.0, unit="MVA", low=1e-3,
                               high=1e6)
    period_weights: Series = describe("series", "Period weights", "How many times each period counts.", 1.0, low=1e-6)
    settings: Settings = field(default_factory=Settings)
    buses: tuple[Bus, ...] = ()
    lines: tuple[Line, ...] = ()
    generators: tuple[Generator, ...] = ()
    loads: tuple[Load, ...] = ()
    storage: tuple[Storage, ...] = ()
    contracts: tuple[Contract, ...] = ()
    positions: tuple[Position, ...] = ()
    loss_formula: LossFormula | None = None
    stages: tuple[Stage, ...] = ()
    import_warnings: tuple[str, ...] = field(default=(), compare=False)
    """What reading its file left out or assumed. They are not saved with it."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Cases key every cache, and hashing one visits all of it."""
        return hash(tuple(getattr(self, each.name) for each in fields(self) if each.compare))

    @cached_property
    def hours(self) -> float:
        """The length of one period."""
        return self.settings.interval_minutes / 60

    @cached_property
    def weighted_hours(self) -> list[float]:
        """What each period stands for in money, energy and emissions."""
        return [self.hours * at(self.period_weights, t) for t in range(self.periods)]

    def energy(self, mw: Iterable[float]) -> float:
        """The MWh of a value in each period."""
        return sum(map(operator.mul, self.weighted_hours, mw), 0.0)

    def uses(self, rule: str) -> bool:
        if rule == "block_orders":
            return bool(self.block_orders)
        return bool(self.stages) if rule == "stages" else self.settings.uses(rule)

    @cached_property
    def block_orders(self) -> list[tuple[Generator | Load, int, Order]]:
        """Each with its owner, and its place among the owner's blocks."""
        parts: list[Generator | Load] = [*self.generators, *self.loads]
        return [(part, n, block) for part in parts for n, block in enumerate(part.orders) if block.all_or_nothing]

    @cached_property
    def owners(self) -> dict[str, Owner]:
        names = dict.fromkeys(part.owner for part in self.devices if part.owner)
        return {name: Owner(name, tuple(part for part in self.devices if part.owner == name)) for name in names}

    def parties(self, name: str) -> list[Ref]:
        """Whom a contract could mean by this name. An owner comes before any part."""
        if name in self.owners:
            return [Ref("owner", name)]
        return [ref for kind in DEVICES if (ref := Ref(kind, name)) in self.components]

    @cached_property
    def candidates(self) -> list[Generator | Storage | Line]:
        """The parts whose size the market chooses."""
        if not self.settings.investment:
            return []
        parts: list[Generator | Storage | Line] = [*self.generators, *self.storage, *self.lines]
        return [part for part in parts if part.build_cost_per_mw is not None and part.in_service]

    def bids_of(self, load: Load) -> tuple[Bid, ...]:
        """As the price cap leaves them. Where it cuts a slope, the flat part becomes one more bid, at the end."""
        if (cap := self.settings.price_cap) is None:
            return load.bids
        kept, flat = [], []
        for bid in load.bids:
            prices = [at(bid.price, t) for t in range(self.periods)]
            kept.append(replace(bid, price=tuple(min(price, cap) for price in prices)))
            if bid.slope and max(prices) > cap:
                above = tuple(min(max(price - cap, 0) / -bid.slope, at(bid.mw, t)) for t, price in enumerate(prices))
                kept[-1] = replace(kept[-1], mw=tuple(at(bid.mw, t) - mw for t, mw in enumerate(above)))
                flat.append(Bid(mw=above, price=cap))
        return (*kept, *flat)

    @cached_property
    def devices(self) -> tuple[Generator | Load | Storage, ...]:
        return (*self.generators, *self.loads, *self.storage)

    @cached_property
    def components(self) -> dict[Ref, Any]:
        return {part.ref: part for plural in PLURAL.values() for part in getattr(self, plural)}

    @cached_property
    def peak_demand_mw(self) -> float:
        """The largest total of fixed load and bids in any period."""
        loads = [load for load in self.loads if load.in_service]
        return max(0.0, *(sum(load.wanted_mw(t) for load in loads) for t in range(self.periods)))

    @cached_property
    def market(self) -> "Case":
        """The case without what cannot change a price, so that moving a bus solves nothing."""
        buses = tuple(bus.unplaced for bus in self.buses)
        return replace(self, name="", description="", buses=buses, import_warnings=())

    def to_dict(self) -> dict[str, Any]:
        """The case as a case file holds it; `simlab.load` takes it back."""
        return self.as_data(record_to_dict)

    def _repr_html_(self) -> str:
        data = self.to_dict()
        tables = {"settings": [data["settings"]] if "settings" in data else []}
        tables |= {plural: data.get(plural, []) for plural in PLURAL.values()}
        return html_tables(self.name or "Market", [self.description, *self.import_warnings], tables)

    def as_data(self, write: Callable[[Component], Any]) -> dict[str, Any]:
        data = {"format": FORMAT, "version": VERSION, **record_to_dict(self)}
        parts: dict[str, Any] = {"settings": record_to_dict(self.settings)}
        parts |= {plural: list(map(write, getattr(self, plural))) for plural in PLURAL.values()}
        parts["loss_formula"] = self.loss_formula and self.loss_formula.to_dict()
        parts["stages"] = [self._stage_to_dict(stage) for stage in self.stages]
        return data | {key: part for key, part in parts.items() if part}

    def _stage_to_dict(self, stage: Stage) -> dict[str, Any]:
        changes: dict[str, dict[str, Any]] = {}
        for ref, key, value in stage.changes:
            shared = sum(Ref(kind, ref.id) in self.components for kind in KINDS) > 1
            changes.setdefault(f"{ref.kind}:{ref.id}" if shared else ref.id, {})[key] = plain(value)
        return {"name": stage.name, **record_to_dict(stage), "changes": changes}
