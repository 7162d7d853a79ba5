// Opens the case in a share link.

import { edit } from "../app/editing.mjs";
import { notify, state, update } from "../app/store.mjs";

const PREFIX = "#case=";

export async function openLink() {
  if (!location.hash.startsWith(PREFIX)) return;
  const [code, own] = [location.hash.slice(PREFIX.length), state.own];
  const { error } = await edit({ op: "link", code });
  // From here on a reload must bring back the visitor's edits, not the link's case.
  history.replaceState(null, "", location.pathname + location.search);
  if (error || !own) return;
  const offer = { label: "Earlier work", run: () => update({ dialog: "earlier" }) };
  notify("Opened the shared case. Your own is kept under File, Earlier work.", { offer });
}
