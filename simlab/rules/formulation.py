"""What the rules share while they write a market's program."""

from collections import defaultdict

from simlab.case.model import Bus, Case, Device, Line, Ref
from simlab.case.topology import ac_islands
from simlab.program.described import Constraint, Lump, Product, Program, Terms, Variable
from simlab.program.solution import Solution

Slot = tuple[Ref, int]
"""A component, or a node, in a period."""
SYSTEM = Ref("system", "System")
UNZONED = "Unzoned"
LAST_RESORT = 1e-4
"""A price weight: where a limit only repeats what the blocks impose, the blocks keep the shadow price."""


class Formulation:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.auction: tuple[Formulation, Solution] | None = None
        """Under sequential reserve, the auction that came first."""
        self.program = Program(case.periods, weights=case.period_weights, hours=case.hours)
        self.periods = range(case.periods)
        self.generators = [part for part in case.generators if part.in_service]
        self.loads = [part for part in case.loads if part.in_service]
        self.storage = [part for part in case.storage if part.in_service]
        self.devices = [part for part in case.devices if part.in_service]
        self.node = {bus.id: _node(case, bus) for bus in case.buses}
        """Whose balance each bus belongs to."""
        self.lines = [part for part in case.lines if part.in_service and self._crosses(part)]
        joined = ac_islands(case) if case.settings.reserves != "off" else {}
        self.island = {bus: Ref("bus", first) for bus, first in joined.items()}
        """Each bus's reserve island, named after its first bus. Empty while reserve is off."""

        self.blocks: dict[Slot, list[Variable]] = {}
        """A generator's output is the sum of its blocks; a load's is that plus its fixed load."""
        self.traded: dict[Slot, Terms] = {}
        """The part of a device's MW that the market chooses."""
        self.shed: dict[Slot, Variable] = {}
        self.built: dict[Ref, Variable] = {}
        self.singles: dict[str, Constraint] = {}
        """The rows that the whole market has one of, by their family's key."""
        self.on: dict[Slot, Variable] = {}
        """Only for units that have a decision to make."""
        self.stored: dict[Slot, tuple[Variable, Variable, Variable]] = {}
        """Charge, discharge and level."""
        self.flow: dict[Slot, Variable] = {}
        self.injections: defaultdict[Slot, Terms] = defaultdict(list)
        self.curves: defaultdict[Slot, list[Product]] = defaultdict(list)
        self.lost: defaultdict[Slot, list[tuple[str, Product | tuple[Variable, float]]]] = defaultdict(list)
        """A line's loss terms, each with the bus in whose balance it stands."""
        self.fixed_load: defaultdict[Slot, float] = defaultdict(float)
        self.balance: dict[Slot, Constraint] = {}
        self.reserve: dict[Slot, list[Variable]] = {}
        self.reserve_bids: dict[Slot, list[Variable]] = {}
        self.down_reserve: dict[Slot, list[Variable]] = {}
        self.down_requirement: dict[Slot, Constraint] = {}
        self.orders: dict[tuple[Ref, int], Lump] = {}
        """The all-or-nothing blocks, by owner and place."""
        self.shared: dict[tuple[Ref, int, int], Variable] = {}
        """By link, period and way."""
        self.island_reserve: dict[Slot, Constraint] = {}
        self.covers: defaultdict[Slot, list[Constraint]] = defaultdict(list)

    def _crosses(self, line: Line) -> bool:
        """A line within one balance plays no part."""
        return self.node[line.from_bus] != self.node[line.to_bus]

    def trade(self, part: Device, period: int, terms: Terms) -> None:
        self.traded[part.ref, period] = terms
        if terms:
            self.inject(part.bus, period, terms if part.SUPPLIES > 0 else [(variable, -k) for variable, k in terms])

    def inject(self, bus: str, period: int, terms: Terms) -> None:
        self.injections[self.node[bus], period] += terms


def _node(case: Case, bus: Bus) -> Ref:
    if case.settings.losses == "formula" or case.settings.network == "copperplate":
        return SYSTEM
    return Ref("zone", bus.zone or UNZONED) if case.settings.network == "zonal" else bus.ref
