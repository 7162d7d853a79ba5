"""The editor of a list of offers or bids, beside a picture of its curve."""

from typing import Any

from dash import html

from simlab.case.fields import at, fields_of
from simlab.case.model import Bus, Generator, Load
from simlab.editing.address import Address, field_at
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.inspector import curves, forms, series
from simlab.ui.parts import sketch
from simlab.ui.parts.colours import CONSUMER, unit_colours
from simlab.ui.parts.widgets import Node, Widget, button, icon, icon_button, section

MOST_PLOTS = 2
HEADINGS = {"slope": "Slope", "plsr_percent": "PLSR %", "all_or_nothing": "Whole", "spinning": "Spins"}


def block_editor(context: Context, part: Generator | Load | Bus, key: str, *more: Node) -> Node:
    address = Address(*part.ref, key)
    described, blocks = field_at(context.case, address), getattr(part, key)
    noun = described.label.lower().removesuffix("s")
    reserve = "reserve" in key
    sloped = any(getattr(block, "slope", 0) for block in blocks)
    if not reserve and not isinstance(part, Bus):
        sloped = curves.shows_slopes(context, part, key)
    shown = {
        "mw": True,
        "price": True,
        "slope": sloped,
        "all_or_nothing": context.case.uses("block_orders"),
        "plsr_percent": isinstance(part, Generator) and context.case.uses("plsr_percent"),
        "spinning": isinstance(part, Generator) and context.case.uses("commitment"),
    }
    columns = {name: field for name, field in fields_of(described.block).items() if shown.get(name)}
    cells: list[Node] = [
        html.Span(HEADINGS.get(name) or context.unit(field.unit), className="heading", title=field.help)
        for name, field in columns.items()
    ]
    cells.append(html.Span())
    plots: list[Node] = []
    for n in range(len(blocks)):
        for name, field in columns.items():
            at_cell = address._replace(block=n, block_field=name)
            paste = {"op": "paste_blocks", "address": list(at_cell)}
            label = f"{noun.capitalize()} {n + 1} {field.label if field.label.isupper() else field.label.lower()}"
            if not series.is_series(context, at_cell):
                cells.append(forms.field(context, at_cell, label=label, look="cell", paste=paste))
                continue
            cells.append(series.cell(context, at_cell, label, look="cell", paste=paste))
            if series.is_open(context, at_cell) or series.varies(context, at_cell) and len(plots) < MOST_PLOTS:
                plots.append(series.details(context, at_cell, label))
        removal = [*address[:3], n]
        cells.append(icon_button("x-lg", f"Remove {noun} {n + 1}", "edit", op="remove_block", address=removal))
    grid = html.Div(cells if blocks else [], className="blocks", style={"--columns": len(columns)})
    add = button([icon("plus-lg"), f"Add {noun}"], "edit", "link", op="add_block", address=list(address))
    hint = "Or paste two columns from a spreadsheet into a block."
    slope = None
    if blocks and not sloped and not reserve:
        words = "Let the price change along a block, as in a linear curve or a quadratic cost"
        slope = button("Slope", "option", "link", words, name="slopes", value=part.ref.label)
    editor = html.Div([grid, html.Div([add, slope], title=hint, className="block-actions")])
    if reserve or isinstance(part, Bus):
        return section(key, described.label, editor, *plots, *more)
    picture = html.Div([_curve(context, part, key), Widget("ExportButtons")], **_view(f"{part.id}: {noun}s"))
    both = html.Div([editor, picture if blocks else None], className="block-editor")
    return section(key, described.label, both, *plots, *more)


def _view(title: str) -> dict[str, Any]:
    return {"data-view": title, "className": "curve"}


def _curve(context: Context, part: Generator | Load, key: str) -> Node:
    """Blocks in the order the market takes them, the cleared part filled."""
    t, cleared = context.period, context.cleared
    result = cleared.of(part.ref) if cleared else None
    colour = unit_colours(context.case)[part.id] if isinstance(part, Generator) else CONSUMER
    blocks = list(enumerate(getattr(part, key)))
    blocks.sort(key=lambda item: at(item[1].price, t), reverse=key == "bids")
    marks: list[sketch.Mark] = []
    outline: list[sketch.Point] = []
    start = 0.0
    for n, block in blocks:
        size, price = part.block_mw(block, t), at(block.price, t)
        taken = getattr(result, key)[n].mw[t] if result else 0.0
        for width, opacity in ((size, 0.12), (taken, 0.6)):
            top = [(start, price), (start + width, price + block.slope * width)]
            marks.append(sketch.area([(start, 0.0), *top, (start + width, 0.0)], colour, opacity))
        outline += [(start, price), (start + size, price + block.slope * size)]
        start += size
    marks.append(sketch.line(outline, colour))
    if result and (paid := result.price[t]) is not None:
        marks.append(sketch.line([(0.0, paid), (start, paid)], dashed=True, label=f"price {number(paid)}"))
    return sketch.sketch(marks, "MW", context.unit("$/MWh"), f"The {key} of {part.id}, with the cleared part filled")
