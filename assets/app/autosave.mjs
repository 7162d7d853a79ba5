// The open case survives a reload, and the user's own work goes to the shelf. docs/formats.md describes what is stored.

import { findEntry, hasOwnWork, openEntry, storeEntry, storeMissing } from "./shelf.mjs";
import { notify, state, subscribe } from "./store.mjs";

const CASE = "simlab.case";
const UNSAVED = "simlab.unsaved";
const WORK = "simlab.work";
const FAILED = "Autosave failed: the browser's storage is full or switched off.";
const UNLISTED = "The browser cannot keep earlier work: its storage is full or switched off.";
let warned = false;

/** Storage can be full or switched off, and then the work gives null. */
export function attempt(work) {
  try {
    return work();
  } catch {
    return null;
  }
}

function readFrom(name) {
  const [text, unsaved, work] = [CASE, UNSAVED, WORK].map((key) => attempt(() => window[name].getItem(key)));
  if (text === null && unsaved === null) return null;
  return { text, unsaved, ...attempt(() => JSON.parse(work)) };
}

/**
 * This tab's own case if it has one, or else the last of any tab, as {text, own, work, entry, at, lost}.
 * `entry` and `at` find it on the shelf. `lost` is the name of a later case that could not be stored.
 */
export async function savedCase() {
  const ofThisTab = readFrom("sessionStorage");
  const { unsaved = null, work, ...saved } = ofThisTab ?? readFrom("localStorage") ?? {};
  // A duplicated tab is given a copy of the session's storage, and must not write to the first tab's entry.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  if (ofThisTab && reloaded) saved.work = work;
  if (unsaved === null) return saved;
  const entry = saved.entry && await findEntry(saved.entry).catch(() => null);
  if (!entry) return { ...saved, work: null, lost: unsaved };
  return { ...saved, text: entry.case, lost: entry.at < saved.at ? unsaved : undefined };
}

/** Gives "case" if the case fits, "note" if only the note of its place on the shelf does, or else null. */
function storeIn(name, place) {
  const remove = (key) => attempt(() => window[name].removeItem(key));
  const set = (key, text) => attempt(() => (window[name].setItem(key, text), true));
  const note = JSON.stringify({ work: state.work, own: state.own, ...place });
  [UNSAVED, WORK].forEach(remove);
  if (set(CASE, state.case) && set(WORK, note)) return "case";
  // The older case stays if there is room, in case the shelf fails too.
  const setNote = () => set(UNSAVED, state.name) && set(WORK, note);
  if (setNote()) return "note";
  remove(CASE);
  return setNote() ? "note" : null;
}

/** Gives the entry that it puts on the shelf, if any. */
function saveCase() {
  const at = Date.now();
  const stored = ["localStorage", "sessionStorage"].map((name) => storeIn(name, { entry: state.work, at }));
  const fits = stored.every((what) => what === "case");
  if (fits && !hasOwnWork()) return null;
  const entry = openEntry(at);
  storeEntry(entry).then(
    () => warn(stored.every(Boolean) ? null : FAILED),
    () => warn(fits ? UNLISTED : FAILED),
  );
  return entry;
}

/** Once for each case, until saving works again. */
function warn(problem) {
  if (problem && (!warned || state.opened)) notify(`${problem} Use File, Save to keep this case.`, { look: "bad" });
  warned = Boolean(problem);
}

function admitLoss(name) {
  const lost = `The browser had no room for the latest ${name ? `“${name}”` : "version of your case"}`;
  notify(`${lost}, so this is an earlier case. Use File, Open to carry on from your own file.`, { look: "bad" });
}

/** `saved` is from `savedCase`, and `restored` says whether that is the open case. */
export function startAutosave(saved, restored) {
  if (saved.lost !== undefined) admitLoss(saved.lost);
  if (restored) adopt(saved);
  let text = state.case;
  let entry = null;
  subscribe((changes) => {
    if (!("case" in changes)) return;
    // A slow solve brings the prices after the case.
    const priced = entry && state.solved && openEntry().about !== entry.about;
    if (state.case === text && !priced) return;
    text = state.case;
    entry = saveCase();
  });
}

/** Make the restored case this tab's, whatever other tabs save later. */
function adopt(saved) {
  storeIn("sessionStorage", { entry: saved.entry, at: saved.at });
  if (hasOwnWork()) storeMissing([openEntry(saved.at)]).catch(() => warn(UNLISTED));
}
