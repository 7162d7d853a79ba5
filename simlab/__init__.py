"""SimLab: an electricity market simulator that shows why each price is what it is."""

from simlab.api.clearing import Result, relax, solve
from simlab.api.designs import compare_designs
from simlab.api.equilibrium import best_responses, difference, equilibrium, properties
from simlab.api.explain import explain
from simlab.api.maths import maths, to_pulp
from simlab.api.solver import branch_and_bound, simplex
from simlab.api.strategy import strategy
from simlab.api.sweep import sweep
from simlab.case.model import Case
from simlab.errors import CaseError, SolveError
from simlab.files.formats import load, save
from simlab.notebook import plot, show

__version__ = "0.1.0"
__all__ = [
    "Case",
    "CaseError",
    "Result",
    "SolveError",
    "branch_and_bound",
    "simplex",
    "explain",
    "best_responses",
    "compare_designs",
    "difference",
    "equilibrium",
    "load",
    "maths",
    "plot",
    "show",
    "properties",
    "relax",
    "save",
    "solve",
    "strategy",
    "sweep",
    "to_pulp",
]
