"""One step of the simplex method: its tableau, and its dispatch on the diagram."""

from typing import Any

from dash import html

from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.studies.simplex import words
from simlab.studies.simplex.form import MOST_COLUMNS, MOST_ROWS, ZERO
from simlab.studies.simplex.walk import KEEP, ORDER, RHS, Step, Walk, at_step, walk
from simlab.ui.context import Context, Moment
from simlab.ui.diagram.scene import scene_of
from simlab.ui.parts.widgets import Cell, Node, button, cell, does, icon, option, overlay, row, table, view


def walk_of(context: Context, cleared: Cleared) -> Walk:
    keep, order = context.choice("simplex_keep", KEEP), context.choice("simplex_order", ORDER)
    return context.cached(("simplex", keep, order), lambda: walk(cleared.solution.program, keep, order))


def csv_file(context: Context) -> tuple[str, bytes]:
    if not context.cleared:
        raise CaseError("There are no steps to save until the market clears.")
    return "simplex.csv", words.to_csv(walk_of(context, context.cleared), context.case.currency).encode("utf-8-sig")


def _place(context: Context, found: Walk) -> int:
    return int(min(max(context.number("simplex_step", 1)[0], 1), len(found.steps)))


def moment(context: Context) -> Moment | None:
    assert context.cleared
    try:
        found = walk_of(context, context.cleared)
    except CaseError:
        return None
    count = _place(context, found)
    step = found.steps[count - 1]
    if step.move == "optimal":
        return None
    so_far = at_step(context.cleared, found, step)
    for bus in so_far.buses.values() if step.phase == 1 else ():
        bus.price = [None] * context.case.periods  # type: ignore[attr-defined]
    return Moment(f"at step {count} of the simplex", so_far)


def render(context: Context, cleared: Cleared) -> Node:
    """It follows the user's own market, even while an experiment is on show."""
    cleared = context.cleared or cleared
    found = walk_of(context, cleared)
    count, total = _place(context, found), len(found.steps)
    step, place = found.steps[count - 1], f"Step {count} of {total}"
    controls = [
        _stepper(count, total, place),
        option("simplex_order", "Order", context.choice("simplex_order", ORDER), ORDER),
        option("simplex_keep", "Keep", context.choice("simplex_keep", KEEP), KEEP),
        button("CSV", "download", "link", hint="Save every step for a spreadsheet", name="simplex"),
    ]
    said = "Phase 1: " * (step.phase == 1) + words.sentence(found, step, context.case.currency)
    if step.move == "optimal":
        said += f" HiGHS finds {context.money(cleared.objective / context.case.hours, trim=True)}/h."
    return [
        view(
            "Simplex",
            html.P(said, className="view-caption"),
            html.Div(_tableau(found, step), className="tableau", tabIndex=0),
            html.P(_remark(context, cleared, step), className="view-remark"),
            controls=controls,
            look="simplex",
        ),
        None if context.trial else overlay(_scene(context, cleared, found, step, place)),
    ]


def _stepper(count: int, total: int, place: str) -> Node:
    def go(name: str, label: str, to: int) -> Node:
        to = min(max(to, 1), total)
        more = {"aria-label": label, "aria-disabled": str(to == count).lower()}
        more |= does("option", name="simplex_step", value=to)
        attributes: dict[str, Any] = {"type": "button", "className": "button icon", "title": label, **more}
        return html.Button(icon(name), **attributes)

    back = go("chevron-bar-left", "First step", 1), go("chevron-left", "Previous step", count - 1)
    forward = go("chevron-right", "Next step", count + 1), go("chevron-bar-right", "Last step", total)
    return html.Div([*back, html.Span(place), *forward], className="stepper")


def _tableau(found: Walk, step: Step) -> Node:
    columns, first_slack = words.shown_columns(found, step), len(found.form.columns)

    def named(n: int, look: str = "") -> Cell:
        return cell("", look, formula=found.columns[n].symbol, hint=words.describe(found, n))

    def entry(line: words.Labelled, n: int) -> Cell:
        value = line.line.get(n, ZERO)
        if n == step.entering:
            return cell(words.fraction(value), "pivot" if line.row == step.row else "entering")
        priced = line.row is None and step.phase == 2 and n >= first_slack
        if priced and value:
            return cell(words.fraction(value), "shadow-price", hint=f"Shadow price of {found.columns[n].name}")
        return cell(words.fraction(value), "" if value else "muted")

    heads = [named(n, "entering" * (n == step.entering)) for n in columns]
    rows = [row(["Basis", "", "Value", "Ratio", *heads], look="heads")]
    for line in words.labelled(found, step):
        n = line.row
        lead: list[Cell] = [line.name, "per hour" if line.name == "Objective" else "minus the shortfall"]
        if n is not None:
            lead = [named(step.basis[n]), words.describe(found, step.basis[n])]
        ratio = words.fraction(step.ratios[n]) if n is not None and n in step.ratios else ""
        value = cell(words.fraction(line.line.get(RHS, ZERO)), "strong")
        look = "goal" if n is None else "leaving" if n == step.row else ""
        rows.append(row([*lead, value, ratio, *(entry(line, column) for column in columns)], look=look))
    return table([], rows, text_columns=(0, 1))


def _remark(context: Context, cleared: Cleared, step: Step) -> str:
    remarks = {
        "Only the objective row was kept for this step.": step.tableau is None,
        "The first variable in the chosen order with a negative entry in the top row enters (shaded column). The row "
        "with the least ratio of its value to a positive entry in that column leaves (shaded row).": True,
        "An equality is a ≤ and a ≥ row; its price is the second's shadow price less the first's.": True,
        "On/off and either-or decisions are fixed as the market made them.": any(
            variable.held for variable in cleared.solution.program.variables
        ),
        "This is your market without the experiment.": context.trial is not None,
        f"Shown for up to {MOST_ROWS} rows and {MOST_COLUMNS} variables.": True,
    }
    return " ".join(text for text, applies in remarks.items() if applies)


def _scene(context: Context, cleared: Cleared, found: Walk, step: Step, place: str) -> dict[str, Any]:
    scene = scene_of(context.case, at_step(cleared, found, step), context.period, ranges=False)
    for state in (state for bus in scene["buses"] for state in bus["states"]):
        if step.phase == 1:
            state.clear()
        elif step.move != "optimal":
            state["note"] = "so far"
    stage = "not yet feasible" if step.phase == 1 else "the optimum" if step.move == "optimal" else "dispatch so far"
    return scene | {"legend": None, "caption": f"Simplex, {place.lower()}: {stage}"}
