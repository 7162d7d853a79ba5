"""Long tables: sortable, and drawing only the rows in sight. assets/tabs/grid-functions.mjs is their other half."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from dash import html
from dash_ag_grid import AgGrid

from simlab.case.model import Ref
from simlab.ui.parts.widgets import Node

Column = dict[str, Any]
Row = dict[str, Any]

CALM = {"animateRows": False, "suppressMovableColumns": True, "suppressScrollOnNewData": True, "tooltipShowDelay": 500}
_LISTENERS = {
    "cellClicked": ["clickCell(params)"],
    "cellKeyDown": ["pressCell(params)"],
    "gridSizeChanged": ["fitColumns(params)"],
    "newColumnsLoaded": ["fitColumns(params)"],
}


class Shown(NamedTuple):
    """A cell that sorts by its value and reads as its text."""

    value: float | None
    text: str


def text_column(field: str, title: str, width: int = 110, grow: float = 1, *, wrap: bool = False) -> Column:
    """`width` is the least, in pixels; spare room is shared by `grow`."""
    wrapping = {"wrapText": True, "autoHeight": True, "sortable": False, "cellClass": "prose"} if wrap else {}
    return {"field": field, "headerName": title, "minWidth": width, "flex": grow, **wrapping}


def number_column(field: str, title: str, width: int = 90, grow: float = 1) -> Column:
    return {**text_column(field, title, width, grow), "type": "rightAligned", "sortingOrder": ["desc", "asc", None]}


def spare(column: Column, rank: int = 1) -> Column:
    """One that a narrow sheet may leave out, the highest rank first."""
    return {**column, "context": {"spare": rank}}


def action_column(field: str, label: str, width: int = 100) -> Column:
    """A button in each row whose cell is `{"action": name, **arguments}`."""
    renderer = {"cellRenderer": "ActionCell", "cellRendererParams": {"label": label}}
    return {"field": field, "headerName": "", "width": width, "sortable": False, **renderer}


def grid_row(ref: Ref | None = None, look: str = "", **cells: Any) -> Row:
    """With a `ref`, the row selects that component. A cell named `x_hint` is the tooltip of cell `x`."""
    made: Row = {"ref": ref and list(ref), "look": look}
    for field, cell in cells.items():
        if isinstance(cell, Shown):
            made[field], made[f"{field}_text"] = cell
        else:
            made[field] = cell
    return made


def grid(name: str, columns: Sequence[Column], rows: Sequence[Row], total: Row | None = None, empty: str = "") -> Node:
    """Fills the rest of its view. `total` stays in sight under the rows."""
    options = {
        "pinnedBottomRowData": [total] if total else [],
        **CALM,
        "suppressColumnVirtualisation": True,
        "getRowClass": {"function": "rowLook(params)"},
        "localeText": {"noRowsToShow": empty or "Nothing to list"},
    }
    every_column = {
        "cellDataType": False,
        "resizable": False,
        "valueFormatter": {"function": "cellText(params)"},
        "tooltipValueGetter": {"function": "cellHint(params)"},
    }
    table = AgGrid(
        id=f"grid-{name}",
        columnDefs=list(columns),
        rowData=list(rows),
        defaultColDef=every_column,
        dashGridOptions=options,
        eventListeners=_LISTENERS,
        style={"height": None},
    )
    named: Mapping[str, Any] = {"data-grid": f"grid-{name}"}
    return html.Div(table, className="data-grid", key=name, **named)
