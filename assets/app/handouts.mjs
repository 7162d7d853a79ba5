// What a panel hands to the user: text for the clipboard, and files that simlab/ui/downloads/files.py makes.

import { download } from "../export/index.mjs";
import { fileName } from "./files.mjs";
import { post } from "./server.mjs";
import { notify, state } from "./store.mjs";
import { view } from "./view.mjs";

export async function copyText({ text, message = "Copied." }) {
  const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false) || copyBySelecting(text);
  if (copied) notify(message);
  else notify("The browser did not allow copying.", { look: "bad" });
}

/** A classroom's server is often plain HTTP, where there is no `navigator.clipboard`. */
function copyBySelecting(text) {
  const focused = document.activeElement;
  const box = Object.assign(document.createElement("textarea"), { value: text, style: "position:fixed;opacity:0" });
  (focused?.closest(".modal") ?? document.body).append(box);
  box.select();
  const copied = document.execCommand("copy");
  box.remove();
  focused?.focus();
  return copied;
}

/** Resolves to {content, given, warning}, where `given` is the server's name for the file, or to {error}. */
export async function requestFile(name, options) {
  try {
    const response = await post("download", { name, view: { ...view(), options: { ...state.options, ...options } } });
    if (!response.ok) return { error: await response.text() };
    const [given, warning] = ["X-File-Name", "X-Warning"].map((key) => decodeURIComponent(response.headers.get(key)));
    return { content: await response.blob(), given, warning };
  } catch {
    return { error: "The server is not answering. Try again when it is back." };
  }
}

export async function downloadFile({ name, ...options }) {
  const { content, given, warning, error } = await requestFile(name, options);
  if (error || warning) notify(error ?? warning, { look: "bad" });
  if (!error) download(content, given.startsWith(".") ? fileName(given.slice(1)) : given);
}
