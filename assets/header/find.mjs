// Find any component, view, action, rule, lesson or example from the keyboard.

import { app } from "../app/app.mjs";
import { state, update, useApp } from "../app/store.mjs";
import { h, useState } from "../widgets/react.mjs";

const MOST_LISTED = 9;
const plain = (text) => String(text).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
const indexes = new WeakMap();

function entry(label, kind, run, names = [label, `${kind} ${label}`]) {
  const known = names.filter(Boolean).map(plain);
  return { label, kind, run, names: known, words: known.join(" ") };
}

function component(kind, { id, alias = "" }, where = "") {
  function run() {
    update({ selection: [{ kind, id }], page: null, pane: "both" });
    app.canvas.reveal({ kind, id }, { close: true });
    // So that Tab goes on to its fields.
    requestAnimationFrame(() => document.getElementById("inspector").focus());
  }
  const label = [id, alias].filter(Boolean).join(" · ");
  return entry(label, kind[0].toUpperCase() + kind.slice(1) + where, run, [id, alias, `${kind} ${id}`]);
}

function indexOf(scene, commands) {
  if (!indexes.has(scene)) {
    const views = state.tabs.flatMap((tab) => tab.views.map(({ key, title }) =>
      entry(title, `View in ${tab.title}`, () => app.run("tab", { name: key }))));
    indexes.set(scene, [
      ...scene.buses.map((bus) => component("bus", bus)),
      ...scene.devices.map((device) => component(device.kind, device, ` at ${device.bus}`)),
      ...scene.lines.map((line) => component("line", line, ` from ${line.from} to ${line.to}`)),
      ...views,
      ...commands.map(({ label, kind, action, values }) => entry(label, kind, () => app.run(action, values))),
    ]);
  }
  return indexes.get(scene);
}

/** Whole names first, then names that start so, then those that hold every word. */
function search(index, typed) {
  const query = plain(typed);
  const words = query.split(/\s+/);
  const rank = ({ names }) => (names.includes(query) ? 0 : names.some((name) => name.startsWith(query)) ? 1 : 2);
  const found = index.filter((each) => words.every((word) => each.words.includes(word)));
  return found.sort((a, b) => rank(a) - rank(b));
}

export const Find = ({ commands }) => (useApp("finding") ? h(Finder, { commands }) : null);

function Finder({ commands }) {
  const [[typed, at], setQuery] = useState(["", 0]);
  const found = search(indexOf(useApp("scene"), commands), typed);
  const listed = found.slice(0, MOST_LISTED);
  const close = () => update({ finding: false });

  function choose({ run }) {
    close();
    run();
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
  return h("div", { id: "find", role: "search", onMouseDown: keepFocus },
    h("input", {
      autoFocus: true, value: typed, placeholder: "Find a part, view, action, rule or lesson", spellCheck: false, autoComplete: "off",
      role: "combobox", "aria-label": "Name to find", "aria-expanded": true, "aria-controls": "found",
      "aria-activedescendant": listed[at] && `found-${at}`,
      onChange: (event) => setQuery([event.target.value, 0]), onKeyDown, onBlur: close,
    }),
    h("div", { id: "found", role: "listbox", "aria-label": "Matches" }, listed.map((each, n) => h("div", {
      key: n, id: `found-${n}`, role: "option", "aria-selected": n === at, onClick: () => choose(each),
    }, h("span", null, each.label), h("small", null, each.kind)))),
    h("p", { role: "status" }, remark));
}
