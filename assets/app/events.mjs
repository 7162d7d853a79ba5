// Turns clicks on anything with `data-action`, keys and dropped files into actions.

import { run } from "./actions.mjs";
import { app } from "./app.mjs";
import { openFiles } from "./files.mjs";
import { dropped } from "../import/gather.mjs";
import { presentingAction, releaseFocus } from "../present/present.mjs";
import { isEmbedded } from "../share/links.mjs";
import { state, update } from "./store.mjs";
import { restoreTheme } from "./theme.mjs";

/** These work while typing too; the rest would steal a key from the field. */
const WHILE_TYPING = ["save", "open", "solve"];

function click(event) {
  const item = event.target.closest("[data-action], .dropdown-item");
  const source = item?.matches("[data-action]") ? item : item?.querySelector("[data-action]");
  if (source && app.canvas) run(source.dataset.action, JSON.parse(source.dataset.arguments ?? "{}"));
}

function keysOf(event) {
  const letter = /^[a-z]$/i.test(event.key);
  const held = [(event.ctrlKey || event.metaKey) && "Mod", event.altKey && "Alt", letter && event.shiftKey && "Shift"];
  return [...held.filter(Boolean), letter ? event.key.toUpperCase() : event.key].join("+");
}

function key(event) {
  // The dialog closes itself too, but a redrawing that is on its way would open it again.
  if (event.key === "Escape" && !event.defaultPrevented && state.dialog) return update({ dialog: null });
  const usual = app.boot?.keys[keysOf(event)];
  const name = state.presenting ? presentingAction(event, usual) : usual;
  if (!name || event.defaultPrevented || !state.scene || document.querySelector(".modal, .dropdown-menu.show")) return;
  const { target } = event;
  const typing = target.matches("textarea, input:not([type=checkbox], [type=radio], [type=range]), [contenteditable]");
  // A field with nothing half-typed has nothing of its own to undo.
  const history = ["undo", "redo"].includes(name) && target.dataset.settled === "true";
  const finding = name === "find" && event.key !== "/";
  const clicker = state.presenting && ["PageUp", "PageDown", "Escape"].includes(event.key);
  if (typing && !clicker && !history && !finding && !WHILE_TYPING.includes(name)) return;
  if (target.matches("select") && !clicker && !event.ctrlKey && !event.metaKey) return;
  if (name === "nudge" && target.closest("#sheet, #header, .splitter, input")) return;
  event.preventDefault();
  run(name, { key: event.key });
}

function drop(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  if (event.type === "drop" && event.dataTransfer.files[0]) openFiles(dropped(event.dataTransfer));
}

/** Rows of cells that no field or grid takes are a table to import. */
function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (event.defaultPrevented || event.target.closest?.("input, textarea, .data-grid, .modal")) return;
  if (/[\t,;].*\r?\n./.test(text)) openFiles([["Pasted cells.tsv", new Blob([text])]], { preview: true });
}

export function listen() {
  restoreTheme();
  document.addEventListener("click", click);
  if (isEmbedded()) return;
  document.addEventListener("click", releaseFocus);
  document.addEventListener("keydown", key);
  document.addEventListener("dragover", drop);
  document.addEventListener("drop", drop);
  addEventListener("paste", paste);
}
