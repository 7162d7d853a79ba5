// Starts the page, and gathers what widgets and exports need of it.

import { createCanvas } from "../diagram/index.mjs";
import { followDeck } from "../export/deck.mjs";
import { download } from "../export/index.mjs";
import { savedCase, startAutosave } from "./autosave.mjs";
import { isStoring } from "./database.mjs";
import { edit, undo } from "./editing.mjs";
import { resumeLesson } from "../lessons/moves.mjs";
import { resumeRecording } from "../record/recorder.mjs";
import { isEmbedded, openEmbedded, openLink } from "../share/links.mjs";
import { migrateEarlierWork } from "./migrate.mjs";
import { keepPreferences, savedPreferences } from "./preferences.mjs";
import { notify, state, update } from "./store.mjs";
import { chartType } from "./theme.mjs";
import { follow, isRefreshing } from "./view.mjs";

export const app = {
  state,
  update,
  notify,
  edit,
  canvas: null,
  boot: null,
  /** True once every edit is answered and stored, and every panel has been asked for. */
  get settled() {
    const waiting = state.busy || state.reading || Object.keys(state.working).length || isRefreshing() || isStoring();
    return Boolean(state.scene) && !waiting;
  },
  dialogShown(open) {
    if (!open && state.dialog) update({ dialog: null });
  },
};

export async function start(host, boot) {
  app.boot = boot;
  app.canvas = createCanvas(host, {
    onEdit: canvasEdit,
    onSelect: (selection) => update({ selection, ...(selection.length ? { page: null } : {}) }),
    onRename: (ref) => app.run("rename", ref),
    onHint: (hint) => update({ hint }),
  });
  follow(app.canvas);
  if (isEmbedded()) {
    document.documentElement.classList.add("embedded");
    app.canvas.setReadOnly(true);
    await openEmbedded();
    return;
  }
  followDeck();
  resumeRecording();
  const { automatic = true, ...preferences } = savedPreferences();
  update({ ...preferences, chartType: chartType() });
  await migrateEarlierWork();
  const saved = await savedCase();
  const answer = saved.text && (await edit({ op: "restore", case: saved.text }, { quiet: true }));
  const restored = Boolean(answer) && !answer.error;
  if (!restored) {
    await edit({ op: "example", key: boot.example });
    update({ pristine: !boot.opening });
  }
  resumeLesson({ restored });
  update({ automatic });
  if (restored) update({ own: saved.own ?? !state.lesson, work: saved.work ?? state.work });
  startAutosave(saved, restored);
  keepPreferences();
  if (answer?.error) {
    const offer = { label: "Download it", run: () => download(new Blob([saved.text]), "autosave.json") };
    notify(`Your saved work could not be opened. ${answer.error}`, { look: "bad", offer });
  }
  if (boot.opening && boot.opening.launch !== state.launch) {
    await edit({ op: "restore", case: boot.opening.case });
    update({ launch: boot.opening.launch });
  }
  addEventListener("hashchange", openLink);
  await (location.hash ? openLink() : app.resumeGame());
}

/** A first visitor who reaches for Bus wants a market of their own, not a fourth bus in the example. */
function canvasEdit(change) {
  if (!state.pristine || change.op !== "add" || change.kind !== "bus") return edit(change);
  update({ pristine: false });
  const series = "first bus";
  const instead = () => undo().then(() => edit(change));
  edit({ op: "new" }, { series });
  edit({ ...change, x: 0, y: 0 }, { series });
  notify("Started a new market.", { offer: { label: "Add the bus to the example instead", run: instead } });
}
