// Edits, undo and redo. They run one at a time, so each sees the case and the selection that the last one left.

import { isEqual } from "../diagram/reuse.mjs";
import { hasView } from "../tabs/tabs.mjs";
import { newId } from "./database.mjs";
import { ask } from "./server.mjs";
import { hasOwnWork, shelve } from "./shelf.mjs";
import { abandon, followWork } from "./slow.mjs";
import { notify, state, update } from "./store.mjs";
import { view } from "./view.mjs";

const OPENERS = ["new", "open", "example", "link", "lesson", "restore"];
const HISTORY_CHARACTERS = 50e6;
const queue = [];
let lastSeries = null;

/**
 * Apply an edit (see simlab/ui/edits.py); resolves to Python's answer, which has `error` if it was refused.
 * If it replaced the user's own work, `shelving` resolves to whether that is kept.
 * Edits of one `series`, such as a burst of typing or the drag of a slider, make one undo step.
 */
export function edit(change, { series = null, quiet = false } = {}) {
  const last = queue.length > 1 && queue.at(-1);
  if (series && last?.series === series) {
    last.work = () => apply(change, series, quiet);
    return last.done;
  }
  return enqueue(() => apply(change, series, quiet), series);
}

/** Ask again about the case as it is. */
export const solve = () => enqueue(() => load(state.case, { solved: true }));
export const undo = () => enqueue(() => travel("past", "future"));
export const redo = () => enqueue(() => travel("future", "past"));

function enqueue(work, series = null) {
  const job = { work, series };
  job.done = new Promise((resolve) => { job.resolve = resolve; });
  if (queue.push(job) === 1) drain();
  return job.done;
}

async function drain() {
  update({ busy: true });
  while (queue.length) {
    try {
      queue[0].resolve(await queue[0].work());
    } catch (error) {
      reportError(error);
    }
    queue.shift();
  }
  update({ busy: false });
}

const UNDONE = ["case", "selection", "lesson", "own", "work", "asOpened"];
const moment = () => Object.fromEntries(UNDONE.map((key) => [key, state[key]]));

async function apply(change, series, quiet) {
  const before = moment();
  const answer = await ask({ view: view(["defaults"]), edit: change });
  if (answer.error) {
    if (!quiet) notify(answer.error, { look: "bad" });
    update({ scene: state.scene });
    return answer;
  }
  const continues = series !== null && series === lastSeries;
  const opened = OPENERS.includes(change.op);
  const replaces = opened || change.op === "lesson_try";
  const changes = { opened, pristine: false };
  let shelving = null;
  if (answer.case !== before.case) {
    if (before.case && !continues) changes.past = trimmed([...state.past, before]);
    if (replaces && hasOwnWork()) shelving = shelve();
    if (replaces) changes.work = newId();
    changes.own = !replaces;
    changes.future = [];
    lastSeries = series;
  }
  if (opened) Object.assign(changes, { period: 0, page: null, options: {}, figures: null, previous: null });
  if (opened) Object.assign(changes, { lesson: null, asOpened: answer.case, baseline: state.pin });
  if (opened || change.op === "reset_defaults") changes.epoch = state.epoch + 1;
  // A click made while the answer was on its way wins over the selection in the answer.
  const selection = state.selection === before.selection || opened ? answer.selection : state.selection;
  if (["add", "add_contract"].includes(change.op)) changes.page = null;
  accept(answer, { ...changes, selection, ...answer.setup }, continues);
  return { ...answer, shelving };
}

async function travel(from, to) {
  const target = state[from].at(-1);
  if (!target) return;
  lastSeries = null;
  const changes = { [from]: state[from].slice(0, -1), [to]: [...state[to], moment()], epoch: state.epoch + 1 };
  Object.assign(changes, { lesson: target.lesson, own: target.own, work: target.work, asOpened: target.asOpened });
  const answer = await ask({
    view: { ...view(["defaults"]), selection: [] }, edit: { op: "restore", case: target.case },
  });
  if (!answer.error) accept(answer, { ...changes, selection: target.selection });
}

async function load(text, overrides) {
  const answer = await ask({ view: { ...view(["defaults"]), case: text, ...overrides } });
  if (!answer.error) accept(answer, {});
  return answer;
}

function accept(answer, changes, continues = false) {
  const { name, periods, defaults, solved, found, status, scene, goal, tabs, chips } = answer;
  const next = { case: answer.case, name, periods, defaults, solved, found, status, scene, goal, tabs, chips };
  // What has not changed keeps its identity, so that nothing is drawn again for it.
  for (const key of ["defaults", "status", "goal", "tabs", "chips"]) if (isEqual(next[key], state[key])) next[key] = state[key];
  next.drawnGuessing = answer.drawnGuessing;
  next.period = Math.min(state.period, periods - 1);
  if (answer.changed) Object.assign(next, { experiment: null, overlays: [] });
  else if (state.overlays.length && answer.case !== state.case) next.overlays = state.overlays.map((o) => placed(o, scene));
  const isAnother = changes.opened || (changes.asOpened ?? state.asOpened) !== state.asOpened;
  if (!hasView(tabs, state.tab, { unasked: isAnother })) next.tab = "results";
  if (state.toasts.some((toast) => toast.look === "bad")) next.toasts = [];
  // Changes are measured from the last market that was solved, however many unsolved edits came between.
  const fresh = answer.figures && (answer.changed || !state.solved);
  if (fresh && !continues) next.previous = state.figures;
  update({ ...next, ...changes, ...(fresh || changes.opened ? { figures: answer.figures } : {}) });
  if (!answer.pending) return abandon("solve");
  // The result waits its turn, and is dropped if an edit has got in first.
  followWork("solve", view(["defaults"]), (result) => enqueue(() => {
    if (state.case !== answer.case) return;
    if (result.error) update({ status: { look: "bad", text: "Not solved", detail: result.error } });
    else accept(result, {}, continues);
  }));
}

/** Stop whatever is slow, and leave the page on something that is not. */
export function cancel() {
  const slow = state.working;
  Object.keys(slow).forEach(abandon);
  if (slow.solve) update({ status: { look: "warning", text: "Solve cancelled", detail: "Press Solve to start again." } });
  else if (state.experiment) update({ experiment: null, overlays: [] });
  else update(slow.inspector ? { selection: [], page: null } : { tab: "results" });
}

/** An experiment's scene with its buses where they have just been moved to. */
const placed = (overlay, scene) => ({
  ...overlay, buses: overlay.buses.map((bus, n) => ({ ...bus, x: scene.buses[n]?.x, y: scene.buses[n]?.y })),
});

function trimmed(past) {
  let size = 0;
  const first = past.findLastIndex((step) => (size += step.case.length) > HISTORY_CHARACTERS);
  return past.slice(Math.min(first + 1, past.length - 1));
}
