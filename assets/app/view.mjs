// Keeps the diagram and the panels in step with the state. simlab/ui/view.py reads what `view` returns.

import { RETRY_MS, connected } from "./server.mjs";
import { abandon, followWork } from "./slow.mjs";
import { state, subscribe } from "./store.mjs";

const SHARED = ["case", "solved", "found", "status", "automatic", "selection", "period", "options", "experiment"];
const PRESENTING = ["concealed", "guessing", "chartType"];
/** What else each of Python's regions depends on. */
const REGIONS = {
  inspector: ["page", "defaults", "tab"],
  "sheet-view": ["tab", "previous", "pinned", "lesson"],
  lesson: ["lesson", "tab"],
  dialog: ["dialog", "address"],
};
const sent = new Map();
const latest = new Map();

export const view = (more = []) =>
  Object.fromEntries([...SHARED, ...PRESENTING, ...more].map((key) => [key, state[key]]));

function refresh() {
  if (!state.scene) return;
  for (const [region, more] of Object.entries(REGIONS)) {
    const idle = region in state && !state[region];
    const data = idle ? { [region]: null } : view(more);
    const text = JSON.stringify(data);
    if (text === (sent.get(region) ?? JSON.stringify({ [region]: null }))) continue;
    sent.set(region, text);
    abandon(region);
    latest.set(region, { ...data, sent: performance.now() });
    window.dash_clientside.set_props(`${region}-view`, { data: latest.get(region) });
  }
}

/** Python answers a region that it cannot draw at once with the time at which it was asked. */
function followIfSlow(response) {
  for (const [region, asked] of latest) {
    if (response?.[`${region}-slow`]?.data !== asked.sent) continue;
    followWork(region, asked, (children) => window.dash_clientside.set_props(region, { children }));
  }
}

let timer = null;
let retry = null;

/** After the next paint, so that building a panel never holds up the diagram. */
function refreshSoon({ afresh = false } = {}) {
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
    refreshSoon({ afresh: changes.offline === false });
  });
}

/** Dash calls these as its callbacks, which draw the panels, succeed or fail. */
export const hooks = {
  request_post(_, response) {
    connected(true);
    followIfSlow(response);
  },
  callback_resolved(callback, result) {
    if (!result.error || callback.clientside_function) return;
    connected(false);
    clearTimeout(retry);
    retry = setTimeout(() => refreshSoon({ afresh: true }), RETRY_MS);
  },
};
