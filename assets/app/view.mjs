// Keeps the diagram and the panels in step with the state. simlab/ui/view.py reads what `view` returns.

import { isOnPage } from "../diagram/wording.mjs";
import { RETRY_MS, connected, isExplained, post } from "./server.mjs";
import { abandon, followWork } from "./slow.mjs";
import { state, subscribe, update } from "./store.mjs";

const SHARED = ["case", "solved", "found", "status", "automatic", "selection", "period", "options", "experiment"];
const PRESENTING = ["concealed", "guessing", "chartType"];
/** What else each of Python's regions depends on. */
const REGIONS = {
  inspector: ["page", "defaults", "tab"],
  "sheet-view": ["tab", "previous", "pinned", "lesson"],
  lesson: ["lesson", "tab"],
  dialog: ["dialog", "address"],
  game: ["game", "address"],
  scene: [],
};
const sent = new Map();
/** The regions that are being asked for. */
const asking = new Set();

export const view = (more = []) =>
  Object.fromEntries([...SHARED, ...PRESENTING, ...more].map((key) => [key, state[key]]));

/** What to ask for, or null for a region that needs nothing. An edit's answer has the scene for some periods. */
function wanted(region) {
  if (state.game && !["game", "dialog"].includes(region)) return null;
  const idle = region === "scene" ? isOnPage(state.scene, state.period) : region in state && !state[region];
  return idle ? null : view(REGIONS[region]);
}

const isSame = (a, b) => a === b || (a && b && Object.keys(a).every(
  (key) => a[key] === b[key] || (key !== "case" && JSON.stringify(a[key]) === JSON.stringify(b[key]))));

function refresh() {
  if (!state.scene) return;
  for (const region of Object.keys(REGIONS)) {
    const asked = wanted(region);
    if (isSame(sent.get(region) ?? null, asked)) continue;
    sent.set(region, asked);
    abandon(region);
    if (!asked) show(region, null);
    else if (!asking.has(region)) draw(region);
  }
}

function show(region, children) {
  if (region === "scene") {
    if (children?.page && isSame(sent.get(region), wanted(region))) update({ scene: children });
    return;
  }
  const dialog = children ? { children, is_open: true } : { is_open: false };
  window.dash_clientside.set_props(region, region === "dialog" ? dialog : { children });
}

function markAsking(region, isAsking) {
  asking[isAsking ? "add" : "delete"](region);
  document.getElementById(region)?.toggleAttribute("data-loading", isAsking);
}

/** One request for a region at a time, so that dragging a slider cannot pile them up. */
async function draw(region) {
  markAsking(region, true);
  let [asked, answer] = [null, null];
  try {
    while (sent.get(region) && sent.get(region) !== asked) {
      asked = sent.get(region);
      const response = await post("draw", { region, view: asked });
      answer = isExplained(response) ? { result: await response.text() } : await response.json();
    }
    connected(true);
    if (sent.get(region) !== asked) return;
    if (answer.pending) followWork(region, asked, (children) => show(region, children));
    else show(region, answer.result);
  } catch {
    connected(false);
    clearTimeout(retry);
    retry = setTimeout(() => refreshSoon({ afresh: true }), RETRY_MS);
  } finally {
    markAsking(region, false);
  }
}

let timer = null;
let retry = null;

/** After the next paint, so that building a panel never holds up the diagram. */
function refreshSoon({ afresh = false } = {}) {
  if (afresh) for (const [region, asked] of sent) if (asked) sent.set(region, { ...asked, stale: true });
  const go = () => {
    timer = null;
    refresh();
  };
  timer ??= document.hidden ? setTimeout(go) : requestAnimationFrame(() => setTimeout(go));
}

export const isRefreshing = () => timer !== null || asking.size > 0;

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
