// The share link, and the list of earlier work.

import { edit } from "../app/editing.mjs";
import { shelved, storeShelf } from "../app/shelf.mjs";
import { update } from "../app/store.mjs";
import { h, icon, useState } from "../widgets/react.mjs";

export const Link = ({ text }) =>
  h("input", { value: text, readOnly: true, "aria-label": "Link", onFocus: (event) => event.target.select() });

export function Shelf() {
  const [entries, setEntries] = useState(shelved);

  async function open(entry) {
    update({ dialog: null, lesson: null });
    if (!(await edit({ op: "restore", case: entry.case })).error) update({ own: true });
  }

  function forget(entry) {
    storeShelf(shelved().filter((other) => other.case !== entry.case));
    setEntries(shelved());
  }

  if (!entries.length) return h("p", { className: "note" }, "Nothing yet.");
  return h("ul", { className: "shelf" }, entries.map((entry) => {
    const name = entry.name || "Untitled market";
    return h("li", { key: entry.at },
      h("button", { type: "button", className: "button link", onClick: () => open(entry) }, name),
      h("time", null, new Date(entry.at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })),
      h("button", { type: "button", className: "button icon", "aria-label": `Forget ${name}`, onClick: () => forget(entry) },
        icon("trash3")));
  }));
}
