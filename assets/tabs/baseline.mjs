// Which earlier case Compare sets beside this one.

import { state, update, useApp } from "../app/store.mjs";
import { does, h } from "../widgets/react.mjs";

const MOST_STEPS = 30;

export function Baseline() {
  const [past, pin, chosen] = ["past", "pin", "baseline"].map(useApp);
  useApp("case");
  const choices = [["As opened", null], ...(pin ? [["Pinned", pin]] : [])];
  past.slice(-MOST_STEPS).toReversed().forEach((step, n) => {
    choices.push([n ? `${n + 1} edits ago` : "Before the last edit", step.case]);
  });
  if (chosen && !choices.some(([, text]) => text === chosen)) choices.push(["An earlier step", chosen]);
  const onChange = (event) => update({ baseline: choices[event.target.value][1] });
  return h("span", { className: "field field-inline baseline" },
    h("select", { "aria-label": "Compare with", value: choices.findIndex(([, text]) => text === chosen), onChange },
      choices.map(([label], n) => h("option", { key: label, value: n }, label))),
    pin !== state.case && h("button", { type: "button", className: "button link", ...does("pin") }, "Pin this result"));
}
