// The case and the user's preferences survive in the browser. docs/formats.md describes what is stored.

import { notify, state, subscribe } from "./store.mjs";

const CASE = "simlab.case";
const PREFERENCES = "simlab.preferences";
const KEPT = ["defaults", "automatic", "dockHeight", "launch"];
let warned = false;

function attempt(work) {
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

function saveCase() {
  const stored = attempt(() => {
    localStorage.setItem(CASE, state.case);
    sessionStorage.setItem(CASE, state.case);
    return true;
  });
  if (!stored && !warned) {
    const text = "This case is too large for the browser's autosave, or storage is off. Use File, Save to keep it.";
    setTimeout(() => notify(text, { look: "bad" }));
  }
  warned = !stored;
}

export function startAutosave() {
  let saved = state.case;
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
