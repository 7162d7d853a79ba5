// The user's earlier cases, kept in the browser whenever something else takes their place.

import { download } from "../export/index.mjs";
import { attempt } from "./autosave.mjs";
import { notify, state } from "./store.mjs";

const KEY = "simlab.earlier";
const MOST = 12;

/** Newest first, each {name, at, case}. */
export function shelved() {
  return attempt(() => JSON.parse(localStorage.getItem(KEY)).filter((entry) => typeof entry.case === "string")) ?? [];
}

export function storeShelf(entries) {
  return attempt(() => localStorage.setItem(KEY, JSON.stringify(entries))) !== null;
}

/** Keep the open case, if it is the user's own work. Older ones make room for it. */
export function shelve() {
  if (!state.own || !state.scene?.buses.length) return;
  const { name, case: text } = state;
  const entries = [{ name, at: Date.now(), case: text }, ...shelved().filter((entry) => entry.case !== text)];
  for (let count = MOST; count > 0; count -= 1) if (storeShelf(entries.slice(0, count))) return;
  const offer = { label: "Download it", run: () => download(new Blob([text]), "market.json") };
  setTimeout(() => notify("The browser has no room to keep your last case.", { look: "bad", offer }));
}
