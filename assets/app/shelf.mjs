// The recent cases that File, Earlier work lists. Each tab writes only to the entry named by its `state.work`.

import { download } from "../export/index.mjs";
import { summaryOf } from "../share/summary.mjs";
import { inStore, resultOf } from "./database.mjs";
import { notify, state } from "./store.mjs";

const MOST_CASES = 50;
const MOST_CHARACTERS = 200e6;

export const hasOwnWork = () => state.own && state.scene.buses.length > 0;

/** The open case as an entry. */
export function openEntry(at = Date.now()) {
  const step = state.lesson ? state.lesson.step + 1 : null;
  return { id: state.work, name: state.name, at, case: state.case, step, ...summaryOf(state.scene) };
}

/** Newest first, and each text once. */
export async function shelved() {
  const entries = await inStore("cases", "readonly", async (store) => resultOf(store.index("age").getAll()));
  const newestFirst = entries.toReversed();
  return newestFirst.filter((entry) => entry === newestFirst.find((other) => other.case === entry.case));
}

export const findEntry = (id) => inStore("cases", "readonly", async (store) => resultOf(store.get(id)));

export const storeEntry = (entry) => inStore("cases", "readwrite", (store) => put(store, entry));

/** Store those whose text is not there already. */
export const storeMissing = (entries) => inStore("cases", "readwrite", async (store) => {
  for (const entry of entries) {
    const copies = await copiesOf(store, entry);
    if (!copies.length) await put(store, entry);
  }
});

export const forget = (entry) => inStore("cases", "readwrite", async (store) => {
  for (const copy of await copiesOf(store, entry)) store.delete(copy.id);
});

/** Make sure of the open case before another takes its place. Resolves to whether it is kept. */
export async function shelve() {
  const entry = openEntry();
  try {
    await storeMissing([entry]);
    return true;
  } catch {
    const offer = { label: "Download it", run: () => download(new Blob([entry.case]), "market.json") };
    notify("The browser could not keep your last case: its storage is full or switched off.", { look: "bad", offer });
    return false;
  }
}

async function copiesOf(store, entry) {
  const sameSize = await resultOf(store.index("size").getAll(entry.case.length));
  return sameSize.filter((other) => other.case === entry.case);
}

/** The oldest entries make room. Only the index is read, since the cases may be large. */
async function put(store, entry) {
  store.put({ ...entry, size: entry.case.length });
  const walk = store.index("age").openKeyCursor(null, "prev");
  let [count, characters] = [0, 0];
  for (let cursor = await resultOf(walk); cursor; cursor = await resultOf(walk)) {
    const [, size] = cursor.key;
    count += 1;
    characters += size;
    const surplus = count > MOST_CASES || characters > MOST_CHARACTERS;
    if (surplus && cursor.primaryKey !== entry.id) store.delete(cursor.primaryKey);
    cursor.continue();
  }
}
