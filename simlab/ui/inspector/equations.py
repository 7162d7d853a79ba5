"""A component's variables, and its constraints written out with their numbers."""

from dash import html

from simlab.case.model import Ref
from simlab.program import notation
from simlab.program.described import Constraint
from simlab.program.notation import Run
from simlab.program.solution import Solution
from simlab.text import count, fixed, precise
from simlab.ui.context import Context
from simlab.ui.inspector.why import how_far
from simlab.ui.parts.widgets import Node, button, cell, formula, note, row, section, table

MOST_SHOWN = 24


def equations(context: Context, ref: Ref) -> Node:
    if not (cleared := context.cleared):
        return None
    solution, t = cleared.solution, context.period
    program = solution.program
    owners = {ref, cleared.market.node[ref.id]} if ref.kind == "bus" else {ref}
    variables = [v for v in program.variables if v.in_period(t) and v.ref in owners]
    constraints = [c for c in program.constraints if c.in_period(t) and c.ref in owners]
    if not variables and not any(constraint.terms for constraint in constraints):
        return None
    rows = [
        row(
            [
                cell("", formula=notation.symbol(v, program)),
                cell(v.name, hint=v.meaning),
                f"{precise(solution.value(v))} {v.family.unit}",
            ]
        )
        for v in variables[:MOST_SHOWN]
    ]
    constraints.sort(key=lambda c: (c.family.routine, not solution.shadow_price(c)))
    more = len(constraints) - MOST_SHOWN
    return section(
        "equations",
        "Variables and constraints",
        *(_constraint(context, solution, constraint) for constraint in constraints[:MOST_SHOWN]),
        note(f"{count(more, 'more constraint')} are under Shadow prices.", "muted") if more > 0 else None,
        table(["", "Variable", "Value"], rows, text_columns=(0, 1)) if rows else None,
        saved=True,
    )


def _constraint(context: Context, solution: Solution, constraint: Constraint) -> Node:
    program, unit = solution.program, constraint.family.unit
    binds = solution.binds(constraint)
    state = "binding" if binds else f"slack {precise(solution.slack(constraint))} {unit}"
    price = fixed(solution.shadow_price(constraint)) if solution.has_price(constraint) else "any value"
    dual = [*notation.symbol(constraint, program), Run(f" = {price}")]
    ranged = constraint.family.relax and not constraint.family.routine and solution.shadow_price(constraint)
    relax = button(f"Relax by 1 {unit}", "experiment", "link", constraint=constraint.key, amount=1)
    head = [html.Span(constraint.name, title=constraint.meaning), html.Span(state, className="state")]
    worth = html.Span(formula(dual), title=f"Shadow price, in {context.shadow_unit(constraint)}")
    return html.Div(
        [
            html.Div(head),
            html.Div([formula(notation.equation(constraint, program)), worth]),
            html.Div(
                [
                    html.Span(notation.with_numbers(constraint, solution)),
                    relax if binds and constraint.family.relax else None,
                ]
            ),
            html.Div(how_far(context, constraint)) if ranged else None,
        ],
        className="constraint binding" if binds else "constraint",
    )
