"""A market's mathematics as text."""

from typing import Any

from simlab.api.clearing import Result, checked, known_outcome, must_clear, searching_for
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.program.latex import document
from simlab.studies.maths.linear import pulp_problem
from simlab.studies.maths.model_file import model_file
from simlab.studies.maths.script import script
from simlab.studies.maths.sheets import FORMS, Sheets


def maths(case: Case | Result, form: str = "problem", *, time_limit_s: float | None = None) -> str:
    """The text of an `lp` or `mps` file, a `pulp` script, or a LaTeX document.

    The LaTeX forms are `compact`, `problem`, `standard`, `lagrangian`, `kkt` and `dual`.
    """
    if form not in (forms := [*FORMS, "lp", "mps", "pulp"]):
        raise CaseError(f"There is no form {form!r}. Choose one of {', '.join(forms)}.")
    with searching_for(time_limit_s):
        if form == "pulp":
            return script(checked(case), known_outcome(case))
        cleared = must_clear(case)
    if form in FORMS:
        return document(cleared.case.name, FORMS[form](Sheets(cleared)))
    return model_file(cleared, form)


def to_pulp(case: Case | Result, *, time_limit_s: float | None = None) -> Any:
    """The market as a `pulp.LpProblem` that maximises benefit minus cost, to extend and to solve with any solver."""
    with searching_for(time_limit_s):
        return pulp_problem(checked(case), known_outcome(case))
