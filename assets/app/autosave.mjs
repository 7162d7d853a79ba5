// The case and the user's preferences survive in the browser. docs/formats.md describes what is stored.

import { notify, state, subscribe } from "./store.mjs";

const CASE = "simlab.case";
const UNSAVED = "simlab.unsaved";
const PREFERENCES = "simlab.preferences";
const KEPT = ["picture", "defaults", "automatic", "dockHeight", "launch"];
let warned = false;

/** Storage can be full or switched off, and then the work gives null. */
export function attempt(work) {
  try {
    return work();
  } catch {
    return null;
  }
}

/** This tab's own case if it has one, so that two tabs do not swap cases on reload. */
export const savedCase = () => attempt(() => sessionStorage.getItem(CASE) ?? localStorage.getItem(CASE));

export function savedPreferences() {
  const saved = attempt(() => JSON.parse(localStorage.getItem(PREFERENCES))) ?? {};
  return Object.fromEntries(KEPT.filter((key) => key in saved).map((key) => [key, saved[key]]));
}

/** If the case does not fit, its name is stored beside the older case, so that a reload can own up. */
function storeIn(name) {
  const store = (work) => attempt(() => (work(window[name]), true));
  if (store((storage) => (storage.removeItem(UNSAVED), storage.setItem(CASE, state.case)))) return true;
  if (!store((storage) => storage.setItem(UNSAVED, state.name))) store((storage) => storage.removeItem(CASE));
  return false;
}

function saveCase() {
  const stored = ["localStorage", "sessionStorage"].map(storeIn).every(Boolean);
  if (!stored && (!warned || state.opened)) {
    const text = "This case is too large for the browser's autosave, or storage is off. Use File, Save to keep it.";
    setTimeout(() => notify(text, { look: "bad" }));
  }
  warned = !stored;
}

function admitLoss() {
  const name = attempt(() => {
    const own = (sessionStorage.getItem(CASE) ?? sessionStorage.getItem(UNSAVED)) !== null;
    return (own ? sessionStorage : localStorage).getItem(UNSAVED);
  });
  if (name === null) return;
  const lost = `${name ? `“${name}”` : "Your last case"} was too large for the browser's autosave`;
  notify(`${lost}, so this is an earlier case. Use File, Open to carry on from your own file.`, { look: "bad" });
}

export function startAutosave() {
  let saved = state.case;
  admitLoss();
  subscribe((changes) => {
    if ("case" in changes && state.case !== saved) {
      saved = state.case;
      saveCase();
    }
    if (KEPT.some((key) => key in changes)) {
      const preferences = Object.fromEntries(KEPT.map((key) => [key, state[key]]));
      attempt(() => localStorage.setItem(PREFERENCES, JSON.stringify({ ...savedPreferences(), ...preferences })));
    }
  });
}
