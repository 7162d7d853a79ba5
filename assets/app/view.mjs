// Keeps the diagram and the panels in step with the state. Python's `Context` reads what `view` returns.

import { state, subscribe } from "./store.mjs";

const SHARED = ["case", "solved", "status", "automatic", "selection", "period", "options", "experiment"];
/** What else each of Python's regions depends on. */
const REGIONS = {
  "inspector-view": ["page", "defaults"],
  "dock-view": ["tab", "previous"],
  "dialog-view": ["dialog"],
};
const sent = new Map();

export const view = (more = []) => Object.fromEntries([...SHARED, ...more].map((key) => [key, state[key]]));

function refresh() {
  if (!state.scene) return;
  for (const [store, more] of Object.entries(REGIONS)) {
    const data = store === "dialog-view" && !state.dialog ? { dialog: null } : view(more);
    const text = JSON.stringify(data);
    if (text === (sent.get(store) ?? '{"dialog":null}')) continue;
    sent.set(store, text);
    window.dash_clientside.set_props(store, { data: { ...data, sent: performance.now() } });
  }
}

let timer = null;

/** After the next paint, so that building a panel never holds up the diagram. */
export function refreshSoon({ afresh = false } = {}) {
  if (afresh) sent.clear();
  const go = () => {
    timer = null;
    refresh();
  };
  timer ??= document.hidden ? setTimeout(go) : requestAnimationFrame(() => setTimeout(go));
}

export const isRefreshing = () => timer !== null;

export function follow(canvas) {
  subscribe((changes) => {
    if (state.scene && ("scene" in changes || "overlays" in changes)) {
      canvas.show(state.overlays.at(-1) ?? state.scene, { fit: Boolean(changes.opened) });
    }
    if ("selection" in changes) canvas.setSelection(state.selection);
    if ("period" in changes) canvas.setPeriod(state.period);
    if ("name" in changes) document.title = state.name ? `${state.name} · SimLab` : "SimLab";
    refreshSoon();
  });
}
