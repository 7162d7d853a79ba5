"""Losses in the inspector: a line's curve, a generator's penalty factor, and the B coefficients."""

import math
from decimal import Decimal
from itertools import pairwise

from dash import html

from simlab.case.fields import Field
from simlab.case.model import Generator, Line, LossFormula
from simlab.editing.textbook import symmetric_b
from simlab.editing.typed import as_typed
from simlab.rules import losses
from simlab.text import mw, number
from simlab.ui.context import Context
from simlab.ui.diagram.zones import as_it_flows
from simlab.ui.inspector import forms
from simlab.ui.inspector.figures import figure_table
from simlab.ui.parts import sketch
from simlab.ui.parts.widgets import Node, note, option, row, section, table

WHOLE_MATRIX_UP_TO = 3
"""Generators. With more, the matrix is edited a row at a time."""


def line_losses(context: Context, line: Line) -> Node:
    case, cleared, t = context.case, context.cleared, context.period
    resisting = case.settings.uses("line_losses")
    if not (cleared and line.connects(t) and line in cleared.market.lines and (resisting or losses.link_share(line))):
        return None
    if not line.resistance and not losses.link_share(line):
        return section("losses", "Losses", note("Give this line a resistance and it will lose energy.", "muted"))
    flow, loss = abs(cleared.lines[line.id].mw[t]), cleared.lines[line.id].loss_mw[t]
    sender, receiver, sent, received = as_it_flows(cleared, line, t)
    rows = [row([f"Leaves {sender}", mw(sent)]), row(["Lost", mw(loss)]), row([f"Reaches {receiver}", mw(received)])]
    warning = None
    if error := losses.chord_error(cleared, line, t):
        sizes = f"they lose {mw(error[0])}, the parabola {mw(error[1])}"
        warning = note(f"The chords are far off here: {sizes}. {losses.FAR_OFF_REMEDY}", "warning")
    way = 1 if cleared.lines[line.id].mw[t] >= 0 else -1
    curve = (
        resisting and line.resistance and _loss_curve(context, line, way, flow, loss - losses.link_share(line) * flow)
    )
    return section("losses", "Losses", table(["", "Power"], rows), warning, curve or None)


def _loss_curve(context: Context, line: Line, way: int, flow: float, loss: float) -> Node:
    case, t = context.case, context.period
    corners = losses.chords(case, line, t, way) if case.settings.losses == "segments" else []
    end = corners[-1][0] if corners else 2 * flow if math.isinf(line.most_mw(t, way)) else line.most_mw(t, way)
    # Under a huge limit the operating point would vanish into the origin.
    end = max(flow, 3 * flow if 1e-6 < flow < end / 10 else end) or case.base_mva
    shown = [corner for corner in corners if corner[0] <= end]
    for (x0, y0), (x1, y1) in pairwise(corners):
        if x0 < end < x1:
            shown.append((end, y0 + (y1 - y0) * (end - x0) / (x1 - x0)))
    curve = [(end * n / 40, losses.parabola(case, line, end * n / 40)) for n in range(41)]
    marks = [sketch.line(curve, "var(--accent)", label="parabola")]
    if shown:
        marks.append(sketch.line(shown, dashed=True, label="chords"))
    marks.append(sketch.dot((flow, loss), label=f"at {mw(flow)}"))
    return sketch.figure(f"{line.id}: loss against flow", marks, "MW of flow", "MW lost")


def penalty(context: Context, unit: Generator) -> Node:
    if context.case.settings.losses != "formula" or not context.cleared or not unit.in_service:
        return None
    figures = figure_table(context, context.cleared, unit.ref, "incremental_loss", "penalty_factor", "price")
    return section(
        "losses", "Losses", figures, note("Its price is the system's, divided by its penalty factor.", "muted")
    )


def formula_editor(context: Context) -> list[Node]:
    case = context.case
    if case.settings.losses != "formula":
        return []
    formula, names = case.loss_formula or LossFormula(), [unit.id for unit in case.generators]
    b, b0 = symmetric_b(formula), dict(formula.b0)
    whole = len(names) <= WHOLE_MATRIX_UP_TO
    columns = names if whole else [context.choice("b_column", names)]

    def entry(label: str, value: float, term: str, i: str = "", j: str = "") -> Node:
        edit = {"op": "loss_formula", "term": term, "row": i, "column": j}
        field = Field(type="number", label=label, help="The loss with no output.", unit="MW", default=0.0)
        more = {"look": "cell", "paste": edit | {"pasted": True}, "help": None} if i else {}
        return forms.control(context, field, format(Decimal(as_typed(value)), "f"), edit, **more)

    def heading(words: str) -> Node:
        return html.Span(words, className="heading", title=words)

    cells = [heading("B"), *map(heading, columns), *([] if whole else [heading("B0")])]
    for i in names:
        cells += [heading(i), *(entry(f"B of {i} and {j}", b.get((i, j), 0.0), "b", i, j) for j in columns)]
        cells += [] if whole else [entry(f"B0 of {i}", b0.get(i, 0.0), "b0", i)]
    if whole:
        cells += [heading("B0"), *(entry(f"B0 of {i}", b0.get(i, 0.0), "b0", i) for i in names)]
    grid = html.Div(cells, className="blocks matrix", style={"--columns": len(names) if whole else 2})
    return [
        note(
            "Loss = P\u2032BP + B0\u2032P + B00, with P in MW. B is symmetric; paste it into its first cell.", "muted"
        ),
        None if whole else option("b_column", "Column of B", columns[0], {name: name for name in names}),
        grid if names else None,
        entry("B00", formula.b00, "b00"),
        _penalties(context),
    ]


def _penalties(context: Context) -> Node:
    if not context.cleared:
        return None
    rows, t = [], context.period
    for unit in context.cleared.market.generators:
        sold = context.cleared.generators[unit.id]
        factor = "none" if sold.penalty_factor[t] is None else number(sold.penalty_factor[t], 4)
        price = "no price" if sold.price[t] is None else context.money(sold.price[t])
        rows.append(row([unit.id, number(sold.incremental_loss[t], 4), factor, price], unit.ref))
    return table(["", "dLoss/dP", "Penalty factor", "Own price"], rows) if rows else None
