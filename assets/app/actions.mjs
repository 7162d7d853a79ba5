// What buttons, menus and keys do. simlab/ui/actions.py gives them their labels and keys.

import { diagramSubject, exportDiagram, viewSubject } from "../export/index.mjs";
import { app } from "./app.mjs";
import { cancel, edit, redo, solve, undo } from "./editing.mjs";
import { chooseFiles, saveCase } from "./files.mjs";
import { copyText, downloadFile } from "./handouts.mjs";
import { togglePane } from "./panes.mjs";
import { leaveGame } from "../game/host.mjs";
import { conceal, present } from "../present/present.mjs";
import { LESSON_ACTIONS } from "../lessons/moves.mjs";
import { downloadLessonDeck } from "../record/lesson-deck.mjs";
import { startRecording } from "../record/recorder.mjs";
import { notify, state, update } from "./store.mjs";
import { switchTheme } from "./theme.mjs";

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const onSelection = (op) => () => (state.selection.length || state.busy ? edit({ op }) : null);
const withSheet = () => (state.pane === "diagram" ? { pane: "both" } : {});
const dismiss = () => update({ experiment: null, overlays: [] });
const showPeriod = (period) => update({ period: Math.min(Math.max(period, 0), state.periods - 1), playing: false });

async function replaceCase(change) {
  const worked = state.case && !state.pristine && state.scene.buses.length && !state.opened;
  const { error } = await edit(change);
  if (worked && !error) notify("Your last case is one undo away.", { offer: { label: "Undo", run: undo } });
}

const ACTIONS = {
  add_bus: () => app.canvas.addPart("bus"),
  add_generator: () => app.canvas.addPart("generator"),
  add_load: () => app.canvas.addPart("load"),
  add_storage: () => app.canvas.addPart("storage"),
  add_line: () => app.canvas.addPart("line"),
  rename({ kind, id }) {
    const ref = kind ? { kind, id } : state.selection[0];
    if (ref) update({ selection: [ref], page: null, renaming: JSON.stringify([ref.kind, ref.id]) });
  },
  rename_case: () => update({ page: "case", renaming: JSON.stringify(["case", ""]) }),
  duplicate: onSelection("duplicate"),
  switch: onSelection("switch"),
  delete: onSelection("delete"),
  select({ kind, id }) {
    if (kind === "owner") return update({ page: "rule:firms" });
    const drawn = ["bus", "line", "generator", "load", "storage"].includes(kind);
    if (drawn || ["contract", "position"].includes(kind)) update({ selection: [{ kind, id }], page: null });
    if (drawn) app.canvas.reveal({ kind, id });
  },
  select_all: () => update({ selection: state.scene.buses.map(({ id }) => ({ kind: "bus", id })), page: null }),
  nudge: ({ key }) => app.canvas.nudge(...STEPS[key]),
  escape() {
    if (app.canvas.cancel()) return;
    if (state.experiment) dismiss();
    else update(state.page ? { page: null } : { selection: [] });
  },
  undo,
  redo,
  previous_period: () => showPeriod(state.period - 1),
  next_period: () => showPeriod(state.period + 1),
  play() {
    const playing = !state.playing && state.periods > 1;
    update({ playing, period: playing && state.period === state.periods - 1 ? 0 : state.period });
  },
  zoom_in: () => app.canvas.zoomBy(1.25),
  zoom_out: () => app.canvas.zoomBy(0.8),
  fit: () => app.canvas.fit(),
  find: () => update({ finding: true }),
  table() {
    const kind = state.selection[0]?.kind ?? state.options.table_kind;
    update({ tab: "table", options: { ...state.options, table_kind: kind } });
  },
  solve,
  cancel,
  automatic({ value }) {
    update({ automatic: value });
    if (value) solve();
  },
  sheet_size: () => togglePane("sheet"),
  diagram_size: () => togglePane("diagram"),
  new: () => replaceCase({ op: "new" }),
  example: ({ key }) => replaceCase({ op: "example", key }),
  open: () => chooseFiles(),
  open_folder: () => chooseFiles({ folder: true }),
  save: saveCase,
  record: startRecording,
  lesson_deck: () => (state.lesson ? downloadLessonDeck(state.lesson) : notify("Start a lesson first.")),
  defaults: () => update({ page: "defaults" }),
  diagram_png: () => exportDiagram(app, "png"),
  diagram_slide: () => update({ subject: diagramSubject(app), dialog: "picture" }),
  tab_slide() {
    const element = document.querySelector("#sheet-view [data-view]");
    if (element) update({ subject: viewSubject(element), dialog: "picture" });
    else notify("The open tab has no results to show yet.");
  },
  diagram_svg: () => exportDiagram(app, "svg"),
  present: () => (state.game ? leaveGame() : present()),
  conceal,
  theme: switchTheme,
  help: () => update({ dialog: "help" }),

  edit: (change) => edit(change),
  page: ({ name }) => update({ page: name === state.page ? null : name, ...withSheet() }),
  async add_rule({ name, change }) {
    if (change && !state.chips.some(([key, , on]) => on && `rule:${key}` === name)) await edit(change);
    update({ page: name, ...withSheet() });
  },
  period: ({ period }) => showPeriod(period),
  tab: ({ name, options }) => update({ tab: name, options: { ...state.options, ...options }, ...withSheet() }),
  dialog: ({ name }) => update({ dialog: name }),
  option: ({ name, value }) => update({ options: { ...state.options, [name]: value } }),
  experiment: (experiment) => update({ experiment, page: null }),
  dismiss,
  pin: () => update({ pin: state.case, baseline: state.case }),
  copy: copyText,
  download: downloadFile,
  ...LESSON_ACTIONS,
};

export const run = (name, values = {}) => ACTIONS[name](values);
