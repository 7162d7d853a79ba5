// Find a component by name, from the keyboard.

import { app } from "../app/app.mjs";
import { update, useApp } from "../app/store.mjs";
import { h, useState } from "./react.mjs";

const MOST_LISTED = 8;
const KINDS = { bus: "Bus", generator: "Generator", load: "Load", storage: "Storage", line: "Line" };
const plain = (text) => String(text).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
const indexes = new WeakMap();

function entry(kind, { id, alias = "" }, where = "") {
  const names = [id, alias, `${kind} ${id}`].filter(Boolean).map(plain);
  return { kind, id, alias, where, names, words: names.join(" ") };
}

function indexOf(scene) {
  if (!indexes.has(scene)) {
    indexes.set(scene, [
      ...scene.buses.map((bus) => entry("bus", bus)),
      ...scene.devices.map((device) => entry(device.kind, device, ` at ${device.bus}`)),
      ...scene.lines.map((line) => entry("line", line, ` from ${line.from} to ${line.to}`)),
    ]);
  }
  return indexes.get(scene);
}

/** Whole names first, then names that start so, then those that hold every word. */
function search(scene, typed) {
  const query = plain(typed);
  const words = query.split(/\s+/);
  const rank = ({ names }) => (names.includes(query) ? 0 : names.some((name) => name.startsWith(query)) ? 1 : 2);
  const found = indexOf(scene).filter((each) => words.every((word) => each.words.includes(word)));
  return found.sort((a, b) => rank(a) - rank(b));
}

export const Find = () => (useApp("finding") ? h(Finder) : null);

function Finder() {
  const [[typed, at], setQuery] = useState(["", 0]);
  const found = search(useApp("scene"), typed);
  const listed = found.slice(0, MOST_LISTED);
  const close = () => update({ finding: false });

  function choose({ kind, id }) {
    close();
    update({ selection: [{ kind, id }], page: null });
    app.canvas.reveal({ kind, id }, { close: true });
  }

  function onKeyDown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && listed.length) setQuery([typed, (at + step + listed.length) % listed.length]);
    else if (event.key === "Enter" && listed[at]) choose(listed[at]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  }

  const more = found.length - listed.length;
  const remark = !found.length ? "Nothing has that name." : more ? `${more.toLocaleString("en")} more` : "";
  const keepFocus = (event) => event.target.matches("input") || event.preventDefault();
  return h("div", { id: "find", className: "floating", onMouseDown: keepFocus },
    h("input", {
      autoFocus: true, value: typed, placeholder: "Find by name", spellCheck: false, autoComplete: "off",
      role: "combobox", "aria-label": "Name to find", "aria-expanded": true, "aria-controls": "found",
      "aria-activedescendant": listed[at] && `found-${at}`,
      onChange: (event) => setQuery([event.target.value, 0]), onKeyDown, onBlur: close,
    }),
    h("div", { id: "found", role: "listbox", "aria-label": "Matches" }, listed.map((each, n) => h("div", {
      key: n, id: `found-${n}`, role: "option", "aria-selected": n === at, onClick: () => choose(each),
    }, h("span", null, [each.id, each.alias].filter(Boolean).join(" · ")),
    h("small", null, KINDS[each.kind] + each.where)))),
    h("p", { role: "status" }, remark));
}
