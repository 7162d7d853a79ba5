// What simlab/ui/parts/grid.py names in its grids. dash-ag-grid looks these up on the window.

const run = ({ action, ...values }) => window.simlab.app.run(action, values);
const select = (data) => data?.ref && run({ action: "select", kind: data.ref[0], id: data.ref[1] });
const cellText = ({ data, colDef, value }) => data?.[`${colDef.field}_text`] ?? value ?? "";
const SCROLLBAR = 16;
const fitted = new WeakSet();

/** The width of a column's title and longest figure, in the type that the grid has now. */
function figureWidth(grid, colDef, rows) {
  const texts = rows.map((data) => String(cellText({ data, colDef, value: data[colDef.field] })));
  const longest = texts.reduce((best, text) => (text.length > best.length ? text : best), "");
  const widths = [[longest, "data"], [colDef.headerName, "header"]].map(([textContent, part]) => {
    const ruler = grid.appendChild(Object.assign(document.createElement("span"), { textContent }));
    ruler.style.cssText = `position: fixed; inset: 0 auto auto 0; white-space: pre; font-weight: 700;
      font-size: var(--ag-${part}-font-size); padding-inline: var(--ag-cell-horizontal-padding)`;
    const { width } = ruler.getBoundingClientRect();
    ruler.remove();
    return width;
  });
  return Math.ceil(Math.max(...widths)) + 3;
}

/** Each column gets what its figures need, then a share of what is left. If room is short, the most `spare` go. */
function fitColumns({ api }) {
  const grid = !api.isDestroyed() && document.querySelector(`[grid-id="${api.getGridId()}"]`)?.closest(".data-grid");
  if (!grid?.clientWidth) return;
  // A header that is still mounting would miss the change.
  if (!grid.querySelector(".ag-header-cell-text")) return void requestAnimationFrame(() => fitColumns({ api }));
  const rows = [...api.getGridOption("rowData") ?? [], ...api.getGridOption("pinnedBottomRowData") ?? []];
  const type = Math.max(1, parseFloat(getComputedStyle(document.documentElement).fontSize) / 18);
  const columns = api.getColumns().map((column) => {
    const colDef = column.getColDef();
    const least = colDef.type ? figureWidth(grid, colDef, rows) : (colDef.width ?? colDef.minWidth) * type;
    const [colId, grow, spare] = [column.getColId(), colDef.flex ?? 0, Number(colDef.context?.spare ?? 0)];
    return { colId, grow, spare, least: Math.max(least, column.getMinWidth()) };
  });
  const sum = (some, key) => some.reduce((total, column) => total + column[key], 0);
  const room = grid.clientWidth - SCROLLBAR;
  let kept = columns;
  for (const spare of columns.filter((column) => column.spare).sort((a, b) => b.spare - a.spare)) {
    if (sum(kept, "least") > room) kept = kept.filter((column) => column !== spare);
  }
  const share = Math.max(0, room - sum(kept, "least")) / (sum(kept, "grow") || 1);
  const state = columns.map((column) => ({
    colId: column.colId, hide: !kept.includes(column), flex: null,
    width: Math.floor(column.least + column.grow * share),
  }));
  api.applyColumnState({ state });
}

/** dash-ag-grid adds its listeners too late to hear the first drawing, so the first cell drawn asks for the fit. */
function fitNewRows({ api }) {
  const rows = api?.getGridOption("rowData");
  if (!rows || fitted.has(rows)) return;
  fitted.add(rows);
  requestAnimationFrame(() => fitColumns({ api }));
}

window.dashAgGridFunctions = {
  ...window.dashAgGridFunctions,
  cellText(params) {
    fitNewRows(params);
    return cellText(params);
  },
  fitColumns,
  cellHint: ({ data, colDef }) => data?.[`${colDef.field}_hint`],
  rowLook: ({ data }) => data?.look,
  clickCell({ data, event }) {
    if (!event.target.closest("button")) select(data);
  },
  pressCell({ data, colDef, value, event }) {
    if (event.key !== "Enter" || event.target.closest("button")) return;
    if (colDef.cellRenderer === "ActionCell" && value) run(value);
    else select(data);
  },
};

window.dashAgGridComponentFunctions = {
  ...window.dashAgGridComponentFunctions,
  ActionCell({ value, label }) {
    const props = { type: "button", className: "button link", tabIndex: -1, onClick: () => run(value) };
    return value ? window.React.createElement("button", props, label) : null;
  },
};
