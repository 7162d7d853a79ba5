"""What the rules share while they write a market's program."""

from collections import defaultdict

from simlab.case.model import Case, Ref
from simlab.program.described import Constraint, Program, Terms, Variable

Slot = tuple[Ref, int]
"""A component, or a node, in a period."""
LAST_RESORT = 1e-4
"""A price weight: where a limit only repeats what the blocks impose, the blocks keep the shadow price."""


class Formulation:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.program = Program(case.periods)
        self.periods = range(case.periods)
        self.generators = [part for part in case.generators if part.in_service]
        self.loads = [part for part in case.loads if part.in_service]
        self.storage = [part for part in case.storage if part.in_service]
        self.node = {bus.id: bus.ref for bus in case.buses}
        """Whose balance each bus belongs to."""
        self.lines = [part for part in case.lines if part.in_service]

        self.blocks: dict[Slot, list[Variable]] = {}
        """A generator's output is the sum of its blocks; a load's is that plus its fixed load."""
        self.on: dict[Slot, Variable] = {}
        """Only for units that have a decision to make."""
        self.stored: dict[Slot, tuple[Variable, Variable, Variable]] = {}
        """Charge, discharge and level."""
        self.flow: dict[Slot, Variable] = {}
        self.injections: defaultdict[Slot, Terms] = defaultdict(list)
        self.fixed_load: defaultdict[Slot, float] = defaultdict(float)
        self.balance: dict[Slot, Constraint] = {}

    def inject(self, bus: str, period: int, terms: Terms) -> None:
        self.injections[self.node[bus], period] += terms
