// Still versions of the parts of a view that draw only what fits on screen.

import { node, patch } from "../diagram/svg.mjs";
import { chartLabels } from "../tabs/chart-labels.mjs";

const CHART = { width: 800, height: 330 };
const ROW_HEIGHT = 20;
/** XML has no way to write these characters. */
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;
const MOST_ROWS = 24;

/** The plotly chart redrawn in the shape of a slide. */
export async function chartFor(live) {
  const plot = live.querySelector(".js-plotly-plot");
  if (!plot?.data) throw new Error("The chart is still being drawn; try again.");
  const { rows = 0, size = {} } = plot.layout.meta ?? {};
  const shape = { ...CHART, height: Math.max(CHART.height, ROW_HEIGHT * rows), ...size };
  const { data, layout } = structuredClone({ data: plot.data, layout: plot.layout });
  const still = Object.assign(document.createElement("div"), { className: "export-sheet" });
  document.body.append(still);
  try {
    await window.Plotly.newPlot(still, data, { ...layout, ...shape, autosize: false }, { staticPlot: true });
    const address = await window.Plotly.toImage(still, { format: "svg", ...shape });
    const text = decodeURIComponent(address.slice(address.indexOf(",") + 1)).replace(FORBIDDEN, "");
    const svg = document.importNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement, true);
    svg.setAttribute("class", "still-chart");
    const labels = svg.appendChild(document.createElementNS(svg.namespaceURI, "g"));
    patch(labels, [node("g", {}, chartLabels(still))]);
    return svg;
  } finally {
    window.Plotly.purge(still);
    still.remove();
  }
}

/** The grid's first rows, as sorted on screen, and its totals. */
export function tableFor(live, most = MOST_ROWS) {
  const api = live.querySelector(".ag-root-wrapper") && window.dash_ag_grid.getApi(live.dataset.grid);
  if (!api) throw new Error("The table is still being drawn; try again.");
  const columns = api.getAllDisplayedColumns().map((column) => column.getColDef()).filter((c) => c.headerName);
  const table = Object.assign(document.createElement("table"), { className: "still-table" });
  const addRow = (tag, textOf, className = "") => {
    const row = Object.assign(table.insertRow(), { className });
    for (const column of columns) {
      const look = column.type === "rightAligned" ? "number" : column.wrapText ? "prose" : "";
      row.append(Object.assign(document.createElement(tag), { textContent: textOf(column), className: look }));
    }
  };
  const addData = (data, look) => addRow("td", ({ field }) => data[`${field}_text`] ?? data[field] ?? "", look);
  addRow("th", (column) => column.headerName);
  const count = api.getDisplayedRowCount();
  for (let n = 0; n < Math.min(count, most); n++) addData(api.getDisplayedRowAtIndex(n).data);
  if (count > most) {
    addData({ [columns[0].field]: `and ${(count - most).toLocaleString("en")} more` }, "muted");
  }
  for (const total of api.getGridOption("pinnedBottomRowData") ?? []) addData(total, "total");
  return table;
}
