// What simlab/ui/grid.py names in its grids. dash-ag-grid looks these up on the window.

const run = ({ action, ...values }) => window.simlab.app.run(action, values);
const select = (data) => data?.ref && run({ action: "select", kind: data.ref[0], id: data.ref[1] });

window.dashAgGridFunctions = {
  ...window.dashAgGridFunctions,
  cellText: ({ data, colDef, value }) => data?.[`${colDef.field}_text`] ?? value ?? "",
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
