"""The market as an LP or a free MPS file, for another solver."""

import re
import textwrap
from dataclasses import replace

from simlab.market.outcome import Cleared
from simlab.program.arrays import arrays_of
from simlab.program.named import add_binaries
from simlab.program.solver import model_text
from simlab.program.squares import Squares, squares_of
from simlab.rules.formulate import formulate
from simlab.studies.maths.linear import keep_rejected


def caveats(cleared: Cleared) -> list[str]:
    """How a file differs from the market."""
    program, found = cleared.solution.program, []
    if _tangent(cleared):
        found.append(
            "Exact losses are not linear, so the file has their tangent at this solution, with any decisions fixed. "
            "Its objective is the same, but its dispatch may differ, and it is not valid for other data."
        )
    elif _searches(cleared):
        found += ["Either-or conditions are written with extra binary variables."] * bool(program.eithers)
        found += [
            "Slopes with binary variables need a solver for mixed-integer quadratic programs."
        ] * program.is_curved
    elif program.eithers:
        found.append("Either-or conditions are left out, since they do not change this objective.")
    found += ["Block orders are fixed as the search decided them."] * bool(program.lumps)
    found += ["Its duals are not the convex-hull prices."] * bool(cleared.hull)
    if program.omitted and not _searches(cleared):
        found.append("It has only the outage limits that this dispatch reaches, so it is not valid for other data.")
    return found


def _tangent(cleared: Cleared) -> bool:
    return any(row.products for row in cleared.solution.program.rows)


def _searches(cleared: Cleared) -> bool:
    return not _tangent(cleared) and any(variable.held for variable in cleared.solution.program.variables)


def model_file(cleared: Cleared, kind: str) -> str:
    """`kind` is `lp` or `mps`."""
    searches = _searches(cleared)
    program = formulate(cleared.case).program if searches else cleared.solution.program
    scale = f"Multiply by {cleared.case.hours:g} h for SimLab's objective, {cleared.objective:.2f}."
    notes = textwrap.wrap(" ".join(["Benefit minus cost per hour.", scale, *caveats(cleared)]), 100)
    comment = "\\" if kind == "lp" else "*"
    if searches:
        keep_rejected(program, cleared)
        add_binaries(program)
    arrays = arrays_of(program, relaxed=not searches)
    if _tangent(cleared):
        arrays = replace(
            Squares(squares_of(program), arrays).tangent(arrays, cleared.solution.optimum.point.x), cost=arrays.cost
        )
    text = re.sub(r"(?<![\w.])\d+\.\d{15,}", lambda digits: repr(float(digits[0])), model_text(program, arrays, kind))
    return "".join(f"{comment} {line}\n" for line in notes) + text
