// The editable table of simlab/ui/tabs/data.py. The grid never changes its own data: each entry is an edit.

import { app } from "../app/app.mjs";
import { state, update, useApp } from "../app/store.mjs";
import { h, useEffect, useRef } from "../widgets/react.mjs";

const order = new Intl.Collator(undefined, { numeric: true });
/** What was last entered, as {id, key, text, error}. It stands in its cell until the case has it. */
const entryAt = ({ data, colDef }) =>
  (state.entry?.id === data?.id && state.entry?.key === colDef.field ? state.entry : null);

function setEntry(api, entry) {
  update({ entry });
  if (api && !api.isDestroyed()) api.refreshCells({ force: true });
}

async function send(api, entry, cells) {
  const before = state.case;
  setEntry(api, entry);
  const answer = await app.edit({ op: "cells", kind: api.getGridOption("context").kind, ...cells }, { quiet: true });
  if (answer?.error && (api.isDestroyed() || state.entry !== entry)) app.notify(answer.error, { look: "bad" });
  else if (answer?.error) setEntry(api, { ...entry, error: answer.error });
  else if (state.entry === entry && state.case === before) setEntry(api, null);
}

/** The cells land from the focused one on, in the order in which the rows are sorted. */
function paste(api, text) {
  const focus = api.getFocusedCell();
  const [ids, all] = [[], api.getAllDisplayedColumns()];
  api.forEachNodeAfterFilterAndSort((row, index) => index >= focus.rowIndex && ids.push(row.data.id));
  const keys = all.slice(all.indexOf(focus.column)).map((column) => column.getColId());
  send(api, { id: ids[0], key: keys[0] }, { ids, keys, pasted: text });
}

window.dashAgGridFunctions = {
  ...window.dashAgGridFunctions,
  sheetText: (cell) => entryAt(cell)?.text ?? cell.value,
  sheetRefused: (cell) => Boolean(entryAt(cell)?.error),
  sheetOrder: (a, b) => (a === "") - (b === "") || a - b || order.compare(a, b),
  sheetEdit({ api, data: { id }, colDef: { field: key }, newValue, oldValue }) {
    const value = newValue ?? "";
    if (value === oldValue) return setEntry(api, null);
    send(api, { id, key, text: String(value) }, { ids: [id], keys: [key], value });
  },
  sheetClick({ data, colDef, context }) {
    if (colDef.field === "id") app.run("select", { kind: context.kind, id: data.id });
  },
  sheetUpdated({ api }) {
    if (state.entry && !state.entry.error && !state.busy) setEntry(api, null);
  },
};

/** Says why an entry was refused, and takes the pastes and keys of the grid beside it. */
export function SheetMessage({ grid }) {
  const self = useRef();
  const error = useApp("entry")?.error;
  const api = () => window.dash_ag_grid.getApi(grid);
  const forget = () => state.entry && setEntry(document.querySelector(`#${grid} .ag-root`) && api(), null);
  useEffect(() => void forget(), [useApp("epoch")]);
  useEffect(() => {
    const inGrid = () => document.activeElement.closest(`#${grid} .ag-cell`);
    function onPaste(event) {
      const text = event.clipboardData.getData("text/plain");
      if (!inGrid() || !text || (api().getEditingCells().length && !/[\t\n]/.test(text.trim()))) return;
      event.preventDefault();
      api().stopEditing(true);
      paste(api(), text);
    }
    // Delete, or a letter, is meant for the cell and not for the diagram.
    function onKey(event) {
      if (!event.target.closest(".sheet .data-grid") || event.ctrlKey || event.metaKey) return;
      event.stopPropagation();
      if (event.key === "Escape") forget();
    }
    const root = self.current.closest("#react-entry-point");
    document.addEventListener("paste", onPaste);
    root.addEventListener("keydown", onKey);
    return () => {
      document.removeEventListener("paste", onPaste);
      root.removeEventListener("keydown", onKey);
      update({ entry: null });
    };
  }, [grid]);
  return h("p", { ref: self, role: "status", className: `sheet-message${error ? " bad" : ""}` },
    error ?? "Type in a cell, or paste from a spreadsheet.");
}
