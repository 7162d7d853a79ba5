"""A market's mathematics as text."""

from simlab.api.clearing import must_clear
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.program.latex import document
from simlab.studies.maths.model_file import ModelFile
from simlab.studies.maths.sheets import FORMS, Sheets


def maths(case: Case, form: str = "problem") -> str:
    """The text of an `lp` or `mps` file, or a LaTeX document.

    The LaTeX forms are `compact`, `problem`, `standard`, `lagrangian`, `kkt` and `dual`.
    """
    if form not in (forms := [*FORMS, "lp", "mps"]):
        raise CaseError(f"There is no form {form!r}. Choose one of {', '.join(forms)}.")
    cleared = must_clear(case)
    if form in FORMS:
        return document(case.name, FORMS[form](Sheets(cleared)))
    return ModelFile(cleared).lp() if form == "lp" else ModelFile(cleared).mps()
