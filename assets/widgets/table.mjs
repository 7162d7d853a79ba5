// Short tables and formulas, each drawn as one component, which is far quicker than one Dash component per cell.

import { does, h, useEffect, useRef } from "./react.mjs";
import { term } from "../lessons/terms.mjs";

const TAGS = { plain: "span", symbol: "i", sub: "sub", sup: "sup" };

export function Formula({ runs }) {
  const parts = [];
  for (let n = 0; n < runs.length; n += 1) {
    const [text, style] = runs[n];
    if (style === "sup" && runs[n + 1]?.[1] === "sub") {
      parts.push(h("span", { className: "scripts" }, h("sup", null, text), h("sub", null, runs[++n][0])));
    } else parts.push(h(TAGS[style], null, text));
  }
  return h("span", { className: "formula" }, ...parts);
}

function content(cell) {
  if (typeof cell === "string") return [term(cell)];
  const swatch = cell.swatch && h("span", { className: "swatch", style: { background: cell.swatch } });
  const text = cell.does ? h("button", { type: "button", className: "button link", ...cell.does }, cell.text) : cell.text;
  return [swatch, cell.formula && h(Formula, { runs: cell.formula }), text];
}

export function Table({ header, rows, textColumns }) {
  const align = (n) => (textColumns.includes(n) ? "" : "numeric");
  const press = (event) => event.key === "Enter" && event.target === event.currentTarget && event.target.click();
  const head = header.map((title, n) => h(title ? "th" : "td", { className: align(n), scope: title ? "col" : null },
    title && term(title)));
  const body = rows.map(({ cells, ref, look }, index) => h(
    "tr",
    { key: index, className: look, ...(ref && { ...does("select", ref), tabIndex: 0, onKeyDown: press }) },
    ...cells.map((cell, n) => h("td", { className: `${align(n)} ${cell.look ?? ""}`, title: cell.hint }, ...content(cell))),
  ));
  return h("table", { className: "table-plain" },
    header.some(Boolean) && h("thead", null, h("tr", null, ...head)), h("tbody", null, body));
}

/** Scrolls its parent into view whenever `when` changes. */
export function Reveal({ when }) {
  const mark = useRef();
  useEffect(() => {
    mark.current.parentElement.scrollIntoView({ block: "nearest" });
  }, [when]);
  return h("span", { ref: mark, hidden: true });
}
