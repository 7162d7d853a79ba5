// Opens the case or the lesson in a link.

import { edit } from "../app/editing.mjs";
import { notify, state, update } from "../app/store.mjs";
import { askSharing } from "./class.mjs";
import { LESSON_PREFIX, lessonOf } from "./lesson-link.mjs";

const PREFIX = "#case=";

/** A bare diagram for another page. It keeps nothing, so the visitor's own work is left alone. */
export const isEmbedded = () => new URLSearchParams(location.search).has("embed");

export const openEmbedded = () => edit({ op: "link", code: location.hash.slice(PREFIX.length) });

async function openLesson() {
  const text = await lessonOf(location.hash.slice(LESSON_PREFIX.length)).catch(() => null);
  history.replaceState(null, "", location.pathname + location.search);
  if (text) await edit({ op: "lesson", text, step: 0 });
  else notify("This link to a lesson is cut short or damaged. Ask for it again, or for the file.", { look: "bad" });
}

/** `simlab serve --share` opens the page with its address on show. */
async function showClassAddress() {
  history.replaceState(null, "", location.pathname + location.search);
  await askSharing();
  update({ dialog: "class" });
}

export async function openLink() {
  if (location.hash === "#class") return showClassAddress();
  if (location.hash.startsWith(LESSON_PREFIX)) return openLesson();
  if (!location.hash.startsWith(PREFIX)) return;
  const [code, own] = [location.hash.slice(PREFIX.length), state.own];
  const { error } = await edit({ op: "link", code });
  // From here on a reload must bring back the visitor's edits, not the link's case.
  history.replaceState(null, "", location.pathname + location.search);
  if (error || !own) return;
  const offer = { label: "Earlier work", run: () => update({ dialog: "earlier" }) };
  notify("Opened the shared case. Your own is kept under File, Earlier work.", { offer });
}
