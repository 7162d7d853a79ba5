"""SimLab: an electricity market simulator that shows why each price is what it is."""

from simlab.api.clearing import Result, relax, solve
from simlab.case.model import Case
from simlab.errors import CaseError, SolveError
from simlab.files.formats import load

__version__ = "0.1.0"
__all__ = ["Case", "CaseError", "Result", "SolveError", "load", "relax", "solve"]
