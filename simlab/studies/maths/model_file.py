"""The market as an LP or a free MPS file, for another solver."""

import math
import textwrap

from simlab.market.outcome import Cleared
from simlab.program.named import Named
from simlab.rules.formulate import formulate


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
    return found


def _tangent(cleared: Cleared) -> bool:
    return any(row.products for row in cleared.solution.program.rows)


def _searches(cleared: Cleared) -> bool:
    return not _tangent(cleared) and any(variable.held for variable in cleared.solution.program.variables)


class ModelFile:
    def __init__(self, cleared: Cleared) -> None:
        searches = _searches(cleared)
        program = formulate(cleared.case).program if searches else cleared.solution.program
        named = Named(program, decides=searches, tangent_at=cleared.solution.x)
        self.columns, self.rows = named.columns, named.rows
        hours = cleared.case.hours
        notes = [
            f"Benefit minus cost per hour. Multiply by {hours:g} h for SimLab's objective, {cleared.objective:.2f}.",
            *caveats(cleared),
        ]
        self._notes = [line for text in notes for line in textwrap.wrap(text, 100)]

    def lp(self) -> str:
        objective = _sum({name: column.gain for name, column in self.columns.items()})
        if squares := {f"{name}^2": -c.curvature for name, c in self.columns.items() if c.curvature}:
            objective += ["+ [", *_sum(squares), "] / 2"]
        lines = [*(f"\\ {note}" for note in self._notes), "Maximize", _wrap("welfare", objective), "Subject To"]
        for name, row in self.rows.items():
            terms = _sum(row.terms or {next(iter(self.columns)): 0.0})
            lines.append(_wrap(name, [*terms, f"{row.sense} {_number(row.rhs)}"]))
        lines.append("Bounds")
        for name, (low, high, *_) in self.columns.items():
            if low == high:
                lines.append(f" {name} = {_number(low)}")
            elif (low, high) == (-math.inf, math.inf):
                lines.append(f" {name} free")
            else:
                lines.append(f" {_number(low)} <= {name}" + f" <= {_number(high)}" * (high < math.inf))
        if integers := [f" {name}" for name, column in self.columns.items() if column.integer]:
            lines += ["General", *integers]
        return "\n".join([*lines, "End", ""])

    def mps(self) -> str:
        lines = [*(f"* {note}" for note in self._notes), "NAME market", "OBJSENSE", "    MAX", "ROWS", " N welfare"]
        entries = {name: [("welfare", column.gain)] for name, column in self.columns.items()}
        for name, row in self.rows.items():
            lines.append(f" {({'<=': 'L', '>=': 'G', '=': 'E'})[row.sense]} {name}")
            for column_name, size in row.terms.items():
                entries[column_name].append((name, size))
        lines.append("COLUMNS")
        for name, column in self.columns.items():
            block = [f"    {name} {row_name} {_number(size)}" for row_name, size in entries[name]]
            lines += ["    M 'MARKER' 'INTORG'", *block, "    M 'MARKER' 'INTEND'"] if column.integer else block
        lines += [
            "RHS",
            *(f"    RHS {name} {_number(row.rhs)}" for name, row in self.rows.items() if row.rhs),
            "BOUNDS",
        ]
        for name, (low, high, *_) in self.columns.items():
            if low == high:
                lines.append(f" FX BOUND {name} {_number(low)}")
            elif (low, high) == (-math.inf, math.inf):
                lines.append(f" FR BOUND {name}")
            else:
                lines.append(f" LO BOUND {name} {_number(low)}" if low > -math.inf else f" MI BOUND {name}")
                lines += [f" UP BOUND {name} {_number(high)}"] * (high < math.inf)
        if squares := [f"    {name} {name} {_number(-c.curvature)}" for name, c in self.columns.items() if c.curvature]:
            lines += ["QUADOBJ", *squares]
        return "\n".join([*lines, "ENDATA", ""])


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _sum(terms: dict[str, float]) -> list[str]:
    return [f"{'-' if size < 0 else '+'} {_number(abs(size))} {name}" for name, size in terms.items()]


def _wrap(name: str, pieces: list[str]) -> str:
    """Some readers refuse a long line."""
    lines = [f" {name}:"]
    for piece in pieces:
        if len(lines[-1]) + len(piece) > 100:
            lines.append("   ")
        lines[-1] += f" {piece}"
    return "\n".join(lines)
