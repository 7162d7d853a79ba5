// The user's preferences survive in the browser.

import { attempt } from "./autosave.mjs";
import { state, subscribe } from "./store.mjs";

const PREFERENCES = "simlab.preferences";
const KEPT = ["picture", "defaults", "automatic", "sheetShare", "launch"];

export function savedPreferences() {
  const saved = attempt(() => JSON.parse(localStorage.getItem(PREFERENCES))) ?? {};
  return Object.fromEntries(KEPT.filter((key) => key in saved).map((key) => [key, saved[key]]));
}

/** Only what this tab changes is written, so that it does not undo what another tab has set. */
export function keepPreferences() {
  const known = Object.fromEntries(KEPT.map((key) => [key, JSON.stringify(state[key])]));
  subscribe((changes) => {
    for (const key of KEPT.filter((each) => each in changes)) {
      const text = JSON.stringify(state[key]);
      if (text === known[key]) continue;
      known[key] = text;
      attempt(() => localStorage.setItem(PREFERENCES, JSON.stringify({ ...savedPreferences(), [key]: state[key] })));
    }
  });
}
