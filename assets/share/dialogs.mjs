// The share link, and the list of earlier work.

import { edit } from "../app/editing.mjs";
import { forget, shelved } from "../app/shelf.mjs";
import { update, useApp } from "../app/store.mjs";
import { h, icon, useEffect, useState } from "../widgets/react.mjs";
import { CaseThumbnail } from "./thumbnail.mjs";

export const Link = ({ text }) =>
  h("input", { value: text, readOnly: true, "aria-label": "Link", onFocus: (event) => event.target.select() });

export function Shelf() {
  const [entries, setEntries] = useState(null);
  const [failed, setFailed] = useState(false);
  const refresh = () => shelved().then(setEntries, () => setFailed(true));
  useEffect(() => { refresh(); }, []);

  if (failed) return h("p", { className: "note" }, "The browser's storage is switched off. Use File, Save to keep a case.");
  if (!entries) return null;
  if (!entries.length) return h("p", { className: "note" }, "Nothing yet.");
  return h("ul", { className: "shelf" }, entries.map((entry) =>
    h(Entry, { key: entry.id, entry, onForget: () => forget(entry).then(refresh, () => setFailed(true)) })));
}

function Entry({ entry, onForget }) {
  const isOpen = useApp("case") === entry.case;
  const name = entry.name || "Untitled market";
  const when = new Date(entry.at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const facts = [when, entry.step && `Your version of lesson step ${entry.step}`, isOpen && "Open now"];
  const forgetting = { "aria-label": `Forget ${name}`, disabled: isOpen, onClick: onForget };
  return h("li", null,
    h(CaseThumbnail, { outline: entry.outline }),
    h("div", null,
      h("button", { type: "button", className: "button link", onClick: () => reopen(entry) }, name),
      h("p", null, entry.about),
      h("p", { className: "when" }, facts.filter(Boolean).join(" · "))),
    h("button", { type: "button", className: "button icon", ...forgetting }, icon("trash3")));
}

async function reopen(entry) {
  update({ dialog: null, lesson: null });
  const { error } = await edit({ op: "restore", case: entry.case });
  if (!error) update({ own: true });
}
