"""Branch and bound on a market's on/off decisions: depth first, splitting on the most fractional."""

from dataclasses import dataclass, field
from typing import Literal

from simlab import watch
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.program.described import Key, Variable
from simlab.program.optimum import optimise
from simlab.rules.formulate import formulate

MOST_DECISIONS = 30
MOST_NODES = 63
WHOLE = 1e-6

Fate = Literal["branched", "integer", "bound", "infeasible"]


@dataclass(frozen=True)
class Branch:
    """A node of the tree. They are numbered from 1, in the order solved."""

    number: int
    parent: int | None
    decision: tuple[Variable, int] | None
    fate: Fate
    bound: float | None = None
    """The objective of its relaxation, over the whole horizon."""
    relaxation: dict[Variable, float] = field(default_factory=dict)
    beaten_by: int | None = None

    @property
    def fractional(self) -> dict[Variable, float]:
        return _fractional(self.relaxation)


@dataclass
class Tree:
    periods: int
    nodes: list[Branch] = field(default_factory=list)
    best: Branch | None = None
    complete: bool = True

    def unit(self, variable: Variable) -> str:
        return variable.ref.id + (f" (period {variable.period + 1})" if self.periods > 1 else "")

    def decision(self, node: Branch) -> str:
        if node.decision is None:
            return "Nothing fixed"
        return f"{self.unit(node.decision[0])} {'on' if node.decision[1] else 'off'}"

    def reason(self, node: Branch) -> str:
        if node is self.best:
            return "Whole: the optimum" if self.complete else "Whole: the best so far"
        return {
            "branched": "Fractional, so it is split",
            "integer": "Whole, but beaten later",
            "bound": f"Pruned: cannot beat node {node.beaten_by}",
            "infeasible": "Pruned: infeasible",
        }[node.fate]


def grow(case: Case, most_nodes: int = MOST_NODES) -> Tree:
    program = formulate(case).program
    integers = [variable for variable in program.variables if variable.family.integer]
    if not integers:
        raise CaseError(
            "This market has no on/off decisions to branch on. With commitment on, give a generator a minimum "
            "output, a fixed cost or a start-up cost."
        )
    if len(integers) > MOST_DECISIONS:
        raise CaseError(
            f"This market has {len(integers):,} on/off decisions. The tree is drawn for up to {MOST_DECISIONS} "
            f"decisions and {MOST_NODES} nodes. Try fewer periods or units."
        )
    tree = Tree(case.periods)
    waiting: list[tuple[int | None, tuple[Variable, int] | None, dict[Key, float]]] = [(None, None, {})]
    while waiting and len(tree.nodes) < most_nodes:
        watch.current().check()
        parent, decision, fixed = waiting.pop()
        place = len(tree.nodes) + 1, parent, decision
        if (optimum := optimise(program, fixed, relaxed=True)) is None:
            tree.nodes.append(Branch(*place, "infeasible"))
            continue
        bound = -float(optimum.point.cost) * case.hours + 0.0
        values = {variable: round(float(optimum.point.x[variable.index]), 9) + 0.0 for variable in integers}
        best = tree.best
        if best and best.bound is not None and bound <= best.bound + 1e-9 * max(1.0, abs(bound)):
            tree.nodes.append(Branch(*place, "bound", bound, values, best.number))
        elif fractional := _fractional(values):
            tree.nodes.append(Branch(*place, "branched", bound, values))
            split = min(fractional, key=lambda variable: abs(fractional[variable] - 0.5))
            nearer = int(fractional[split] >= 0.5)
            waiting += [(place[0], (split, side), fixed | {split.key: float(side)}) for side in (1 - nearer, nearer)]
        else:
            tree.best = Branch(*place, "integer", bound, values)
            tree.nodes.append(tree.best)
    tree.complete = not waiting
    return tree


def _fractional(values: dict[Variable, float]) -> dict[Variable, float]:
    return {variable: value for variable, value in values.items() if abs(value - round(value)) > WHOLE}
