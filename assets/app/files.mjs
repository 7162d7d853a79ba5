// Opening and saving. Saving needs no server, so work can be kept even when it has gone away.

import { download } from "../export/index.mjs";
import { Refusal, encoded } from "../import/gather.mjs";
import { edit } from "./editing.mjs";
import { notify, state, update } from "./store.mjs";

const LONG_HORIZON = 744;

export function chooseFiles({ folder = false } = {}) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, webkitdirectory: folder });
  const named = () => [...input.files].map((file) => [file.webkitRelativePath || file.name, file]);
  input.onchange = () => input.files.length && openFiles(named());
  input.click();
}

/** Takes pairs of name and file, or a promise of them. With `preview`, even clear tables wait to be confirmed. */
export async function openFiles(named, { preview = false } = {}) {
  update({ reading: true, toasts: [] });
  try {
    const files = await encoded(await named);
    const review = () => update({ importing: files, dialog: "import" });
    if (preview) return review();
    const answer = await openEncoded(files);
    if (answer.doubtful) review();
    else if (answer.fromTables) {
      notify(answer.status.imported[0], { offer: { label: "Check the columns", run: review } });
    }
  } catch (error) {
    notify(error instanceof Refusal ? error.message : "Could not read those files.", { look: "bad" });
  } finally {
    update({ reading: false });
  }
}

export async function openEncoded(files, choices = null) {
  const answer = await edit({ op: "open", files, choices }, { quiet: true });
  if (answer.error && !answer.doubtful) notify(answer.error, { look: "bad" });
  if (answer.periods > LONG_HORIZON) {
    const offer = { label: "Take a day, a week or typical periods", run: () => update({ page: "rule:time" }) };
    notify(`This case has ${answer.periods.toLocaleString("en")} periods.`, { offer });
  }
  return answer;
}

export const fileName = (suffix) => `${state.name.replace(/[\\/:*?"<>|]+/g, " ").trim() || "market"}.${suffix}`;

export const saveCase = () => download(new Blob([state.case], { type: "application/json" }), fileName("json"));
