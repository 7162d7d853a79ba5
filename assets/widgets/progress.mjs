// Shows slow work, and the way to stop it.

import { state, useApp } from "../app/store.mjs";
import { does, h, useEffect } from "./react.mjs";

function bestSoFar(objective) {
  const [{ currency = "$" }, [goal, sign]] = [JSON.parse(state.case), state.goal];
  const amount = Math.round(sign * objective);
  const space = /\p{L}$/u.test(currency) ? " " : "";
  return `best ${goal.toLowerCase()} ${amount < 0 ? "−" : ""}${currency}${space}${Math.abs(amount).toLocaleString("en")}`;
}

export function Progress() {
  const working = useApp("working");
  useEffect(() => {
    for (const id of ["inspector", "sheet-view"]) document.getElementById(id).classList.toggle("waiting", id in working);
  }, [working]);
  const all = Object.values(working);
  if (!all.length) return null;
  const { seconds, limit, gap, best } = working.solve ?? all.find((each) => each.gap != null) ?? all[0];
  // A study searches many markets, so only a solve's best is the user's own.
  const soFar = working.solve && best != null && !state.concealed && !state.guessing ? ` · ${bestSoFar(best)}` : "";
  const search = gap == null ? "" : ` of ${limit}${soFar} · gap ${(100 * gap).toPrecision(2)}%`;
  return h("div", { id: "progress" },
    h("span", { className: "spinner-border spinner-border-sm", role: "status", "aria-label": "Working" }),
    h("span", null, `${working.solve ? "Solving" : "Working"}… ${Math.round(seconds)} s${search}`),
    h("button", { type: "button", className: "button quiet", ...does("cancel") }, "Cancel"));
}
