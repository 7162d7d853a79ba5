// Opening and saving. Saving needs no server, so work can be kept even when it has gone away.

import { download } from "../export/index.mjs";
import { edit } from "./editing.mjs";
import { notify, state, update } from "./store.mjs";

const OPENS = ".json,.xlsx,.xlsm,.xls,.csv,.tsv,.txt,.m";

export function chooseFile() {
  const input = Object.assign(document.createElement("input"), { type: "file", accept: OPENS });
  input.onchange = () => input.files[0] && openFile(input.files[0]);
  input.click();
}

/** As in simlab/files/guards.py. */
const MAX_FILE_MB = 20;

export function openFile(file) {
  if (file.size > MAX_FILE_MB * 1e6) {
    const message = `${file.name} is over ${MAX_FILE_MB} MB, the most SimLab opens. Use a smaller case.`;
    return notify(message, { look: "bad" });
  }
  const reader = new FileReader();
  reader.onerror = () => notify(`Could not read ${file.name}. Choose a file, not a folder.`, { look: "bad" });
  reader.onload = () => edit({ op: "open", name: file.name, content: reader.result.split(",").at(-1).replace("data:", "") });
  reader.onloadend = () => update({ reading: false });
  update({ reading: true });
  reader.readAsDataURL(file);
}

export const fileName = (suffix) => `${state.name.replace(/[\\/:*?"<>|]+/g, " ").trim() || "market"}.${suffix}`;

export const saveCase = () => download(new Blob([state.case], { type: "application/json" }), fileName("json"));
