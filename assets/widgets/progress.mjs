// Shows slow work, and the way to stop it.

import { useApp } from "../app/store.mjs";
import { does, h, useEffect } from "./react.mjs";

export function Progress() {
  const working = useApp("working");
  useEffect(() => {
    for (const id of ["inspector", "sheet-view"]) document.getElementById(id).classList.toggle("waiting", id in working);
  }, [working]);
  const all = Object.values(working);
  if (!all.length) return null;
  const { seconds, limit, gap } = all.find((each) => each.gap != null) ?? all[0];
  const search = gap == null ? "" : ` of at most ${limit} s · gap ${(100 * gap).toPrecision(2)}%`;
  return h("div", { id: "progress" },
    h("span", { className: "spinner-border spinner-border-sm", role: "status", "aria-label": "Working" }),
    h("span", null, `${working.solve ? "Solving" : "Working"}… ${Math.round(seconds)} s${search}`),
    h("button", { type: "button", className: "button quiet", ...does("cancel") }, "Cancel"));
}
