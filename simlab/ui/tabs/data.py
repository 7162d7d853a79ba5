"""Every component of a kind in one editable grid. assets/tabs/data.mjs sends what is typed or pasted."""

from typing import Any

from dash import html
from dash_ag_grid import AgGrid

from simlab.case.model import PLURAL, Case
from simlab.editing.table import Column, columns_of
from simlab.editing.typed import as_typed
from simlab.ui.context import Context
from simlab.ui.inspector.forms import CHOICE_WORDS
from simlab.ui.parts.grid import CALM
from simlab.ui.parts.widgets import Node, Widget, note, option

_OPTIONS = {"readOnlyEdit": True, "stopEditingWhenCellsLoseFocus": True, "enterNavigatesVerticallyAfterEdit": True}
_EVERY_COLUMN = {
    "editable": True,
    "wrapHeaderText": True,
    "autoHeaderHeight": True,
    "cellDataType": False,
    "comparator": {"function": "sheetOrder"},
    "valueFormatter": {"function": "sheetText(params)"},
    "cellClassRules": {"sheet-bad": "sheetRefused(params)"},
}
_LISTENERS = {
    "cellEditRequest": ["sheetEdit(params)"],
    "cellClicked": ["sheetClick(params)"],
    "rowDataUpdated": ["sheetUpdated(params)"],
}
SELDOM = ("slope", "min_share", "group", "parent", "spinning")


def render(context: Context, cleared: object = None) -> Node:
    case = context.case
    kinds = {kind: plural.capitalize() for kind, plural in PLURAL.items() if getattr(case, plural)}
    if not kinds:
        return note("There is nothing to list yet. Add a bus, or open a file.", "muted")
    kind = context.choice("table_kind", kinds, "generator")
    every = context.options.get("table_slopes") is True
    columns = shown_columns(case, kind, every=every)
    keys = [column.key for column in columns]
    rows = [
        {key: _cell(column, part) for key, column in zip(keys, columns, strict=True)}
        for part in getattr(case, PLURAL[kind])
    ]
    grid = AgGrid(
        id=f"sheet-{kind}",
        columnDefs=[_definition(context, column) for column in columns],
        rowData=rows,
        getRowId="params.data.id",
        defaultColDef=_EVERY_COLUMN,
        dashGridOptions={**CALM, **_OPTIONS, "context": {"kind": kind}},
        eventListeners=_LISTENERS,
        style={"height": None},
    )
    head = [
        option("table_kind", "Kind of part", kind, kinds, look="segments"),
        option("table_slopes", "More columns", every) if kind != "bus" or case.uses("reserves") else None,
        Widget("SheetMessage", grid=grid.id),
    ]
    body = html.Div(grid, className="data-grid", key=kind)
    return html.Section([html.Header(head), body], className="view fills sheet")


def shown_columns(case: Case, kind: str, *, every: bool = False) -> list[Column]:
    """As in the inspector: the fields of rules that are on, and the rare ones where they are set."""
    parts = getattr(case, PLURAL[kind])

    def applies(column: Column) -> bool:
        field = column.field
        unset = all(column.value(part) in (None, field.default) for part in parts)
        if (field.key in SELDOM or field.rare) and unset and not every:
            return False
        seldom = column.blocks and column.blocks.key in ("down_reserve_offers", "reserve_bids")
        if seldom and column.blocks and not every and not any(getattr(part, column.blocks.key) for part in parts):
            return False
        if field.key in ("plsr_percent", "spinning") and kind != "generator":
            return False
        rules = (field.rule, column.blocks.rule if column.blocks else "")
        return field.rule == "diagram" or (any(map(field.applies_to, parts)) and all(map(case.uses, rules)))

    return list(filter(applies, columns_of(case, kind)))


def _cell(column: Column, part: Any) -> str | bool:
    value = column.value(part)
    if column.field.choices:
        return CHOICE_WORDS[value]
    return value if isinstance(value, bool) else as_typed(value)


def _definition(context: Context, column: Column) -> dict[str, Any]:
    field, unit = column.field, context.unit(column.field.unit)
    short = column.group if field.key in ("mw", "price") and column.blocks else column.title
    title = f"{short} ({unit})" if unit else short
    made = {"field": column.key, "headerName": title, "headerTooltip": f"{column.title}. {field.help}"}
    width = max(72, 26 + 8 * max(map(len, title.split())), 20 + 4 * len(title))
    if field.key == "id":
        return made | {"pinned": "left", "initialWidth": 110}
    if field.type == "flag":
        return made | {"initialWidth": width, "cellRenderer": "agCheckboxCellRenderer"}
    if field.type in ("number", "series", "integer"):
        return made | {"initialWidth": width, "type": "rightAligned"}
    return made | {"initialWidth": 180 if field.key == "label" else 110 if field.key == "technology" else 76}
