// The rules that are on, as chips over the diagram.

import { useApp } from "../app/store.mjs";
import { does, h } from "../widgets/react.mjs";

export function RuleChips() {
  const [chips, page] = [useApp("chips"), useApp("page")];
  const chip = (name, words, className) =>
    h("button", { key: name, type: "button", className, "aria-pressed": page === name, ...does("page", { name }) }, words);
  return h("div", { id: "rules", role: "group", "aria-label": "Market rules" },
    chips.map(([key, words]) => chip(`rule:${key}`, words, "chip")), chip("rules", "+ Rule", "chip add"));
}
