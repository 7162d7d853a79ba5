// Moves the earlier work that release 0.1 kept in local storage to the shelf, which leaves that room to autosave.

import { summaryOf } from "../share/summary.mjs";
import { attempt } from "./autosave.mjs";
import { newId } from "./database.mjs";
import { storeMissing } from "./shelf.mjs";

const EARLIER = "simlab.earlier";

export async function migrateEarlierWork() {
  const earlier = attempt(() => JSON.parse(localStorage.getItem(EARLIER)));
  if (!Array.isArray(earlier)) return;
  const entries = earlier.filter((old) => typeof old?.case === "string").map(entryOf);
  try {
    await storeMissing(entries);
    localStorage.removeItem(EARLIER);
  } catch {
    // The list stays where it is, for the next visit to try again.
  }
}

function entryOf(old) {
  const summary = attempt(() => summaryOf(sceneOf(JSON.parse(old.case)))) ?? summaryOf(sceneOf({}));
  return { id: newId(), name: String(old.name ?? ""), at: Number(old.at) || 0, case: old.case, step: null, ...summary };
}

/** As much of a scene as a case file gives without being solved. */
function sceneOf({ buses = [], lines = [], generators = [], loads = [], storage = [] }) {
  const ofKind = (kind, devices) => devices.map(({ bus }) => ({ kind, bus }));
  return {
    buses: buses.map(({ id, x = 0, y = 0 }) => ({ id, x, y, states: [{}] })),
    lines,
    devices: [...ofKind("generator", generators), ...ofKind("load", loads), ...ofKind("storage", storage)],
  };
}
